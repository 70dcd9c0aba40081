//! Speed against the length of the input.

use anyhow::Result;
use serde_json::{Value, json};

use crate::{Contender, Score, race};

/// Enough different pieces that the CPU cannot learn their branches.
const BYTES_PER_ROUND: usize = 4 << 20;
const MOST_PIECES: usize = 512;

/// Races at each power of two and halfway to the next, where an encoder would change its ways,
/// and at one byte less and more.
pub fn run(name: &str, contenders: &mut [Contender], data: &[u8], rounds: u16) -> Result<Value> {
    let lengths = (10..=22).flat_map(|power| [1 << power, 3 << power >> 1]);
    let (mut rows, mut row_lengths, mut steepest) =
        (Vec::new(), Vec::new(), vec![1f64; contenders.len()]);
    println!("{name}: size %, and GB/s (x {}) to compress / decompress", contenders[0].0);
    for length in lengths.filter(|&length| length <= BYTES_PER_ROUND && length < data.len()) {
        let count = (BYTES_PER_ROUND.min(data.len() - 1) / length).min(MOST_PIECES);
        let stride = (data.len() - 1) / count / 8 * 8;
        let mut race_at = |length: usize| {
            let pieces: Vec<_> =
                (0..count).map(|index| &data[index * stride..][..length]).collect();
            race(contenders, &pieces, rounds)
        };
        let (below, scores, above) = (race_at(length - 1)?, race_at(length)?, race_at(length + 1)?);
        for (index, ((name, _), score)) in contenders.iter().zip(&scores).enumerate() {
            let Score { compress, decompress, size } = *score;
            let [forth, back] = relative(&scores, index);
            println!(
                "  {length:8} {name:24} {size:7.3} {compress:6.2} ({forth:4.2}) {decompress:6.2} ({back:4.2})"
            );
            rows.push(json!({ "name": name, "size": size, "compress": compress, "decompress": decompress }));
            row_lengths.push(length);
            for neighbour in [&below, &above] {
                for (here, there) in [forth, back].into_iter().zip(relative(neighbour, index)) {
                    steepest[index] = steepest[index].max(here / there).max(there / here);
                }
            }
        }
    }
    for ((name, _), step) in contenders.iter().zip(steepest).skip(1) {
        println!("  {name}: one more byte changes the speed by at most {step:.2}x");
    }
    Ok(json!({ "title": format!("{name} by length"), "rows": rows, "lengths": row_lengths }))
}

/// A contender's speeds against the first's, which takes the machine's moods out of them.
fn relative(scores: &[Score], index: usize) -> [f64; 2] {
    [scores[index].compress / scores[0].compress, scores[index].decompress / scores[0].decompress]
}
