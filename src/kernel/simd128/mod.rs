//! The kernel for WebAssembly's 128-bit vectors.
//!
//! A module cannot ask for them at run time: an engine that lacks them refuses it whole. So this is
//! compiled only with `-C target-feature=+simd128`, and needs no proof of support.

mod coding;
mod compare;
mod moves;
mod predict;

use std::arch::wasm32::*;

pub(super) use coding::{decode, encode};
pub(super) use compare::comparing;
pub(super) use moves::{
    accumulate, compact, expand, mark_others, merge, merge_any, regroup, split, split_any,
    unpack_pairs,
};
pub(super) use predict::{add_predictions, subtract_predictions};

use super::lanes::Band;
pub(super) use super::portable::{unpack_tokens, vectorized};
use crate::code::ByteSet;

/// The first 16 bytes of `from`.
#[inline(always)]
fn load(from: &[u8]) -> v128 {
    // SAFETY: the slice has 16 bytes, and the load needs no alignment.
    unsafe { v128_load(from[..16].as_ptr().cast()) }
}

#[inline(always)]
fn store(to: &mut [u8], vector: v128) {
    // SAFETY: the slice has 16 bytes, and the store needs no alignment.
    unsafe { v128_store(to[..16].as_mut_ptr().cast(), vector) }
}

/// Interleaves the bytes of two vectors.
#[inline(always)]
fn zip(a: v128, b: v128) -> (v128, v128) {
    (
        u8x16_shuffle::<0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23>(a, b),
        u8x16_shuffle::<8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31>(a, b),
    )
}

/// The even bytes of two vectors, and the odd ones.
#[inline(always)]
fn unzip(a: v128, b: v128) -> (v128, v128) {
    (
        u8x16_shuffle::<0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30>(a, b),
        u8x16_shuffle::<1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31>(a, b),
    )
}

pub(super) fn mark_present(bands: &[Band], set: &mut ByteSet) {
    const BITS: v128 = u8x16(1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0);
    for part in bands.as_flattened().as_chunks::<64>().0 {
        let (low, high, mut missing) = (load(&set.0), load(&set.0[16..]), u8x16_splat(0));
        for bytes in part.as_chunks::<16>().0 {
            let bytes = load(bytes);
            let bit = u8x16_swizzle(BITS, v128_and(bytes, u8x16_splat(7)));
            // An index beyond a half looks up zero.
            let index = u8x16_shr(bytes, 3);
            let known = v128_or(
                u8x16_swizzle(low, index),
                u8x16_swizzle(high, v128_xor(index, u8x16_splat(16))),
            );
            missing = v128_or(missing, v128_andnot(bit, known));
        }
        if v128_any_true(missing) {
            part.iter().for_each(|&byte| set.insert(byte));
        }
    }
}
