//! Prediction with WebAssembly's vectors: two of them have a number of each of the eight stretches.

use std::arch::wasm32::*;
use std::mem::transmute;

use crate::kernel::predict::{Across, Predictor, Strips, Tap, WEIGHT_BITS};
use crate::kernel::zip::zip_rounds;

type Halves = [v128; 2];

#[inline(always)]
fn vector(numbers: [i32; 4]) -> v128 {
    // SAFETY: both are 16 bytes, for which any bits are valid.
    unsafe { transmute(numbers) }
}

#[inline(always)]
fn numbers(vector: v128) -> [i32; 4] {
    // SAFETY: both are 16 bytes, for which any bits are valid.
    unsafe { transmute(vector) }
}

#[inline(always)]
fn halves(across: Across) -> Halves {
    // SAFETY: both are 32 bytes, for which any bits are valid.
    unsafe { transmute(across) }
}

pub fn add_predictions(predictor: &mut Predictor, strips: &mut Strips, len: usize) {
    run::<true>(predictor, strips, len);
}

pub fn subtract_predictions(predictor: &mut Predictor, strips: &mut Strips, len: usize) {
    run::<false>(predictor, strips, len);
}

fn run<const ADDS: bool>(predictor: &mut Predictor, strips: &mut Strips, len: usize) {
    let &mut Predictor { known, channels, channel, bits, .. } = predictor;
    let (is_narrow, unused) = (predictor.is_narrow(), 32 - bits);
    let (window, taps) = (&mut predictor.window[..known + len], &predictor.taps[..]);
    let set = taps.len() / channels;
    let (mut next, mut last) = (channel * set, halves(window[known - 1]));
    for square in 0..len.div_ceil(4) {
        let mut places = [last; 4];
        for (v, strips) in strips.as_chunks::<4>().0.iter().enumerate() {
            let rows = strips.each_ref().map(|strip| vector(strip.as_chunks().0[square]));
            places.iter_mut().zip(transpose(rows)).for_each(|(place, column)| place[v] = column);
        }
        for (at, given) in (known + 4 * square..window.len()).zip(&mut places) {
            // SAFETY: a predictor's distances are from 1 to its reach, and it knows so many numbers.
            let guess = unsafe { guess(&window[..at], &taps[next..next + set], is_narrow) };
            for v in 0..2 {
                let result = if ADDS {
                    i32x4_add(given[v], guess[v])
                } else {
                    i32x4_sub(given[v], guess[v])
                };
                let number =
                    i32x4_shr(i32x4_shl(if ADDS { result } else { given[v] }, unused), unused);
                last[v] = match is_narrow {
                    true => v128_or(v128_and(number, i32x4_splat(0xFFFF)), i32x4_shl(last[v], 16)),
                    false => number,
                };
                (window[at].0.as_chunks_mut().0[v], given[v]) = (numbers(last[v]), result);
            }
            next = if next + set == taps.len() { 0 } else { next + set };
        }
        for (v, strips) in strips.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            for (strip, row) in strips.iter_mut().zip(transpose(places.map(|place| place[v]))) {
                strip.as_chunks_mut().0[square] = numbers(row);
            }
        }
    }
}

/// If it `is_narrow`, only the low 20 bits are right.
///
/// # Safety
///
/// Each tap's distance must be from 1 to the length of `earlier`.
#[inline(always)]
unsafe fn guess(earlier: &[Across], taps: &[Tap], is_narrow: bool) -> Halves {
    let terms = taps.iter().map(|tap| {
        // SAFETY: the caller vouches for the distance.
        let numbers = unsafe { earlier.get_unchecked(earlier.len() - tap.distance) };
        (halves(*numbers), halves(tap.weights))
    });
    if is_narrow {
        let mut sums = [i32x4_splat(1 << (WEIGHT_BITS - 1)); 2];
        for (numbers, weights) in terms {
            sums = [0, 1].map(|v| i32x4_add(sums[v], i32x4_dot_i16x8(numbers[v], weights[v])));
        }
        return sums.map(|sum| i32x4_shr(sum, WEIGHT_BITS));
    }
    let [mut low, mut high] = [[i64x2_splat(1 << (WEIGHT_BITS - 1)); 2]; 2];
    for (numbers, weights) in terms {
        low = [0, 1].map(|v| i64x2_add(low[v], i64x2_extmul_low_i32x4(numbers[v], weights[v])));
        high = [0, 1].map(|v| i64x2_add(high[v], i64x2_extmul_high_i32x4(numbers[v], weights[v])));
    }
    [0, 1].map(|v| {
        i32x4_shuffle::<0, 2, 4, 6>(u64x2_shr(low[v], WEIGHT_BITS), u64x2_shr(high[v], WEIGHT_BITS))
    })
}

#[inline(always)]
fn transpose(rows: [v128; 4]) -> [v128; 4] {
    zip_rounds(rows, 2, |a, b| {
        (i32x4_shuffle::<0, 4, 1, 5>(a, b), i32x4_shuffle::<2, 6, 3, 7>(a, b))
    })
}
