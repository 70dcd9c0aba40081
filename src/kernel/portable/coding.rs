//! Lane coding in plain Rust.
//!
//! Each row takes two passes. The first codes a symbol in every lane, with no branch.
//! The second visits only the lanes that move a word: three in ten, for text.

use crate::code::{Entry, Lookup, MAX_LEN};
use crate::kernel::lanes::{LANES, Lanes, MAX_ROW_BYTES, Row};

/// Adds `lengths` to `counts` modulo 16, and returns a bit for each lane whose count wrapped.
#[inline(always)]
fn advance(counts: &mut Row, lengths: &Row) -> [u64; 2] {
    let mut bits = [0u8; LANES];
    for lane in 0..LANES {
        let sum = counts[lane].wrapping_add(lengths[lane]);
        counts[lane] = sum & 15;
        bits[lane] = if sum > 15 { 1 << (lane % 8) } else { 0 };
    }
    // Summing eight bytes is one vector instruction on most CPUs.
    let mut wrapped = [0; LANES / 8];
    for (byte, eight) in wrapped.iter_mut().zip(bits.as_chunks::<8>().0) {
        *byte = eight.iter().map(|&bit| u32::from(bit)).sum::<u32>() as u8;
    }
    let wrapped = u128::from_le_bytes(wrapped);
    [wrapped as u64, (wrapped >> 64) as u64]
}

/// Calls `visit` for each lane whose bit is set, in rising order, with how many came before.
#[inline(always)]
fn for_each_lane(masks: [u64; 2], mut visit: impl FnMut(usize, usize)) {
    let mut before = 0;
    for (half, mut mask) in masks.into_iter().enumerate() {
        while mask != 0 {
            visit(64 * half + mask.trailing_zeros() as usize, before);
            before += 1;
            mask &= mask - 1;
        }
    }
}

fn word_bytes(masks: [u64; 2]) -> usize {
    2 * (masks[0].count_ones() + masks[1].count_ones()) as usize
}

pub fn encode(words: &[u16; 256], rows: &[Row], lanes: &mut Lanes, out: &mut [u8]) -> usize {
    // Each lane's `17 + held` bits lie at the top of an integer, and new words push them down.
    let mut bits: [u64; LANES] =
        std::array::from_fn(|lane| u64::from(lanes.aligned_bits(lane)) << 32);
    let mut held = lanes.used.map(|used| 15 - used as u8);
    // Rotating right by the length takes the word from the bottom to the top.
    let (codes, lengths) = (words.map(|word| word >> 4), words.map(|word| word as u8 & 15));
    let mut top = 0;
    for row in rows.iter().rev() {
        let mut row_lengths = [0; LANES];
        for lane in 0..LANES {
            let symbol = usize::from(row[lane]);
            row_lengths[lane] = lengths[symbol];
            bits[lane] = (bits[lane] & !0xFFFF | u64::from(codes[symbol]))
                .rotate_right(lengths[symbol].into());
        }
        let full = advance(&mut held, &row_lengths);
        let (room, _) = out[top..][..MAX_ROW_BYTES].as_chunks_mut();
        for_each_lane(full, |lane, before| {
            room[before % LANES] = ((bits[lane] >> (31 - held[lane])) as u16).to_le_bytes();
        });
        top += word_bytes(full);
    }
    lanes.set_aligned(bits.map(|bits| (bits >> 32) as u32), held.map(|held| 15 - held));
    top
}

pub fn decode(
    lookup: &Lookup,
    stack: &[u8],
    mut top: usize,
    lanes: &mut Lanes,
    rows: &mut [Row],
) -> usize {
    let mut bits: [u32; LANES] = std::array::from_fn(|lane| lanes.aligned_bits(lane));
    let mut used = lanes.used.map(|used| used as u8);
    for row in rows {
        let mut entries = [Entry::default(); LANES];
        for (bits, entries) in
            bits.as_chunks_mut::<8>().0.iter_mut().zip(entries.as_chunks_mut::<8>().0)
        {
            for lane in 0..8 {
                entries[lane] = lookup.get((bits[lane] >> (32 - MAX_LEN)) as usize);
                bits[lane] = bits[lane].wrapping_shl(entries[lane].length().into());
            }
        }
        // Taking the entries apart in a loop of its own lets it vectorise.
        let mut lengths = [0; LANES];
        for lane in 0..LANES {
            (row[lane], lengths[lane]) = (entries[lane].symbol(), entries[lane].length());
        }
        let spent = advance(&mut used, &lengths);
        top -= word_bytes(spent);
        let (words, _) = stack[top..][..MAX_ROW_BYTES].as_chunks();
        for_each_lane(spent, |lane, before| {
            bits[lane] |= u32::from(u16::from_le_bytes(words[before % LANES])) << used[lane];
        });
    }
    lanes.set_aligned(bits, used);
    top
}

impl Lanes {
    /// A lane's unread bits, at the top of an integer.
    fn aligned_bits(&self, lane: usize) -> u32 {
        self.unread_bits(lane) << self.used[lane]
    }

    fn set_aligned(&mut self, bits: [u32; LANES], used: Row) {
        for lane in 0..LANES {
            self.set(lane, bits[lane] >> used[lane], used[lane]);
        }
    }
}
