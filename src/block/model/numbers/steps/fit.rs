//! The weights of a prediction, by least squares.
//!
//! The floats here are only added, multiplied and divided, in a fixed order, so every CPU finds
//! the same weights.

use std::array::from_fn;
use std::ops::Range;

use super::predict::{Cut, anchor};
use crate::block::cost;
use crate::block::level::FitEffort;
use crate::block::model::numbers::recipe::{MAX_RECORD, Prediction};
use crate::kernel::{Kernel, STRETCHES, WEIGHT_BITS};

/// Neighbouring records are sampled together, since their taps share cache lines.
const PIECE: usize = 8;
/// So many sums of products share their loads, and do not wait for each other.
const AT_ONCE: usize = 4;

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
        let mut columns = vec![0.0; (prediction.taps() + 1) * len];
        // The taps of a piece overlap, so each run's numbers are worked out once.
        let mut numbers = [0.0; Prediction::MOST_TAPS + PIECE * MAX_RECORD];
        for (start, &place) in places.iter().enumerate().step_by(PIECE) {
            let mut column = 0;
            for (first, count) in prediction.runs().chain([(0, 1)]) {
                let numbers = &mut numbers[..count + (PIECE - 1) * channels];
                for (place, slot) in (place + 1 - first - count..).zip(&mut *numbers) {
                    *slot = number(place).into();
                }
                for back in (0..count).rev() {
                    let piece: [_; PIECE] = from_fn(|point| numbers[back + point * channels]);
                    columns[column * len + start..][..PIECE].copy_from_slice(&piece);
                    column += 1;
                }
            }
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
        let (mut sums, mut scaled) = (vec![[0.0; PIECE]; size * size + AT_ONCE], vec![0.0; len]);
        for (row, first) in self.columns.chunks(len).enumerate() {
            for (scaled, (number, scale)) in scaled.iter_mut().zip(first.iter().zip(&scales)) {
                *scaled = number * scale;
            }
            for column in (0..=row).step_by(AT_ONCE) {
                let others = from_fn(|index| &self.columns[row.min(column + index) * len..][..len]);
                sums[row * size + column..][..AT_ONCE].copy_from_slice(&dots(&scaled, others));
            }
        }
        let total = |sums: &[f64; PIECE]| (0..4).map(|index| sums[index] + sums[index + 4]).sum();
        let products: Vec<f64> = sums.iter().map(total).collect();
        // Damping keeps the weights within their bits.
        let dampings = [1e-9, 1e-6, 1e-4, 1e-2].into_iter();
        dampings
            .filter_map(|damping| solve(products.clone(), size, damping))
            .next()
            .unwrap_or(vec![0; self.taps])
    }
}

/// The products of `first` with each of the `others`, summed for each place in a piece.
#[inline(always)]
fn dots(first: &[f64], others: [&[f64]; AT_ONCE]) -> [[f64; PIECE]; AT_ONCE] {
    let first = first.as_chunks::<PIECE>().0;
    let others = others.map(|other| &other.as_chunks::<PIECE>().0[..first.len()]);
    let mut sums = [[0.0; PIECE]; AT_ONCE];
    for (piece, first) in first.iter().enumerate() {
        for (sums, other) in sums.iter_mut().zip(others) {
            *sums = from_fn(|index| sums[index] + first[index] * other[piece][index]);
        }
    }
    sums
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

/// The weights for all sections. Where a fit for each would be too much work, neighbours share one.
pub(super) fn weights(
    kernel: Kernel,
    cut: Cut,
    is_raw: bool,
    effort: FitEffort,
    number: impl Fn(usize) -> i32,
) -> Vec<i16> {
    let (Cut { prediction, channels, .. }, mut weights) = (cut, Vec::new());
    let (sections, taps): (Vec<_>, _) = (cut.sections().collect(), prediction.taps());
    // Pictures change little from part to part, so fewer and better fits suit them.
    let points = effort.points * taps * if is_raw { 2 } else { 1 };
    let work = channels * points.min(sections[0].len() * STRETCHES / channels) * taps * taps;
    let sharers = work / (effort.work * sections[0].len()).max(1);
    for group in sections.chunks(sharers.max(1).next_power_of_two()) {
        let fit = |channel: usize| {
            let range = group[0].start + channel..group[group.len() - 1].end;
            let own = kernel.vectorized(
                #[inline(always)]
                || {
                    Some(
                        Points::gather(prediction, channels, is_raw, range, points, &number)?.fit(),
                    )
                },
            );
            let mut own = own.unwrap_or(vec![0; taps]);
            if is_raw {
                unanchor(&mut own, prediction, channels);
            }
            own
        };
        weights.extend((0..channels).flat_map(fit).collect::<Vec<_>>().repeat(group.len()));
    }
    weights
}
