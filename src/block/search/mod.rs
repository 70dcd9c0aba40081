//! Finding a block's recipe from samples of it.
//!
//! Cheap clues say what is worth a trial: the record length (`period`), the alignment and byte
//! order (`placement`), common and repeated values (`census`) and the row length (`row`).
//! Each trial runs the real steps on the sample, and prices the planes. Text is let go before
//! the first, and dense weights after three.

mod align;
mod census;
mod guess;
mod period;
mod placement;
mod row;
mod sample;
mod spots;
mod trial;

pub(super) use align::align;
use census::Census;
use guess::Guess;
use period::Profile;
use row::Reach;
use spots::Spots;
use trial::{Trial, Trials};

use super::Level;
use super::cost::Cost;
use super::recipe::{Elements, Recipe, SIZES};
use super::steps::Palette;
use crate::kernel::Kernel;

/// How many recipes the best level codes in full.
const MOST_FINALISTS: usize = 2;

/// Fewer elements that show no sign of being smooth are coded before a row is found.
const MIN_TABLE: usize = 64 << 10;

/// The recipes that are worth coding in full, likeliest first: one, except at the best level.
/// If any has a palette, that is left in `palette`.
pub(super) fn find(
    kernel: Kernel,
    level: Level,
    block: &[u8],
    base: Option<&[u8]>,
    palette: &mut Palette,
) -> Vec<Recipe> {
    let Some(spots) = Spots::choose(block, level) else { return vec![Recipe::NONE] };
    let period = Profile::of(kernel, block, &spots).period(level);
    if period.is_none() && base.is_none() {
        return vec![Recipe::NONE];
    }
    let trials = Trials::new(kernel, level, block, base, spots, palette);
    let mut search = Search { kernel, level, trials, censuses: Vec::new() };
    search.trials.run(Guess { stride: 8, ..Guess::new(Elements::BYTES) });
    if let Some(period) = period {
        search.try_elements(period);
    }
    if let Some(base) = base {
        search.try_base(base);
    }
    search.trials.finalists(if level == Level::Best { MOST_FINALISTS } else { 1 })
}

struct Search<'a> {
    kernel: Kernel,
    level: Level,
    trials: Trials<'a>,
    censuses: Vec<(Elements, Census)>,
}

impl Search<'_> {
    /// Looks for numbers in bytes that resemble those `period` before them.
    fn try_elements(&mut self, period: usize) {
        let period = if self.level == Level::Fast { self.classic_period(period) } else { period };
        let mut seeds = self.try_seeds(period);
        seeds.sort_by_key(|seed| seed.cost);
        if self.level != Level::Fast {
            seeds.extend(self.try_palette(&seeds, period));
            seeds.sort_by_key(|seed| seed.cost);
        }
        // More lags gain more on wider elements, whose seeds may be a little behind.
        let Some(&leader) = seeds.first() else { return };
        let slack = leader.cost / if self.level == Level::Best { 8 } else { 24 };
        seeds.retain(|seed| seed.cost <= leader.cost + slack);
        seeds.iter_mut().for_each(|seed| self.refine_order(seed));
        seeds.sort_by_key(|seed| seed.cost);
        match self.level {
            Level::Fast => {}
            Level::Default => _ = self.refine(seeds[0]),
            Level::Best => {
                for seed in seeds.into_iter().take(2) {
                    let once = self.refine(seed);
                    self.refine(once);
                }
            }
        }
    }

    /// The record length that suits best among those with the fastest kernels.
    fn classic_period(&mut self, period: usize) -> usize {
        let strides = [1, 2, 4, 8]
            .into_iter()
            .filter(|&stride| 8 % period != 0 || stride == period || stride == 2 * period);
        let guesses =
            strides.map(|stride| Guess { stride, order: 1, ..Guess::new(Elements::BYTES) });
        self.trials.best_of(guesses).guess.stride
    }

    /// Tries the simplest recipes on each kind of element that the bytes hint at.
    fn try_seeds(&mut self, period: usize) -> Vec<Trial> {
        let bytes = Guess { stride: period, ..Guess::new(Elements::BYTES) };
        if 8 % period != 0 {
            self.trials.run(bytes);
        }
        let (planes, delta) = (self.trials.best(), self.trials.run(Guess { order: 1, ..bytes }));
        let is_sparse = self.level != Level::Fast && self.trials.is_mostly_one_byte();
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
    fn try_palette(&mut self, seeds: &[Trial], period: usize) -> Option<Trial> {
        let leader = *seeds.first()?;
        // A census cannot tell what lags will gain on ranks, but they must have gained already.
        let lags_gain = leader.cost < self.trials.first().cost * 9 / 10;
        let is_promising =
            |cost, guess: Guess| lags_gain && guess.order > 0 || cost < leader.cost * 9 / 10;
        let mut promises = Vec::new();
        for &Trial { guess, .. } in seeds {
            let size = guess.elements.size;
            if size >= 4 || size > 1 && (size == period || guess == leader.guess) {
                let census = self.census(guess.elements);
                let cost = census.cost_as_ranks().filter(|&cost| is_promising(cost, guess));
                let may_hide = lags_gain && guess.order > 0 && census.is_unsure();
                promises.extend(cost.or(may_hide.then_some(Cost::MAX)).map(|cost| (cost, guess)));
            }
        }
        let (_, guess) = promises.into_iter().min_by_key(|&(cost, _)| cost)?;
        // Building takes long, and is worth a closer count first.
        let source = self.trials.source(guess);
        let census = Census::of(source, (source.len() / 32).clamp(32, 3072));
        census.cost_as_ranks().filter(|&cost| is_promising(cost, guess))?;
        self.trials.build_palette(guess.elements, census.distinct)?;
        let plain = Guess { has_palette: true, stride: guess.stride, ..Guess::new(guess.elements) };
        let seed = self.trials.best_of([plain, Guess { order: 1, ..plain }]);
        Some(self.try_fill(seed))
    }

    fn try_base(&mut self, base: &[u8]) {
        let pairs = self.trials.pairs_with(base);
        let placements =
            SIZES.into_iter().flat_map(|size| placement::find(self.kernel, &pairs, size, false));
        let best = self
            .trials
            .best_of(placements.map(|elements| Guess { has_base: true, ..Guess::new(elements) }));
        let mut seed = best.min(self.trials.run(Guess { order: 1, ..best.guess }));
        self.refine_order(&mut seed);
        if self.level != Level::Fast {
            self.refine(seed);
        }
    }

    /// Changes one part of the recipe at a time, and keeps what gains.
    fn refine(&mut self, mut best: Trial) -> Trial {
        if best.guess.order > 0 {
            let fill = self.fill_of(best.guess);
            if self.improve(&mut best, |guess| guess.across_channels(fill)) {
                self.refine_order(&mut best);
                self.improve(&mut best, |guess| guess.across_channels(fill));
            }
        }
        self.refine_row(&mut best);
        best = self.try_fill(best);
        if best.guess.row.is_some() {
            self.improve(&mut best, Guess::with_other_orders);
        }
        best
    }

    fn refine_row(&mut self, best: &mut Trial) {
        let Guess { order, fill, stride, row, .. } = best.guess;
        // Data that lags do not help may still be a table whose columns differ.
        let is_smooth = order > 0
            || row.is_some()
            || fill.is_some() && best.guess.elements.size == 1
            || best.guess.has_palette;
        if !is_smooth
            && self.level != Level::Best
            && self.trials.source(best.guess).len() < MIN_TABLE
        {
            return;
        }
        let reaches: &[_] = if is_smooth { &[Reach::Short, Reach::Long] } else { &[Reach::Brief] };
        for &reach in reaches {
            let source = self.trials.source(best.guess);
            let rows =
                row::find(self.kernel, self.level, source, self.trials.spots(), stride, reach);
            let before = best.cost;
            self.improve(best, |guess| guess.with_rows(&rows));
            // A slant in the few places that were compared can put the length off by one.
            if let Some(&row) = rows.first().filter(|&&row| row > 64 * stride) {
                let row = best.guess.row.unwrap_or(row);
                self.improve(best, |guess| guess.with_rows_beside(row));
            }
            if best.cost < before - before / 50 && self.level != Level::Best {
                break;
            }
        }
    }

    /// The better of `trial` with and without a fill.
    fn try_fill(&mut self, trial: Trial) -> Trial {
        let fill = trial.guess.fill.xor(self.fill_of(trial.guess));
        trial.min(self.trials.run(Guess { fill, ..trial.guess }))
    }

    fn refine_order(&mut self, best: &mut Trial) {
        while best.guess.order > 0
            && self.improve(best, |guess| guess.with_higher_order().into_iter().collect())
        {}
    }

    /// Whether any of the changes gained.
    fn improve(&mut self, best: &mut Trial, changes: impl FnOnce(Guess) -> Vec<Guess>) -> bool {
        let before = *best;
        *best = changes(best.guess)
            .into_iter()
            .map(|guess| self.trials.run(guess))
            .fold(before, Trial::min);
        best.cost < before.cost
    }

    fn census(&mut self, elements: Elements) -> Census {
        if let Some((_, census)) = self.censuses.iter().find(|(other, _)| *other == elements) {
            return *census;
        }
        let source = self.trials.source(Guess::new(elements));
        let census = Census::of(source, (source.len() / 128).clamp(32, 512));
        self.censuses.push((elements, census));
        census
    }

    /// The value that is common enough to try dropping.
    fn fill_of(&mut self, guess: Guess) -> Option<u64> {
        if self.level == Level::Fast || guess.has_base {
            return (self.level != Level::Fast).then_some(0);
        }
        let census = self.census(guess.elements);
        // A rare fill costs little, unless it spoils the differences on both its sides.
        let is_wanted = guess.order > 0 || guess.fill.is_some() || self.level == Level::Best;
        let fill = census.fill.filter(|fill| fill.is_frequent || is_wanted)?;
        if guess.has_palette {
            return Some(census::value_at(self.trials.source(guess), fill.place));
        }
        // Of two bytes, a sparse plane drops one as well, and leaves the lags their say.
        (census.distinct > 2 || guess.elements.size > 1).then_some(fill.value)
    }
}
