//! The Rust library's turn in `benches/python.py`.
//!
//! Takes a file, the length of the pieces to cut it into, and a number of passes. For each line on
//! its input it prints the seconds to compress all the pieces, to decompress them to new memory,
//! and to decompress them into memory that is used again.

use std::error::Error;
use std::hint::black_box;
use std::num::NonZero;
use std::time::Instant;

use huff::Options;

/// After a pass that brings the caches and the allocator to their steady state.
fn seconds<T>(pieces: &[T], passes: u32, mut call: impl FnMut(&T)) -> f64 {
    pieces.iter().for_each(&mut call);
    let start = Instant::now();
    (0..passes).for_each(|_| pieces.iter().for_each(&mut call));
    start.elapsed().as_secs_f64()
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [path, len, passes] = &arguments[..] else {
        return Err("usage: library_speed FILE PIECE_LENGTH PASSES".into());
    };
    let (data, len, passes) = (std::fs::read(path)?, len.parse()?, passes.parse()?);
    let len = NonZero::<usize>::get(len);
    let pieces: Vec<_> = data.chunks_exact(len).collect();
    let packed: Vec<_> = pieces.iter().map(|piece| huff::compress(piece)).collect();
    let mut out = vec![0; len];
    for line in std::io::stdin().lines() {
        line?;
        let forth = seconds(&pieces, passes, |piece| drop(black_box(huff::compress(piece))));
        let back = seconds(&packed, passes, |piece| {
            black_box(huff::decompress(piece, len).expect("huff reads its own output"));
        });
        let in_place = seconds(&packed, passes, |piece| {
            let result = huff::decompress_to_slice(piece, black_box(&mut out), Options::new());
            result.expect("huff reads its own output");
        });
        println!("{forth} {back} {in_place}");
    }
    Ok(())
}
