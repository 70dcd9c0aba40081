//! The kernel for AVX-512 with VBMI2: Intel from Ice Lake on, AMD from Zen 4 on.

/// Compiles each function for the features that [`is_supported`] tests.
macro_rules! with_features {
    ($($function:item)*) => {$(
        #[target_feature(enable = "avx2,avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt")]
        $function
    )*};
}

mod decode;
mod encode;
mod fill;
mod planes;

use std::arch::x86_64::*;

pub(super) use decode::{DecodeTable, decode};
pub(super) use encode::encode;
pub(super) use fill::{compact, expand, mark_others};
pub(super) use planes::{merge, split};

// A running sum is a chain of steps, which wider vectors only make longer, and groups of an
// odd width are loaded one by one.
pub(super) use super::avx2::{
    accumulate, add_predictions, comparing, merge_any, regroup, split_any, subtract_predictions,
    unpack_pairs, unpack_tokens,
};
use super::lanes::{Band, LANES};
use crate::code::ByteSet;

pub(super) fn is_supported() -> bool {
    super::avx2::is_supported()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512cd")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
}

/// Shuffle indices that take the even bytes of two vectors.
const EVEN_BYTES: [u8; 64] = indices(2, 0, 1);
/// Shuffle indices that take the odd bytes of two vectors.
const ODD_BYTES: [u8; 64] = indices(2, 1, 1);
/// Shuffle indices that interleave the low halves of two vectors, and the high halves.
const INTERLEAVED: [[u8; 64]; 2] = [indices(1, 0, 2), indices(1, 32, 2)];

/// Indices that go up by `step` from `start`, taking turns among `sources` vectors.
const fn indices(step: usize, start: usize, sources: usize) -> [u8; 64] {
    let (mut indices, mut i) = ([0; 64], 0);
    while i < 64 {
        indices[i] = (start + i / sources * step + i % sources * 64) as u8;
        i += 1;
    }
    indices
}

/// A table of 256 bytes in four registers.
struct Table([__m512i; 4]);

impl Table {
    with_features!(
        #[inline]
        fn new(bytes: &[u8; 256]) -> Self {
            Self([load(bytes), load(&bytes[64..]), load(&bytes[128..]), load(&bytes[192..])])
        }

        /// A table that is never looked up wide.
        #[inline]
        fn narrow(bytes: &[u8; 128]) -> Self {
            Self([load(bytes), load(&bytes[64..]), load(bytes), load(bytes)])
        }

        /// Looks up 64 bytes, of which only the low 7 bits count unless `WIDE`.
        #[inline]
        fn get<const WIDE: bool>(&self, index: __m512i) -> __m512i {
            let low = _mm512_permutex2var_epi8(self.0[0], index, self.0[1]);
            if !WIDE {
                return low;
            }
            let high = _mm512_permutex2var_epi8(self.0[2], index, self.0[3]);
            _mm512_mask_blend_epi8(_mm512_movepi8_mask(index), low, high)
        }
    );
}

with_features!(
    /// The first 64 bytes of `from`.
    #[inline]
    fn load(from: &[u8]) -> __m512i {
        // SAFETY: the slice has 64 bytes, and the load needs no alignment.
        unsafe { _mm512_loadu_si512(from[..64].as_ptr().cast()) }
    }

    #[inline]
    fn store(to: &mut [u8], vector: __m512i) {
        // SAFETY: the slice has 64 bytes, and the store needs no alignment.
        unsafe { _mm512_storeu_si512(to[..64].as_mut_ptr().cast(), vector) }
    }

    /// Keeps a load or store out of an expand or compress, whose memory forms are slow on AMD.
    #[inline]
    fn in_register(mut vector: __m512i) -> __m512i {
        // SAFETY: the assembly is only a comment.
        unsafe {
            std::arch::asm!("/* {0} */", inout(zmm_reg) vector, options(pure, nomem, nostack, preserves_flags))
        };
        vector
    }

    #[inline]
    fn to_vectors(lanes: [u16; LANES]) -> [__m512i; 4] {
        // SAFETY: the types have one size, and any bits are valid in both.
        unsafe { std::mem::transmute(lanes) }
    }

    #[inline]
    fn to_lanes(vectors: [__m512i; 4]) -> [u16; LANES] {
        // SAFETY: the types have one size, and any bits are valid in both.
        unsafe { std::mem::transmute(vectors) }
    }

    pub(super) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    pub(super) fn mark_present(bands: &[Band], set: &mut ByteSet) {
        let bit_of = _mm512_set1_epi64(i64::from_le_bytes([1, 2, 4, 8, 16, 32, 64, 128]));
        let load_set = |set: &ByteSet| load([set.0; 2].as_flattened());
        let mut bitmap = load_set(set);
        for band in bands {
            let [low, high] = [load(band), load(&band[64..])];
            let missing = |bytes| {
                // The shuffles read six bits, so both tables repeat to absorb stray ones.
                let eight = _mm512_permutexvar_epi8(_mm512_srli_epi16(bytes, 3), bitmap);
                _mm512_andnot_si512(eight, _mm512_permutexvar_epi8(bytes, bit_of))
            };
            let (low, high) = (missing(low), missing(high));
            let any = _mm512_or_si512(low, high);
            if _mm512_test_epi64_mask(any, any) != 0 {
                let mut new = u128::from(_mm512_test_epi8_mask(high, high)) << 64;
                new |= u128::from(_mm512_test_epi8_mask(low, low));
                while new != 0 {
                    set.insert(band[new.trailing_zeros() as usize]);
                    new &= new - 1;
                }
                bitmap = load_set(set);
            }
        }
    }
);
