//! Byte planes and running sums with AVX2.

use std::arch::x86_64::*;
use std::array::from_fn;

use super::moves::accumulate_any;
use super::{load, load_table, store};
use crate::kernel::width::{Carry, Element, Width};
use crate::kernel::zip;

with_features!(
    pub fn split<const W: usize>(groups: &[[u8; W]], planes: &mut [&mut [u8]; W]) -> usize {
        let evens_first = load_table(&[0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15]);
        let sort = |v| _mm256_permute4x64_epi64(_mm256_shuffle_epi8(v, evens_first), 0b11_01_10_00);
        zip::split(
            groups,
            planes,
            |from| load(from),
            |to, v| store(to, v),
            |a, b| halves(sort(a), sort(b)),
        )
    }

    pub fn merge<const W: usize>(planes: [&[u8]; W], groups: &mut [[u8; W]]) -> usize {
        let interleave = |a, b| halves(_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b));
        zip::merge(planes, groups, |from| load(from), |to, v| store(to, v), interleave)
    }

    /// Both low halves, and both high halves.
    #[inline]
    fn halves(a: __m256i, b: __m256i) -> (__m256i, __m256i) {
        (_mm256_permute2x128_si256(a, b, 0x20), _mm256_permute2x128_si256(a, b, 0x31))
    }

    /// Sums each vector in a few doubling steps. Only the last addition waits for
    /// the vector before.
    pub fn accumulate<E: Element>(bytes: &mut [u8], stride: usize, carry: &mut Carry) -> usize {
        let Some(stride) = Width::of(stride) else {
            return accumulate_any::<E>(bytes, stride, carry);
        };
        let add = |a, b| match E::WIDTH {
            Width::One => _mm256_add_epi8(a, b),
            Width::Two => _mm256_add_epi16(a, b),
            Width::Four => _mm256_add_epi32(a, b),
            Width::Eight => _mm256_add_epi64(a, b),
        };
        let repeat_last =
            load_table(&from_fn(|i| (16 - stride.bytes() + i % stride.bytes()) as u8));
        let mut before = _mm256_shuffle_epi8(load_table(carry), repeat_last);
        let (parts, _) = bytes.as_chunks_mut::<32>();
        for part in parts.iter_mut() {
            let mut sums = load(part);
            if stride <= Width::One {
                sums = add(sums, _mm256_slli_si256(sums, 1));
            }
            if stride <= Width::Two {
                sums = add(sums, _mm256_slli_si256(sums, 2));
            }
            if stride <= Width::Four {
                sums = add(sums, _mm256_slli_si256(sums, 4));
            }
            sums = add(sums, _mm256_slli_si256(sums, 8));
            let totals = _mm256_shuffle_epi8(sums, repeat_last);
            let low_total_in_high = _mm256_permute2x128_si256(totals, totals, 0x08);
            store(part, add(add(sums, low_total_in_high), before));
            before = add(before, add(totals, _mm256_permute2x128_si256(totals, totals, 0x01)));
        }
        if let Some(last) = parts.as_flattened().last_chunk() {
            *carry = *last;
        }
        32 * parts.len()
    }
);
