//! Prediction with AVX2: a vector has a number of each of the eight stretches.

use std::arch::x86_64::*;
use std::mem::transmute;

use crate::kernel::predict::{Across, Predictor, STRETCHES, Strips, Tap, WEIGHT_BITS};

const SHIFT: i32 = WEIGHT_BITS as i32;

#[inline(always)]
fn vector(numbers: [i32; STRETCHES]) -> __m256i {
    // SAFETY: both are 32 bytes, for which any bits are valid.
    unsafe { transmute(numbers) }
}

#[inline(always)]
fn numbers(vector: __m256i) -> [i32; STRETCHES] {
    // SAFETY: both are 32 bytes, for which any bits are valid.
    unsafe { transmute(vector) }
}

with_features!(
    pub fn add_predictions(predictor: &mut Predictor, strips: &mut Strips, len: usize) {
        match predictor.is_narrow() {
            true => run::<true, true>(predictor, strips, len),
            false => run::<true, false>(predictor, strips, len),
        }
    }

    pub fn subtract_predictions(predictor: &mut Predictor, strips: &mut Strips, len: usize) {
        match predictor.is_narrow() {
            true => run::<false, true>(predictor, strips, len),
            false => run::<false, false>(predictor, strips, len),
        }
    }

    #[inline]
    fn run<const ADDS: bool, const IS_NARROW: bool>(
        predictor: &mut Predictor,
        strips: &mut Strips,
        len: usize,
    ) {
        let &mut Predictor { known, channels, channel, bits, .. } = predictor;
        let (window, taps) = (&mut predictor.window[..known + len], &predictor.taps[..]);
        let (unused, set) = (_mm256_set1_epi32(32 - bits as i32), taps.len() / channels);
        let (mut next, mut last) = (channel * set, vector(window[known - 1].0));
        for square in 0..len.div_ceil(STRETCHES) {
            let mut places = [_mm256_setzero_si256(); STRETCHES];
            for (place, strip) in places.iter_mut().zip(&*strips) {
                *place = vector(strip.as_chunks().0[square]);
            }
            places = transpose(places);
            for (at, given) in (known + square * STRETCHES..window.len()).zip(&mut places) {
                // SAFETY: a predictor's distances are from 1 to its reach, and it knows so many numbers.
                let guess = unsafe { guess::<IS_NARROW>(&window[..at], &taps[next..next + set]) };
                let result = if ADDS {
                    _mm256_add_epi32(*given, guess)
                } else {
                    _mm256_sub_epi32(*given, guess)
                };
                let number = _mm256_srav_epi32(
                    _mm256_sllv_epi32(if ADDS { result } else { *given }, unused),
                    unused,
                );
                last = if IS_NARROW {
                    _mm256_blend_epi16(number, _mm256_slli_epi32(last, 16), 0xAA)
                } else {
                    number
                };
                (window[at], *given) = (Across(numbers(last)), result);
                next = if next + set == taps.len() { 0 } else { next + set };
            }
            for (place, strip) in transpose(places).into_iter().zip(&mut *strips) {
                strip.as_chunks_mut().0[square] = numbers(place);
            }
        }
    }

    /// If it `IS_NARROW`, only the low 20 bits are right.
    ///
    /// # Safety
    ///
    /// Each tap's distance must be from 1 to the length of `earlier`.
    #[inline]
    unsafe fn guess<const IS_NARROW: bool>(earlier: &[Across], taps: &[Tap]) -> __m256i {
        let terms = taps.iter().map(|tap| {
            // SAFETY: the caller vouches for the distance.
            let numbers = unsafe { earlier.get_unchecked(earlier.len() - tap.distance) };
            (vector(numbers.0), vector(tap.weights.0))
        });
        if IS_NARROW {
            let mut sum = _mm256_set1_epi32(1 << (SHIFT - 1));
            for (numbers, weights) in terms {
                sum = _mm256_add_epi32(sum, _mm256_madd_epi16(numbers, weights));
            }
            return _mm256_srai_epi32(sum, SHIFT);
        }
        let [mut even, mut odd] = [_mm256_set1_epi64x(1 << (SHIFT - 1)); 2];
        for (numbers, weights) in terms {
            even = _mm256_add_epi64(even, _mm256_mul_epi32(numbers, weights));
            let (numbers, weights) =
                (_mm256_shuffle_epi32(numbers, 0xF5), _mm256_shuffle_epi32(weights, 0xF5));
            odd = _mm256_add_epi64(odd, _mm256_mul_epi32(numbers, weights));
        }
        _mm256_blend_epi32(_mm256_srli_epi64(even, SHIFT), _mm256_slli_epi64(odd, 32 - SHIFT), 0xAA)
    }

    #[inline]
    fn transpose(mut rows: [__m256i; STRETCHES]) -> [__m256i; STRETCHES] {
        // Two rounds turn each square of four, and then two of those trade places.
        for _ in 0..2 {
            let old = rows;
            for (pair, from) in [0, 1, 4, 5].into_iter().enumerate() {
                rows[2 * pair] = _mm256_unpacklo_epi32(old[from], old[from + 2]);
                rows[2 * pair + 1] = _mm256_unpackhi_epi32(old[from], old[from + 2]);
            }
        }
        let old = rows;
        for index in 0..4 {
            rows[index] = _mm256_permute2x128_si256(old[index], old[index + 4], 0x20);
            rows[index + 4] = _mm256_permute2x128_si256(old[index], old[index + 4], 0x31);
        }
        rows
    }
);
