//! Finding a block's recipe from samples of it.
//!
//! Cheap clues say what is worth a trial: the record length (`period`), the alignment and byte
//! order (`placement`), common and repeated values (`census`) and the row length (`row`).
//! Each trial runs the real steps on the sample, and prices the planes. The simplest recipes
//! (`seeds`) come first, and the best is improved a step at a time (`refine`). Text is let go
//! before the first trial, and dense weights after three.

mod census;
mod guess;
mod period;
mod placement;
mod refine;
mod row;
mod sample;
mod seeds;
mod sparse;
mod spots;
mod trial;

use census::Census;
use guess::Guess;
use period::Profile;
pub(super) use sparse::fill_of as sparse_fill;
use spots::Spots;
use trial::{Trial, Trials};

use super::Candidate;
use super::recipe::{Elements, Recipe, SIZES};
use super::steps::Palette;
use crate::block::level::NumbersEffort;
use crate::kernel::Kernel;

/// The recipes that are worth coding in full, likeliest first: one, except at the best level.
/// If any has a palette, that is left in `palette`.
pub(super) fn find(
    kernel: Kernel,
    effort: &NumbersEffort,
    block: &[u8],
    palette: &mut Palette,
) -> Vec<Candidate> {
    let Some(mut search) = Search::new(kernel, effort, block, None, palette) else {
        return vec![Candidate { recipe: Recipe::NONE, cost: 0 }];
    };
    let period = search.profile.period(effort);
    search.trials.run(Guess { stride: period.map_or(1, |_| 8), ..Guess::new(Elements::BYTES) });
    period.inspect(|&period| search.try_elements(period));
    search.trials.finalists(effort.finalists)
}

pub(super) fn find_against(
    kernel: Kernel,
    effort: &NumbersEffort,
    block: &[u8],
    base: &[u8],
    palette: &mut Palette,
) -> Vec<Candidate> {
    let Some(mut search) = Search::new(kernel, effort, block, Some(base), palette) else {
        return Vec::new();
    };
    search.try_base(base);
    let mut found = search.trials.finalists(effort.finalists);
    found.retain(|found| found.recipe.has_base);
    found
}

struct Search<'a> {
    kernel: Kernel,
    effort: &'a NumbersEffort,
    profile: Profile,
    trials: Trials<'a>,
    censuses: Vec<(Elements, Census)>,
}

impl<'a> Search<'a> {
    fn new(
        kernel: Kernel,
        effort: &'a NumbersEffort,
        block: &'a [u8],
        base: Option<&'a [u8]>,
        palette: &'a mut Palette,
    ) -> Option<Self> {
        let spots = Spots::choose(block, effort.spots)?;
        let profile = Profile::of(kernel, block, &spots);
        let trials = Trials::new(kernel, effort, block, base, spots, palette);
        Some(Self { kernel, effort, profile, trials, censuses: Vec::new() })
    }

    /// Looks for numbers in bytes that resemble those `period` before them.
    fn try_elements(&mut self, period: usize) {
        let period =
            if !self.effort.seeks_structure { self.classic_period(period) } else { period };
        let mut seeds = self.try_seeds(period);
        seeds.sort_by_key(|seed| seed.cost);
        if self.effort.seeks_structure {
            seeds.extend(self.try_palette(&seeds, period));
            seeds.sort_by_key(|seed| seed.cost);
        }
        // More lags gain more on wider elements, whose seeds may be a little behind.
        let Some(&leader) = seeds.first() else { return };
        let slack = leader.cost / if self.effort.is_thorough { 8 } else { 24 };
        seeds.retain(|seed| seed.cost <= leader.cost + slack);
        seeds.iter_mut().for_each(|seed| self.refine_order(seed));
        seeds.sort_by_key(Trial::promise);
        if self.effort.seeks_structure {
            // A record of narrow elements can pass for one wide element, and the other way round.
            let (size, bound) = (seeds[0].guess.elements.size, seeds[0].cost + seeds[0].cost / 32);
            let rival =
                seeds.iter().position(|seed| seed.guess.elements.size != size && seed.cost < bound);
            for index in [0].into_iter().chain(rival) {
                self.refine_channels(&mut seeds[index]);
            }
            seeds.sort_by_key(Trial::promise);
        }
        if self.effort.is_thorough {
            for seed in seeds.into_iter().take(2) {
                let once = self.refine(seed);
                self.refine(once);
            }
        } else if self.effort.seeks_structure {
            self.refine(seeds[0]);
        }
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
        if self.effort.seeks_structure {
            self.refine(seed);
        }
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
        if !self.effort.seeks_structure || guess.has_base {
            return (self.effort.seeks_structure).then_some(0);
        }
        let census = self.census(guess.elements);
        // A rare fill costs little, unless it spoils the differences on both its sides.
        let is_wanted = guess.order > 0 || guess.fill.is_some() || self.effort.is_thorough;
        let fill = census.fill.filter(|fill| fill.is_frequent || is_wanted)?;
        if guess.has_palette {
            return Some(census::value_at(self.trials.source(guess), fill.place));
        }
        // Of two bytes, a sparse plane drops one as well, and leaves the lags their say.
        (census.distinct > 2 || guess.elements.size > 1).then_some(fill.value)
    }
}
