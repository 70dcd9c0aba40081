//! Lane encoding with NEON.

use std::arch::aarch64::*;

use super::{doubled, load, look_up, masks_and_sizes, shift, store, to_lanes, to_pairs};
use crate::kernel::lanes::{Band, Lanes};
use crate::kernel::nibble::{GATHER, WORDS};
use crate::kernel::words::WordBytes;

/// # Safety
///
/// `out` must have [`Lanes::room_for`] the bands.
#[target_feature(enable = "neon")]
pub unsafe fn encode(
    table: &WordBytes,
    bands: &[Band],
    lanes: &mut Lanes,
    out: &mut [u8],
) -> usize {
    let quarters = if table.is_ascii { 2 } else { 4 };
    let (mut first, mut second) = (to_pairs(lanes.first), to_pairs(lanes.second));
    let mut used: Band = lanes.used.map(|used| used as u8);
    let mut top = 0;
    for band in bands.iter().rev() {
        let (low, high) =
            (look_up(&table.low, quarters, band), look_up(&table.high, quarters, band));
        for part in 0..8 {
            let before = load(&used[16 * part..]);
            // The length is the entry's low nibble. A lane whose count wraps is full.
            let moved = vandq_u8(vsubq_u8(before, low[part]), vdupq_n_u8(15));
            store(&mut used[16 * part..], moved);
            let full = vcgtq_u8(moved, before);
            let (masks, sizes) = masks_and_sizes(full);
            let (full, place) = (doubled(full), doubled(vsubq_u8(vdupq_n_u8(16), before)));
            let entries = [vzip1q_u8(low[part], high[part]), vzip2q_u8(low[part], high[part])];
            for v in 0..2 {
                let (first, second) = (&mut first[part][v], &mut second[part][v]);
                let leaving =
                    vqtbl1q_u8(vreinterpretq_u8_u16(*second), load(&GATHER[WORDS].0[masks[v]]));
                // SAFETY: `top` grows by at most 16 bytes here, a sixteenth of a band's room.
                unsafe { vst1q_u8(out.as_mut_ptr().add(top), leaving) };
                top += sizes[v];

                let word = vshrq_n_u16(vreinterpretq_u16_u8(entries[v]), 4);
                let filled = vorrq_u16(*first, shift(word, place[v]));
                let spill = shift(word, vsubq_u16(place[v], vdupq_n_u16(16)));
                *second = vbslq_u16(full[v], filled, *second);
                *first = vbslq_u16(full[v], spill, filled);
            }
        }
    }
    *lanes = Lanes { first: to_lanes(first), second: to_lanes(second), used: used.map(u16::from) };
    top
}
