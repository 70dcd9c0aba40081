//! From Huffman segments to plain words, lane words and lane states.

use super::segments::Block;
use crate::common::craft::{Bits, number, words};

const LANES: usize = 128;
const FIXED_BITS: usize = 8 * 320;

pub struct Words {
    /// The sequence of plain symbols, with its quarter fields.
    pub plain: Bits,
    /// Each lane's code words. `None` without lanes.
    lanes: Option<Vec<Lane>>,
}

#[derive(Clone, Default)]
struct Lane {
    bits: Vec<bool>,
    word_lengths: Vec<usize>,
}

/// What follows the literals, in order.
#[derive(Default)]
pub struct PackedWords {
    pub plain_words: Vec<u8>,
    pub lane_words: Vec<u8>,
    pub fronts: Bits,
    pub fixed_part: Vec<u8>,
}

impl Block {
    pub fn words(&self) -> Words {
        let (mut plain, mut lanes) = (Bits::default(), vec![Lane::default(); LANES]);
        let mut rows_left = self
            .plain_rows
            .map_or(0, |plain_rows| self.lane_row_count().saturating_sub(plain_rows));
        for (table, symbols) in self.huffman_segments() {
            let code = words(&table.lengths);
            let words: Vec<_> = symbols.iter().map(|&symbol| &code[usize::from(symbol)]).collect();
            let rows = rows_left.min(words.len() / LANES);
            rows_left -= rows;
            let (lane_words, plain_words) = words.split_at(rows * LANES);
            for (index, &word) in lane_words.iter().enumerate() {
                lanes[index % LANES].bits.extend(word);
                lanes[index % LANES].word_lengths.push(word.len());
            }
            if plain_words.len() >= 256 {
                let q = plain_words.len() / 4;
                for quarter in plain_words.chunks(q).take(3) {
                    plain.number_up_to(quarter.iter().map(|word| word.len()).sum(), 11 * q);
                }
            }
            plain.0.extend(plain_words.iter().copied().flatten());
        }
        Words { plain, lanes: self.plain_rows.map(|_| lanes) }
    }
}

impl Words {
    /// Finds the lane words and states by acting out the decoder.
    pub fn packed(self) -> PackedWords {
        let Some(mut lanes) = self.lanes else {
            return PackedWords { plain_words: self.plain.bytes(), ..PackedWords::default() };
        };
        let mut plain = self.plain.0.into_iter();
        lanes
            .iter_mut()
            .zip(last_queues(&mut plain))
            .for_each(|(lane, last)| lane.bits.extend(last));

        // Lane words come 16 bits at a time, which leaves one length for each first queue.
        let first: Vec<_> = lanes.iter().map(|lane| 17 + (lane.bits.len() - 17) % 16).collect();
        let (mut given, mut queued, mut taken) = (first.clone(), first.clone(), Vec::new());
        for row in 0..lanes[0].word_lengths.len() {
            for (index, lane) in lanes.iter().enumerate().rev() {
                queued[index] -= lane.word_lengths[row];
                if queued[index] <= 16 {
                    taken.push(two_bytes(&lane.bits[given[index]..]));
                    given[index] += 16;
                    queued[index] += 16;
                }
            }
        }

        let (mut fronts, mut fixed_part) = (Bits::default(), Vec::new());
        for (lane, length) in lanes.iter().zip(&first) {
            fronts.0.extend(&lane.bits[..length - 16]);
            fixed_part.extend(two_bytes(&lane.bits[length - 16..]));
        }
        fixed_part.extend(first.chunks(2).map(|two| ((two[0] - 17) | (two[1] - 17) << 4) as u8));
        let lane_words = taken.into_iter().rev().flatten().collect();
        PackedWords { plain_words: Bits(plain.collect()).bytes(), lane_words, fronts, fixed_part }
    }
}

/// The first 16 bits, as a 2-byte number.
fn two_bytes(bits: &[bool]) -> [u8; 2] {
    (number(&bits[..16]) as u16).to_le_bytes()
}

/// Reads the queues that the decoder is to end with from the start of the plain sequence.
fn last_queues(plain: &mut impl Iterator<Item = bool>) -> Vec<Vec<bool>> {
    let mut take = |count| Bits((0..count).map(|_| plain.next().unwrap_or(false)).collect());
    let fixed_part = take(FIXED_BITS).bytes();
    let (lasts, lengths) = fixed_part.split_at(2 * LANES);
    let lengths = lengths.iter().flat_map(|byte| [byte & 15, byte >> 4]);
    let queue = |(last, nibble): (&[u8], u8)| {
        let mut queue = take(usize::from(nibble) + 1);
        queue.put_bytes(&[last[1], last[0]]);
        queue.0
    };
    lasts.chunks(2).zip(lengths).map(queue).collect()
}
