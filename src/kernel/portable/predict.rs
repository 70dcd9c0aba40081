//! Prediction in plain loops.

use std::array::from_fn;

use crate::kernel::predict::{Across, Predictor, STRETCHES, Strips, Tap, WEIGHT_BITS, pair};

pub fn add_predictions(predictor: &mut Predictor, strips: &mut Strips, len: usize) {
    run::<true>(predictor, strips, len);
}

pub fn subtract_predictions(predictor: &mut Predictor, strips: &mut Strips, len: usize) {
    run::<false>(predictor, strips, len);
}

fn run<const ADDS: bool>(predictor: &mut Predictor, strips: &mut Strips, len: usize) {
    let (is_narrow, unused) = (predictor.is_narrow(), 32 - predictor.bits);
    let Predictor { window, known, taps, channels, channel, .. } = predictor;
    let sets = taps.chunks(taps.len() / *channels).cycle().skip(*channel);
    for ((place, at), taps) in (0..len).zip(*known..).zip(sets) {
        let guess = if is_narrow {
            narrow_guess(&window[..at], taps)
        } else {
            wide_guess(&window[..at], taps)
        };
        let given: [_; STRETCHES] = from_fn(|own| strips[own][place]);
        let results: [_; STRETCHES] = from_fn(|own| {
            if ADDS {
                given[own].wrapping_add(guess[own])
            } else {
                given[own].wrapping_sub(guess[own])
            }
        });
        let numbers = if ADDS { results } else { given }.map(|number| number << unused >> unused);
        let Across(before) = window[at - 1];
        window[at] = Across(if is_narrow {
            from_fn(|own| pair(numbers[own], before[own]))
        } else {
            numbers
        });
        strips.iter_mut().zip(results).for_each(|(strip, result)| strip[place] = result);
    }
}

/// Only the low 20 bits are right.
#[inline(always)]
fn narrow_guess(earlier: &[Across], taps: &[Tap]) -> [i32; STRETCHES] {
    let product = |a: i32, b: i32| {
        (i32::from(a as i16) * i32::from(b as i16)).wrapping_add((a >> 16) * (b >> 16))
    };
    let mut sums = [1i32 << (WEIGHT_BITS - 1); STRETCHES];
    for &Tap { distance, weights: Across(weights) } in taps {
        let Across(numbers) = earlier[earlier.len() - distance];
        sums = from_fn(|own| sums[own].wrapping_add(product(numbers[own], weights[own])));
    }
    sums.map(|sum| sum >> WEIGHT_BITS)
}

#[inline(always)]
fn wide_guess(earlier: &[Across], taps: &[Tap]) -> [i32; STRETCHES] {
    let mut sums = [1 << (WEIGHT_BITS - 1); STRETCHES];
    for &Tap { distance, weights: Across(weights) } in taps {
        let Across(numbers) = earlier[earlier.len() - distance];
        sums = from_fn(|own| sums[own] + i64::from(numbers[own]) * i64::from(weights[own]));
    }
    sums.map(|sum| (sum >> WEIGHT_BITS) as i32)
}
