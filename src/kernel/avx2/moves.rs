//! The byte moves of [`narrow`], on the low halves of the registers.

use std::arch::x86_64::*;

use crate::kernel::narrow::{self, Narrow};
use crate::kernel::width::{Carry, Element, Width};

/// Made only by the functions below, which run only where there is AVX2.
#[derive(Clone, Copy)]
struct Sse;

impl Narrow for Sse {
    type Vector = __m128i;

    #[inline(always)]
    fn load(self, from: &[u8]) -> __m128i {
        // SAFETY: the slice has 16 bytes, and the load needs no alignment.
        unsafe { _mm_loadu_si128(from[..16].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, to: &mut [u8], vector: __m128i) {
        // SAFETY: the slice has 16 bytes, and the store needs no alignment.
        unsafe { _mm_storeu_si128(to[..16].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn shuffle(self, vector: __m128i, indices: __m128i) -> __m128i {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { _mm_shuffle_epi8(vector, indices) }
    }

    #[inline(always)]
    fn xor(self, a: __m128i, b: __m128i) -> __m128i {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { _mm_xor_si128(a, b) }
    }

    #[inline(always)]
    fn add<E: Element>(self, a: __m128i, b: __m128i) -> __m128i {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            match E::WIDTH {
                Width::One => _mm_add_epi8(a, b),
                Width::Two => _mm_add_epi16(a, b),
                Width::Four => _mm_add_epi32(a, b),
                Width::Eight => _mm_add_epi64(a, b),
            }
        }
    }

    #[inline(always)]
    fn halves(self, vector: __m128i) -> [__m128i; 2] {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            let fifteen = _mm_set1_epi8(15);
            [_mm_and_si128(vector, fifteen), _mm_and_si128(_mm_srli_epi16(vector, 4), fifteen)]
        }
    }

    #[inline(always)]
    fn zip(self, a: __m128i, b: __m128i) -> (__m128i, __m128i) {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { (_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)) }
    }

    #[inline(always)]
    fn bits(self, flags: __m128i) -> u16 {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { _mm_movemask_epi8(flags) as u16 }
    }
}

with_features!(
    pub fn accumulate_any<E: Element>(bytes: &mut [u8], stride: usize, carry: &mut Carry) -> usize {
        narrow::accumulate::<_, E>(Sse, bytes, stride, carry)
    }

    pub fn mark_others<E: Element>(elements: &[u8], fill: E, bitmap: &mut [[u8; 8]]) -> usize {
        narrow::mark_others(Sse, elements, fill, bitmap)
    }

    pub fn compact<E: Element>(
        elements: &[u8],
        bitmap: &[[u8; 8]],
        kept: &mut [u8],
    ) -> (usize, usize) {
        narrow::compact::<_, E>(Sse, elements, bitmap, kept)
    }

    pub fn expand<E: Element>(
        kept: &[u8],
        bitmap: &[[u8; 8]],
        fill: E,
        elements: &mut [u8],
    ) -> (usize, usize) {
        narrow::expand(Sse, kept, bitmap, fill, elements)
    }

    pub fn split_any(bytes: &[u8], planes: &mut [&mut [u8]]) -> usize {
        narrow::split_any(Sse, bytes, planes)
    }

    pub fn merge_any(planes: &[&[u8]], bytes: &mut [u8]) -> usize {
        narrow::merge_any(Sse, planes, bytes)
    }

    pub fn regroup(from: &[u8], to: &mut [u8], steps: [usize; 2], pattern: &[u8; 16]) -> usize {
        narrow::regroup(Sse, from, to, steps, pattern)
    }

    pub fn unpack_pairs(values: &[u8; 16], symbols: &[u8], bytes: &mut [u8]) -> usize {
        narrow::unpack_pairs(Sse, values, symbols, bytes)
    }
);
