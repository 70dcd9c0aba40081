//! The weights of a prediction, by least squares.
//!
//! The floats here are only added, multiplied and divided, in a fixed order, so every CPU finds
//! the same weights.

use std::ops::Range;

use super::predict::{Cut, WEIGHT_BITS, anchor};
use crate::block::cost;
use crate::block::model::numbers::recipe::Prediction;
use crate::kernel::Kernel;

/// Neighbouring records are sampled together, since their taps share cache lines.
const PIECE: usize = 8;

/// Some values of one channel, each with its taps.
pub(in crate::block) struct Points {
    pub places: Vec<usize>,
    taps: usize,
    /// A column for each tap, and then the values.
    columns: Vec<f64>,
}

impl Points {
    /// About `wanted` from `range`, whose first place has the channel. None if too few have their taps.
    ///
    /// Raw values may lie anywhere, so each is taken as its difference from its [`anchor`]. Their
    /// first taps must be all distances up to the last anchor.
    #[inline(always)]
    pub fn gather(
        prediction: Prediction,
        channels: usize,
        is_raw: bool,
        range: Range<usize>,
        wanted: usize,
        number: impl Fn(usize) -> i32,
    ) -> Option<Self> {
        let reach = prediction.reach(channels);
        let first = range.start + reach.saturating_sub(range.start).next_multiple_of(channels);
        let records = range.end.checked_sub(first)?.div_ceil(channels);
        let pieces = wanted.min(records) / PIECE;
        let share = records.checked_div(pieces)?;
        let starts = (0..pieces)
            .map(|piece| piece * share + cost::scatter(first + piece, share - PIECE + 1));
        let places: Vec<_> = starts
            .flat_map(|start| start..start + PIECE)
            .map(|record| first + record * channels)
            .collect();
        let len = places.len();
        let mut columns = Vec::with_capacity((prediction.taps() + 1) * len);
        for distance in prediction.distances().chain([0]) {
            columns.extend(places.iter().map(|&place| f64::from(number(place - distance))));
        }
        if is_raw {
            let anchors = columns[..(2 * channels - 1) * len].to_vec();
            for (column, distance) in columns.chunks_mut(len).zip(prediction.distances().chain([0]))
            {
                let anchors = &anchors[(anchor(distance, channels) - 1) * len..];
                column.iter_mut().zip(anchors).for_each(|(number, anchor)| *number -= anchor);
            }
        }
        Some(Self { places, taps: prediction.taps(), columns })
    }

    /// Each point's value less its prediction.
    #[inline(always)]
    pub fn residuals(&self, weights: &[i16]) -> Vec<f64> {
        let mut residuals = self.columns[self.taps * self.places.len()..].to_vec();
        for (column, &weight) in self.columns.chunks(self.places.len()).zip(weights) {
            let weight = f64::from(weight) / f64::from(1 << WEIGHT_BITS);
            residuals.iter_mut().zip(column).for_each(|(residual, tap)| *residual -= weight * tap);
        }
        residuals
    }

    /// A residual costs its logarithm, so quiet places must count as much as loud ones. The first
    /// fit judges their loudness by their taps, and the second by the first's residuals.
    #[inline(always)]
    pub fn fit(&self) -> Vec<i16> {
        let mut loudness = vec![self.taps as f64; self.places.len()];
        for column in self.columns.chunks(self.places.len()) {
            loudness.iter_mut().zip(column).for_each(|(sum, value)| *sum += value.abs());
        }
        let residuals = self.residuals(&self.fit_with(&loudness));
        for (loudness, piece) in loudness.chunks_mut(PIECE).zip(residuals.chunks(PIECE)) {
            let around =
                piece.iter().map(|residual| residual.abs()).sum::<f64>() / PIECE as f64 + 1.0;
            let own = |residual: &f64| around * (residual.abs() + around / 2.0);
            loudness
                .iter_mut()
                .zip(piece)
                .for_each(|(loudness, residual)| *loudness = own(residual));
        }
        self.fit_with(&loudness)
    }

    /// Minimises the sum of each residual's square over its `loudness`.
    #[inline(always)]
    fn fit_with(&self, loudness: &[f64]) -> Vec<i16> {
        let (len, size) = (self.places.len(), self.taps + 1);
        let scales: Vec<_> = loudness.iter().map(|loudness| 1.0 / loudness).collect();
        let (mut products, mut scaled) = (vec![0.0; size * size], vec![0.0; len]);
        for (row, first) in self.columns.chunks(len).enumerate() {
            for (scaled, (number, scale)) in scaled.iter_mut().zip(first.iter().zip(&scales)) {
                *scaled = number * scale;
            }
            for (column, second) in self.columns.chunks(len).enumerate().take(row + 1) {
                products[row * size + column] = dot(&scaled, second);
            }
        }
        // Damping keeps the weights within their bits.
        let dampings = [1e-9, 1e-6, 1e-4, 1e-2].into_iter();
        dampings
            .filter_map(|damping| solve(products.clone(), size, damping))
            .next()
            .unwrap_or(vec![0; self.taps])
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; PIECE];
    for (a, b) in a.as_chunks::<PIECE>().0.iter().zip(b.as_chunks::<PIECE>().0) {
        for index in 0..PIECE {
            sums[index] += a[index] * b[index];
        }
    }
    sums.iter().sum()
}

/// Solves the normal equations, whose lower half is in `products` with the right side as its last
/// row, by Gauss's elimination. None if a weight is too large.
#[inline(always)]
fn solve(mut products: Vec<f64>, size: usize, damping: f64) -> Option<Vec<i16>> {
    let taps = size - 1;
    for tap in 0..taps {
        products[tap * size + tap] = products[tap * size + tap] * (1.0 + damping) + 1e-12;
    }
    let mut pivots = vec![0.0; size];
    for tap in 0..taps {
        (tap..size).for_each(|row| pivots[row] = products[row * size + tap]);
        for row in tap + 1..size {
            let factor = pivots[row] / pivots[tap];
            let rest = products[row * size..][tap + 1..=row].iter_mut();
            rest.zip(&pivots[tap + 1..]).for_each(|(product, pivot)| *product -= factor * pivot);
            products[row * size + tap] = factor;
        }
    }
    // Each weight is rounded before those that are found from it, which then make up for that.
    let (mut weights, unit) = (vec![0; taps], f64::from(1 << WEIGHT_BITS));
    for tap in (0..taps).rev() {
        let later = (tap + 1..taps).map(|row| products[row * size + tap] * f64::from(weights[row]));
        let weight = (products[taps * size + tap] * unit - later.sum::<f64>()).round();
        weights[tap] = (weight.abs() <= i16::MAX.into()).then_some(weight as i16)?;
    }
    Some(weights)
}

/// Turns weights of differences from anchors into weights of the values themselves.
fn unanchor(weights: &mut [i16], prediction: Prediction, channels: usize) {
    weights[channels - 1] = 1 << WEIGHT_BITS;
    let is_anchor = |distance: usize| anchor(distance, channels) == distance;
    for (tap, distance) in prediction.distances().enumerate().filter(|&(_, at)| !is_anchor(at)) {
        let anchor = anchor(distance, channels) - 1;
        weights[anchor] = weights[anchor].saturating_sub(weights[tap]);
    }
}

/// The weights for all sections, each set from so many `points` for each tap.
pub(super) fn weights(
    kernel: Kernel,
    cut: Cut,
    is_raw: bool,
    points: usize,
    number: impl Fn(usize) -> i32,
) -> Vec<i16> {
    let (Cut { prediction, channels, .. }, mut weights) = (cut, Vec::new());
    for section in cut.sections() {
        for channel in 0..channels {
            let range = section.start + channel..section.end;
            let own = kernel.vectorized(
                #[inline(always)]
                || {
                    Some(
                        Points::gather(
                            prediction,
                            channels,
                            is_raw,
                            range,
                            points * prediction.taps(),
                            &number,
                        )?
                        .fit(),
                    )
                },
            );
            let mut own = own.unwrap_or(vec![0; prediction.taps()]);
            if is_raw {
                unanchor(&mut own, prediction, channels);
            }
            weights.extend(own);
        }
    }
    weights
}
