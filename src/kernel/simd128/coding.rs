//! Lane coding with WebAssembly's vectors.
//!
//! There is no shift by a count for each lane, so they are multiplied by powers of two. And a shuffle
//! reaches only 16 bytes, so the tables are the portable kernel's, and are read a lane at a time.

use std::arch::wasm32::*;
use std::mem::transmute;

use super::{load, store, unzip, zip};
use crate::code::{Entry, Lookup, MAX_LEN};
use crate::kernel::lanes::{Band, LANES, Lanes};
use crate::kernel::nibble::{DEAL, GATHER, WORDS};

/// A 16-bit value for each of 16 lanes.
type Pair = [v128; 2];

#[inline(always)]
fn to_pairs(lanes: [u16; LANES]) -> [Pair; 8] {
    // SAFETY: the types have one size, and any bits are valid in both.
    unsafe { transmute(lanes) }
}

#[inline(always)]
fn to_lanes(pairs: [Pair; 8]) -> [u16; LANES] {
    // SAFETY: the types have one size, and any bits are valid in both.
    unsafe { transmute(pairs) }
}

/// Two to the power of each byte, which is below 16.
#[inline(always)]
fn powers(exponents: v128) -> Pair {
    const LOW: v128 = u8x16(1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0);
    const HIGH: v128 = u8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 8, 16, 32, 64, 128);
    zip(u8x16_swizzle(LOW, exponents), u8x16_swizzle(HIGH, exponents)).into()
}

/// The upper 16 bits of each product.
#[inline(always)]
fn high_product(a: v128, b: v128) -> v128 {
    let (low, high) = (u32x4_extmul_low_u16x8(a, b), u32x4_extmul_high_u16x8(a, b));
    u16x8_shuffle::<1, 3, 5, 7, 9, 11, 13, 15>(low, high)
}

/// Adds `lengths` to 16 `counts`, modulo 16. Returns the lanes whose count wraps: as wide flags,
/// and as a bit mask for each eight.
#[inline(always)]
fn advance(counts: &mut [u8], lengths: v128) -> (Pair, [usize; 2]) {
    let sums = u8x16_add(load(counts), lengths);
    store(counts, v128_and(sums, u8x16_splat(15)));
    let wraps = i8x16_gt(sums, u8x16_splat(15));
    let mask = usize::from(u8x16_bitmask(wraps));
    (zip(wraps, wraps).into(), [mask & 255, mask >> 8])
}

/// # Safety
///
/// `out` must have [`Lanes::room_for`] the bands.
pub unsafe fn encode(
    words: &[u16; 256],
    bands: &[Band],
    lanes: &mut Lanes,
    out: &mut [u8],
) -> usize {
    let (mut first, mut second) = (to_pairs(lanes.first), to_pairs(lanes.second));
    // As `15 - used`: the exponent that places a doubled word.
    let mut held: Band = lanes.used.map(|used| 15 - used as u8);
    let (mut entries, mut top) = ([[[0; 2]; 16]; 8], 0);
    for band in bands.iter().rev() {
        for (entries, symbols) in entries.iter_mut().zip(band.as_chunks::<16>().0) {
            for lane in 0..16 {
                entries[lane] = words[usize::from(symbols[lane])].to_le_bytes();
            }
        }
        for (part, entries) in entries.iter().enumerate() {
            let entries = [load(entries.as_flattened()), load(entries[8..].as_flattened())];
            let scale = powers(load(&held[16 * part..]));
            let lengths = v128_and(unzip(entries[0], entries[1]).0, u8x16_splat(15));
            let (full, masks) = advance(&mut held[16 * part..], lengths);
            for v in 0..2 {
                let (first, second) = (&mut first[part][v], &mut second[part][v]);
                let leaving = u8x16_swizzle(*second, load(&GATHER[WORDS].0[masks[v]]));
                // SAFETY: `top` grows by at most 16 bytes here, a sixteenth of a band's room.
                unsafe { v128_store(out.as_mut_ptr().add(top).cast(), leaving) };
                top += 2 * masks[v].count_ones() as usize;

                let doubled = u16x8_shl(u16x8_shr(entries[v], 4), 1);
                let filled = v128_or(*first, u16x8_mul(doubled, scale[v]));
                *second = v128_bitselect(filled, *second, full[v]);
                *first = v128_bitselect(high_product(doubled, scale[v]), filled, full[v]);
            }
        }
    }
    let used = held.map(|held| 15 - u16::from(held));
    *lanes = Lanes { first: to_lanes(first), second: to_lanes(second), used };
    top
}

/// # Safety
///
/// `stack` must hold a band's most bytes per band below `top`, and the overhang above.
pub unsafe fn decode(
    lookup: &Lookup,
    stack: &[u8],
    mut top: usize,
    lanes: &mut Lanes,
    bands: &mut [Band],
) -> usize {
    let (mut first, mut second) = (to_pairs(lanes.first), to_pairs(lanes.second));
    let mut used: Band = lanes.used.map(|used| used as u8);
    // In bytes: an array that is transmuted in the loop is copied, by a call out of the module.
    let (mut windows, mut entries) = ([[[0; 2]; 16]; 8], [[Entry::default(); 16]; 8]);
    for band in bands {
        for (part, windows) in windows.iter_mut().enumerate() {
            let scale = powers(load(&used[16 * part..]));
            for v in 0..2 {
                let bits = v128_or(
                    u16x8_mul(first[part][v], scale[v]),
                    high_product(second[part][v], scale[v]),
                );
                store(windows[8 * v..].as_flattened_mut(), u16x8_shr(bits, 16 - MAX_LEN as u32));
            }
        }
        for (entries, windows) in entries.iter_mut().zip(&windows) {
            for lane in 0..16 {
                entries[lane] = lookup.get(u16::from_le_bytes(windows[lane]).into());
            }
        }
        for part in (0..8).rev() {
            // SAFETY: the types have one size, and any bits are valid in a vector.
            let entries: Pair = unsafe { transmute(entries[part]) };
            let (lengths, symbols) = unzip(entries[0], entries[1]);
            store(&mut band[16 * part..], symbols);
            let (spent, masks) = advance(&mut used[16 * part..], lengths);
            for v in [1, 0] {
                let (first, second) = (&mut first[part][v], &mut second[part][v]);
                top -= 2 * masks[v].count_ones() as usize;
                // SAFETY: `top` falls by at most 16 bytes here, a sixteenth of a band's most.
                let fresh = unsafe { v128_load(stack.as_ptr().add(top).cast()) };
                let dealt = u8x16_swizzle(fresh, load(&DEAL[WORDS].0[masks[v]]));
                *first = v128_bitselect(*second, *first, spent[v]);
                *second = v128_or(v128_andnot(*second, spent[v]), dealt);
            }
        }
    }
    *lanes = Lanes { first: to_lanes(first), second: to_lanes(second), used: used.map(u16::from) };
    top
}
