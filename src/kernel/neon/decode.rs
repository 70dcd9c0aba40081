//! Lane decoding with NEON: from bits to ranks, then from ranks to symbols.

use std::arch::aarch64::*;

use super::{Pair, doubled, load, look_up, masks_and_sizes, shift, store, to_lanes, to_pairs};
use crate::code::ByteCode;
use crate::kernel::lanes::{Band, Lanes};
use crate::kernel::nibble::{DEAL, LengthTables, WORDS};

pub struct DecodeTable {
    lengths: LengthTables,
    by_rank: [u8; 256],
    quarters: usize,
}

impl DecodeTable {
    pub fn new(code: &ByteCode) -> Self {
        let mut by_rank = [0; 256];
        by_rank[..code.by_rank().len()].copy_from_slice(code.by_rank());
        Self {
            lengths: LengthTables::new(code),
            by_rank,
            quarters: code.by_rank().len().div_ceil(64),
        }
    }
}

/// The lengths of the words that begin 16 inverted windows.
#[inline]
#[target_feature(enable = "neon")]
fn lengths(table: &DecodeTable, windows: Pair) -> uint8x16_t {
    let tables = &table.lengths;
    let eight_bits = vuzp2q_u8(vreinterpretq_u8_u16(windows[0]), vreinterpretq_u8_u16(windows[1]));
    let first_nibble = vshrq_n_u8(eight_bits, 4);
    let beyond = vqtbl1q_u8(load(&tables.is_beyond), vandq_u8(eight_bits, vdupq_n_u8(15)));
    let passed = vandq_u8(vqtbl1q_u8(load(&tables.ends_within), first_nibble), beyond);
    let mut lengths = vaddq_u8(vqtbl1q_u8(load(&tables.least), first_nibble), vcntq_u8(passed));
    if tables.longest > 9 {
        let ten_bits = vqshrn_high_n_u16(vqshrn_n_u16(windows[0], 6), windows[1], 6);
        for bound in tables.long_below {
            lengths = vsubq_u8(lengths, vcltq_u8(ten_bits, vdupq_n_u8(bound)));
        }
    }
    lengths
}

/// # Safety
///
/// `stack` must hold a band's most bytes per band below `top`, and the overhang above.
#[target_feature(enable = "neon")]
pub unsafe fn decode(
    table: &DecodeTable,
    stack: &[u8],
    mut top: usize,
    lanes: &mut Lanes,
    bands: &mut [Band],
) -> usize {
    let (fifteen, sixteen) = (vdupq_n_u8(15), vdupq_n_u8(16));
    let rank_sums = load(&table.lengths.rank_sums);
    let mut first = to_pairs(lanes.first.map(|word| !word));
    let mut second = to_pairs(lanes.second.map(|word| !word));
    let mut used: Band = lanes.used.map(|used| used as u8);
    for band in bands {
        for part in (0..8).rev() {
            let (first, second) = (&mut first[part], &mut second[part]);
            let before = load(&used[16 * part..]);
            let (left, right) = (doubled(before), doubled(vsubq_u8(before, sixteen)));
            let window = |v: usize| vorrq_u16(shift(first[v], left[v]), shift(second[v], right[v]));
            let windows = [window(0), window(1)];
            let lengths = lengths(table, windows);
            let down = doubled(vsubq_u8(lengths, sixteen));
            let words =
                vmovn_high_u16(vmovn_u16(shift(windows[0], down[0])), shift(windows[1], down[1]));
            store(&mut band[16 * part..], vsubq_u8(vqtbl1q_u8(rank_sums, lengths), words));

            let moved = vaddq_u8(before, lengths);
            store(&mut used[16 * part..], vandq_u8(moved, fifteen));
            let spent = vcgtq_u8(moved, fifteen);
            let (masks, sizes) = masks_and_sizes(spent);
            let spent = doubled(spent);
            for v in [1, 0] {
                top -= sizes[v];
                // SAFETY: `top` falls by at most 16 bytes here, a sixteenth of a band's most.
                let fresh = unsafe { vld1q_u8(stack.as_ptr().add(top)) };
                let dealt = vreinterpretq_u16_u8(vqtbl1q_u8(fresh, load(&DEAL[WORDS].0[masks[v]])));
                first[v] = vbslq_u16(spent[v], second[v], first[v]);
                // Takes in the fresh words and inverts them in one go.
                second[v] = veorq_u16(vorrq_u16(second[v], spent[v]), dealt);
            }
        }
        for (part, symbols) in look_up(&table.by_rank, table.quarters, band).into_iter().enumerate()
        {
            store(&mut band[16 * part..], symbols);
        }
    }
    let (first, second) = (to_lanes(first).map(|word| !word), to_lanes(second).map(|word| !word));
    *lanes = Lanes { first, second, used: used.map(u16::from) };
    top
}
