//! Lane coding in plain Rust.
//!
//! Each row takes several short passes. Only the table look-up and the word stack
//! need scalar code; the other passes shift by multiplying, which the compiler
//! vectorises even for CPUs that cannot shift each lane by its own count.

use std::array::from_fn;

use crate::code::{Entry, Lookup, MAX_LEN};
use crate::kernel::lanes::{LANES, Lanes, MAX_ROW_BYTES, Row};

/// The high and low halves of `a * b`.
#[inline(always)]
fn multiply(a: u16, b: u16) -> (u16, u16) {
    (((u32::from(a) * u32::from(b)) >> 16) as u16, a.wrapping_mul(b))
}

#[inline(always)]
fn select(mask: u16, if_set: u16, if_clear: u16) -> u16 {
    if_set & mask | if_clear & !mask
}

pub fn encode(words: &[u16; 256], rows: &[Row], lanes: &mut Lanes, out: &mut [u8]) -> usize {
    // A word goes in above the lane's `16 - used` bits. A factor of 2^16 would not
    // fit, so the word is doubled and the factor halved.
    let mut scale = lanes.used.map(|used| 0x8000 >> used);
    let entries = words.map(|word| u32::from(word >> 4 << 1) | 1 << (16 + (word & 15)));
    let mut top = 0;
    for row in rows.iter().rev() {
        let entries: [u32; LANES] = from_fn(|lane| entries[usize::from(row[lane])]);
        let (leaving, mut pushed) = (lanes.second, [0u8; LANES]);
        for lane in 0..LANES {
            let (spill, placed) = multiply(entries[lane] as u16, scale[lane]);
            let (wrapped, moved) = multiply((entries[lane] >> 16) as u16, scale[lane]);
            let is_full = u16::from(moved == 0).wrapping_neg();
            let first = lanes.first[lane] | placed;
            lanes.second[lane] = select(is_full, first, lanes.second[lane]);
            lanes.first[lane] = select(is_full, spill, first);
            scale[lane] = wrapped | moved;
            pushed[lane] = (is_full & 2) as u8;
        }
        // Every lane stores its word, and only full lanes move on past it. A `u8`
        // cannot index out of `room`, so the loop has no checks.
        let room: &mut [u8; MAX_ROW_BYTES + 1] =
            out[top..].first_chunk_mut().expect("room for a row");
        let mut at = 0u8;
        for lane in 0..LANES {
            room[usize::from(at)..][..2].copy_from_slice(&leaving[lane].to_le_bytes());
            at = at.wrapping_add(pushed[lane]);
        }
        top += usize::from(pushed.iter().map(|&bytes| u16::from(bytes)).sum::<u16>());
    }
    lanes.used = scale.map(|scale: u16| scale.leading_zeros() as u16);
    top
}

pub fn decode(
    lookup: &Lookup,
    stack: &[u8],
    mut top: usize,
    lanes: &mut Lanes,
    rows: &mut [Row],
) -> usize {
    let mut scale = lanes.used.map(|used| 1 << used);
    for row in rows {
        let windows: [u16; LANES] = from_fn(|lane| {
            let (first, second) = (lanes.first[lane], lanes.second[lane]);
            (multiply(first, scale[lane]).1 | multiply(second, scale[lane]).0) >> (16 - MAX_LEN)
        });
        let entries: [Entry; LANES] = from_fn(|lane| lookup.get(windows[lane].into()));
        let mut popped = [0u8; LANES];
        for lane in 0..LANES {
            row[lane] = entries[lane].symbol();
            let (wrapped, moved) = multiply(entries[lane].scale(), scale[lane]);
            scale[lane] = wrapped | moved;
            popped[lane] = 2 * u8::from(moved == 0);
        }
        // Every lane loads a word, and only spent lanes keep it.
        top -= usize::from(popped.iter().map(|&bytes| u16::from(bytes)).sum::<u16>());
        let words: &[u8; MAX_ROW_BYTES + 1] = stack[top..].first_chunk().expect("the overhang");
        let (mut fresh, mut at) = ([0u16; LANES], 0u8);
        for lane in 0..LANES {
            fresh[lane] = u16::from_le_bytes([words[usize::from(at)], words[usize::from(at) + 1]]);
            at = at.wrapping_add(popped[lane]);
        }
        for lane in 0..LANES {
            let is_spent = u16::from(popped[lane] != 0).wrapping_neg();
            lanes.first[lane] = select(is_spent, lanes.second[lane], lanes.first[lane]);
            lanes.second[lane] = select(is_spent, fresh[lane], lanes.second[lane]);
        }
    }
    lanes.used = scale.map(|scale: u16| scale.trailing_zeros() as u16);
    top
}
