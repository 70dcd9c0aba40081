//! The first recipes to try: which elements there are, and whether they need a palette.

use std::cmp::Reverse;

use super::census::Census;
use super::guess::Guess;
use super::trial::Trial;
use super::{Search, placement};
use crate::block::cost::Cost;
use crate::block::model::numbers::recipe::{Elements, SIZES};

impl Search<'_> {
    /// The record length that suits best among those with the fastest kernels.
    pub(super) fn classic_period(&mut self, period: usize) -> usize {
        let strides = [1, 2, 4, 8]
            .into_iter()
            .filter(|&stride| 8 % period != 0 || stride == period || stride == 2 * period);
        let guesses =
            strides.map(|stride| Guess { stride, order: 1, ..Guess::new(Elements::BYTES) });
        self.trials.best_of(guesses).guess.stride
    }

    /// Tries the simplest recipes on each kind of element that the bytes hint at.
    pub(super) fn try_seeds(&mut self, period: usize) -> Vec<Trial> {
        let bytes = Guess { stride: period, ..Guess::new(Elements::BYTES) };
        if 8 % period != 0 {
            self.trials.run(bytes);
        }
        let (planes, delta) = (self.trials.best(), self.trials.run(Guess { order: 1, ..bytes }));
        let is_sparse = self.effort.seeks_structure && self.trials.is_mostly_one_byte();
        // Bytes lose the carries between them, so they understate what a lag gains.
        let may_be_smooth = delta.cost < planes.cost + planes.cost / 16 || is_sparse;
        let (is_smooth, is_very_smooth) =
            (delta.cost < planes.cost, delta.cost < planes.cost * 7 / 8);
        let width = planes.recipe.channels;
        let is_likely = |&size: &usize| {
            // Chance can make 4-byte floats look like 8-byte ones.
            let is_width = size > 1 && size == width || size == 4 && width == 8;
            let is_field = period.is_multiple_of(size) && (is_smooth || 8 % width != 0);
            is_width
                || is_field
                || (size == period && (may_be_smooth || width > 1))
                || (is_sparse && size != 3)
        };
        let mut seeds = Vec::new();
        for size in SIZES.into_iter().filter(is_likely) {
            let stride = if period.is_multiple_of(size) { period / size } else { 1 };
            let pairs = self.trials.pairs(stride * size);
            for elements in placement::find(self.kernel, &pairs, size, is_smooth && !is_sparse) {
                let plain = Guess { stride, ..Guess::new(elements) };
                let lagged = may_be_smooth.then_some(Guess { order: 1, ..plain });
                let shifted = Guess { shifts: matches!(size, 2 | 4 | 8), ..plain };
                let seed = self
                    .trials
                    .best_of(lagged.into_iter().chain((!is_very_smooth).then_some(shifted)));
                seeds.push(if stride == 1 { self.try_fill(seed) } else { seed });
            }
        }
        seeds
    }

    /// Builds the palette that promises most, if any does, and tries it.
    pub(super) fn try_palette(&mut self, seeds: &[Trial], period: usize) -> Option<Trial> {
        let leader = *seeds.first()?;
        // A census cannot tell what lags will gain on ranks, but they must have gained already.
        let lags_gain = leader.cost < self.trials.first().cost * 9 / 10;
        // Colours that are smooth channel by channel are not so in the order of their ranks.
        let is_colour = |guess: Guess| guess.elements.size == 3 && leader.guess.elements.size == 1;
        let may_be_smooth = |guess: Guess| lags_gain && guess.order > 0 && !is_colour(guess);
        let is_promising = |cost, guess| may_be_smooth(guess) || cost < leader.cost * 9 / 10;
        let mut promises = Vec::new();
        for &Trial { guess, .. } in seeds {
            let size = guess.elements.size;
            if size >= 3 || size > 1 && (size == period || guess == leader.guess) {
                let census = self.census(guess.elements);
                let cost = census.cost_as_ranks().filter(|&cost| is_promising(cost, guess));
                let may_hide = may_be_smooth(guess) && census.is_unsure();
                promises.extend(cost.or(may_hide.then_some(Cost::MAX)).map(|cost| (cost, guess)));
            }
        }
        let (_, guess) = promises
            .into_iter()
            .min_by_key(|&(cost, guess)| (cost, Reverse(guess.elements.size)))?;
        // Building takes long, and is worth a closer count first.
        let source = self.trials.source(guess);
        let census = Census::of(source, (source.len() / 32).clamp(32, 3072));
        census.cost_as_ranks().filter(|&cost| is_promising(cost, guess))?;
        let pairs = self.trials.pairs(guess.stride * guess.elements.size);
        let mirrored = placement::mirrored(guess.elements);
        // Elements that straddle two true ones have more values.
        let elements =
            match self.census(mirrored).distinct < self.census(guess.elements).distinct * 2 / 3 {
                true if census.distinct < 2048 => mirrored,
                _ => placement::order_for_ranks(&pairs, guess.elements),
            };
        self.trials.build_palette(elements, census.distinct)?;
        let plain = Guess { has_palette: true, stride: guess.stride, ..Guess::new(elements) };
        let seed = self.trials.best_of([plain, Guess { order: 1, ..plain }]);
        Some(self.try_fill(seed))
    }
}
