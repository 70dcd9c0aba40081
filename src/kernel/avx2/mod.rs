//! The kernel for AVX2: Intel from Haswell on, and every AMD Zen.
//!
//! AVX2 cannot shift 16-bit lanes by different counts, so it multiplies by powers of
//! two. Its shuffles stay within 128-bit halves, so of each 32 lanes one vector holds
//! lanes 0-7 and 16-23 and another the rest: packing the two gives the bytes in order.

/// Compiles each function for the features that [`is_supported`] tests.
macro_rules! with_features {
    ($($function:item)*) => {$(
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        $function
    )*};
}

mod compare;
mod decode;
mod encode;
mod moves;
mod predict;
mod tokens;
mod transform;

use std::arch::x86_64::*;

pub(super) use compare::comparing;
pub(super) use decode::{DecodeTable, decode};
pub(super) use encode::{EncodeTable, encode};
pub(super) use moves::{compact, expand, mark_others, merge_any, regroup, split_any, unpack_pairs};
pub(super) use predict::{add_predictions, subtract_predictions};
pub(super) use tokens::unpack_tokens;
pub(super) use transform::{accumulate, merge, split};

use super::lanes::{Band, LANES};
use crate::code::ByteSet;

pub(super) fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

/// The low and the high byte of each power of two.
const POWERS: [[u8; 16]; 2] = [
    [1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0],
    [0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 8, 16, 32, 64, 128],
];

/// How far ahead of a band the loops prefetch.
const AHEAD: usize = 1024;

/// A 16-bit value for each of 32 lanes.
type Pair = [__m256i; 2];

with_features!(
    /// The first 32 bytes of `from`.
    #[inline]
    fn load(from: &[u8]) -> __m256i {
        // SAFETY: the slice has 32 bytes, and the load needs no alignment.
        unsafe { _mm256_loadu_si256(from[..32].as_ptr().cast()) }
    }

    /// 16 bytes in the low half, and 16 in the high half.
    #[inline]
    fn load_halves(low: &[u8; 16], high: &[u8; 16]) -> __m256i {
        // SAFETY: both arrays have 16 bytes, and the loads need no alignment.
        unsafe { _mm256_loadu2_m128i(high.as_ptr().cast(), low.as_ptr().cast()) }
    }

    /// A table for shuffles: the same 16 bytes in both halves.
    #[inline]
    fn load_table(bytes: &[u8; 16]) -> __m256i {
        load_halves(bytes, bytes)
    }

    #[inline]
    fn store(to: &mut [u8], vector: __m256i) {
        // SAFETY: the slice has 32 bytes, and the store needs no alignment.
        unsafe { _mm256_storeu_si256(to[..32].as_mut_ptr().cast(), vector) }
    }

    /// Fetches a band's worth of bytes some way above `at`. Any address will do.
    #[inline]
    pub(super) fn prefetch_above(at: *const u8) {
        _mm_prefetch(at.wrapping_add(AHEAD).cast(), _MM_HINT_T0);
        _mm_prefetch(at.wrapping_add(AHEAD + 64).cast(), _MM_HINT_T0);
    }

    #[inline]
    pub(super) fn prefetch_below(at: *const u8) {
        prefetch_above(at.wrapping_sub(2 * AHEAD));
    }

    /// Changes between lanes in order and lanes in packing order, either way.
    #[inline]
    fn swap_halves(mut pairs: [Pair; 4]) -> [Pair; 4] {
        for [a, b] in &mut pairs {
            (*a, *b) =
                (_mm256_permute2x128_si256(*a, *b, 0x20), _mm256_permute2x128_si256(*a, *b, 0x31));
        }
        pairs
    }

    #[inline]
    fn to_pairs(lanes: [u16; LANES]) -> [Pair; 4] {
        // SAFETY: the types have one size, and any bits are valid in both.
        swap_halves(unsafe { std::mem::transmute::<[u16; LANES], [Pair; 4]>(lanes) })
    }

    #[inline]
    fn to_lanes(pairs: [Pair; 4]) -> [u16; LANES] {
        // SAFETY: the types have one size, and any bits are valid in both.
        unsafe { std::mem::transmute(swap_halves(pairs)) }
    }

    /// Two to the power of each of 32 bytes, which are below 16.
    #[inline]
    fn powers(exponents: __m256i) -> Pair {
        let low = _mm256_shuffle_epi8(load_table(&POWERS[0]), exponents);
        let high = _mm256_shuffle_epi8(load_table(&POWERS[1]), exponents);
        [_mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high)]
    }

    pub(super) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    pub(super) fn mark_present(bands: &[Band], set: &mut ByteSet) {
        let bit_of = load_table(&POWERS[0]);
        let load_set = |set: &ByteSet| {
            let (halves, _) = set.0.as_chunks();
            (load_table(&halves[0]), load_table(&halves[1]))
        };
        let (mut low, mut high) = load_set(set);
        for part in bands.as_flattened().as_chunks::<32>().0 {
            let bytes = load(part);
            let index = _mm256_and_si256(_mm256_srli_epi16(bytes, 3), _mm256_set1_epi8(15));
            let eight = _mm256_blendv_epi8(
                _mm256_shuffle_epi8(low, index),
                _mm256_shuffle_epi8(high, index),
                bytes,
            );
            let bit = _mm256_shuffle_epi8(bit_of, _mm256_and_si256(bytes, _mm256_set1_epi8(7)));
            if _mm256_testc_si256(eight, bit) == 0 {
                part.iter().for_each(|&byte| set.insert(byte));
                (low, high) = load_set(set);
            }
        }
    }
);
