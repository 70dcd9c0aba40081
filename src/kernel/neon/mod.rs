//! The kernel for NEON, on little-endian 64-bit Arm.

mod compare;
mod decode;
mod encode;
mod moves;
mod predict;
mod transform;

use std::arch::aarch64::*;

pub(super) use compare::{comparing, unpack_tokens};
pub(super) use decode::{DecodeTable, decode};
pub(super) use encode::encode;
pub(super) use moves::{
    accumulate, compact, expand, mark_others, merge_any, regroup, split_any, unpack_pairs,
};
pub(super) use predict::{add_predictions, subtract_predictions};
pub(super) use transform::{merge, split};

use super::lanes::{Band, LANES};
use crate::code::ByteSet;

pub(super) fn is_supported() -> bool {
    cfg!(target_endian = "little") && std::arch::is_aarch64_feature_detected!("neon")
}

const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

/// A 16-bit value for each of 16 lanes.
type Pair = [uint16x8_t; 2];

/// The first 16 bytes of `from`.
#[inline]
#[target_feature(enable = "neon")]
fn load(from: &[u8]) -> uint8x16_t {
    // SAFETY: the slice has 16 bytes, and the load needs no alignment.
    unsafe { vld1q_u8(from[..16].as_ptr()) }
}

#[inline]
#[target_feature(enable = "neon")]
fn store(to: &mut [u8], vector: uint8x16_t) {
    // SAFETY: the slice has 16 bytes, and the store needs no alignment.
    unsafe { vst1q_u8(to[..16].as_mut_ptr(), vector) }
}

#[inline]
fn to_pairs(lanes: [u16; LANES]) -> [Pair; 8] {
    // SAFETY: the types have one size, and any bits are valid in both.
    unsafe { std::mem::transmute(lanes) }
}

#[inline]
fn to_lanes(pairs: [Pair; 8]) -> [u16; LANES] {
    // SAFETY: the types have one size, and any bits are valid in both.
    unsafe { std::mem::transmute(pairs) }
}

/// Each byte twice. That widens a mask, and also a shift count, since shifts read
/// only the low byte.
#[inline]
#[target_feature(enable = "neon")]
fn doubled(bytes: uint8x16_t) -> Pair {
    [vreinterpretq_u16_u8(vzip1q_u8(bytes, bytes)), vreinterpretq_u16_u8(vzip2q_u8(bytes, bytes))]
}

/// Shifts each lane left by its count, or right if that is negative.
#[inline]
#[target_feature(enable = "neon")]
fn shift(values: uint16x8_t, counts: uint16x8_t) -> uint16x8_t {
    vshlq_u16(values, vreinterpretq_s16_u16(counts))
}

/// For each eight of 16 flags, their bit mask and twice their count. The counts come
/// from the vector too, since scalar Arm has no instruction that counts bits.
#[inline]
#[target_feature(enable = "neon")]
fn masks_and_sizes(flags: uint8x16_t) -> ([usize; 2], [usize; 2]) {
    let sums = vpaddq_u8(vandq_u8(flags, load(&BITS)), vandq_u8(flags, vdupq_n_u8(2)));
    let sums = vpaddq_u8(sums, sums);
    let sums = vgetq_lane_u32(vreinterpretq_u32_u8(vpaddq_u8(sums, sums)), 0);
    let [low_mask, high_mask, low_size, high_size] = sums.to_le_bytes().map(usize::from);
    ([low_mask, high_mask], [low_size, high_size])
}

/// Looks up a band in the first `64 * quarters` bytes of `table`.
#[inline]
#[target_feature(enable = "neon")]
fn look_up(table: &[u8; 256], quarters: usize, band: &Band) -> [uint8x16_t; 8] {
    let mut found = [vdupq_n_u8(0); 8];
    for (quarter, bytes) in table.as_chunks::<64>().0.iter().take(quarters).enumerate() {
        let bytes =
            uint8x16x4_t(load(bytes), load(&bytes[16..]), load(&bytes[32..]), load(&bytes[48..]));
        for (part, found) in found.iter_mut().enumerate() {
            // An index beyond the quarter looks up zero.
            let index = veorq_u8(load(&band[16 * part..]), vdupq_n_u8(64 * quarter as u8));
            *found = vorrq_u8(*found, vqtbl4q_u8(bytes, index));
        }
    }
    found
}

#[target_feature(enable = "neon")]
pub(super) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[target_feature(enable = "neon")]
pub(super) fn mark_present(bands: &[Band], set: &mut ByteSet) {
    let load_set = |set: &ByteSet| uint8x16x2_t(load(&set.0), load(&set.0[16..]));
    let mut bitmap = load_set(set);
    for part in bands.as_flattened().as_chunks::<64>().0 {
        let mut missing = vdupq_n_u8(0);
        for bytes in part.as_chunks::<16>().0 {
            let bytes = load(bytes);
            let bit = vqtbl1q_u8(load(&BITS), vandq_u8(bytes, vdupq_n_u8(7)));
            missing = vorrq_u8(missing, vbicq_u8(bit, vqtbl2q_u8(bitmap, vshrq_n_u8(bytes, 3))));
        }
        if vmaxvq_u32(vreinterpretq_u32_u8(missing)) != 0 {
            part.iter().for_each(|&byte| set.insert(byte));
            bitmap = load_set(set);
        }
    }
}
