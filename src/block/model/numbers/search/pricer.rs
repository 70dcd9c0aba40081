//! Pricing a recipe by running its steps on the sample. A price depends on nothing that was tried
//! before; earlier ones are kept only to save time.

use super::guess::{Guess, Map};
use super::sample::Sample;
use super::spots::Spots;
use crate::block::cost::{BYTE, Cost};
use crate::block::level::NumbersEffort;
use crate::block::model::numbers::recipe::{Finish, Recipe};
use crate::block::model::numbers::steps::{Maps, Source};
use crate::kernel::Kernel;

/// A reference, and the longer description that goes with it.
const BASE_COST: Cost = 14 * BYTE;

#[derive(Clone, Copy, Debug)]
pub(super) struct Trial {
    pub guess: Guess,
    /// With the number of planes that suits it best.
    pub recipe: Recipe,
    /// Of the whole block.
    pub cost: Cost,
    /// That, with the recipe's handicap. Trials are compared by this.
    pub score: Cost,
}

impl Trial {
    /// The better, or else the first.
    pub fn min(self, other: Self) -> Self {
        if other.score < self.score { other } else { self }
    }
}

pub(super) struct Pricer<'a> {
    pub kernel: Kernel,
    pub effort: &'a NumbersEffort,
    pub block: &'a [u8],
    pub base: Option<&'a [u8]>,
    pub spots: Spots,
    pub maps: &'a mut Maps,
    /// What storing the palette, and the decimals' exceptions, costs once they are built.
    pub palette_cost: Cost,
    pub exceptions_cost: Cost,
    known: Vec<Trial>,
}

impl<'a> Pricer<'a> {
    /// None if there is too little to judge by.
    pub fn new(
        kernel: Kernel,
        effort: &'a NumbersEffort,
        block: &'a [u8],
        base: Option<&'a [u8]>,
        maps: &'a mut Maps,
    ) -> Option<Self> {
        let (spots, known) = (Spots::choose(block, effort.spots)?, Vec::with_capacity(32));
        Some(Self {
            kernel,
            effort,
            block,
            base,
            spots,
            maps,
            palette_cost: 0,
            exceptions_cost: 0,
            known,
        })
    }

    /// What the lags get to see.
    pub fn source(&self, guess: Guess) -> Source<'_> {
        let own = || {
            Source::new(guess.elements, self.block, self.base.filter(|_| guess.map == Map::Base))
        };
        self.maps.source(&guess.recipe()).unwrap_or_else(own)
    }

    pub fn price(&mut self, guess: Guess) -> Trial {
        if let Some(&known) = self.known.iter().find(|trial| trial.guess == guess) {
            return known;
        }
        let (recipe, impossible) = (guess.recipe(), Cost::MAX / 1024);
        let mut trial = Trial { guess, recipe: Recipe::NONE, cost: impossible, score: impossible };
        if recipe.shape(self.block.len()).is_some()
            && let Some(sample) = Sample::of(self.kernel, &recipe, self.source(guess), &self.spots)
        {
            let fixed = match guess.map {
                Map::None => 0,
                Map::Base => BASE_COST,
                Map::Palette(_) => self.palette_cost,
                Map::Decimals(_) => self.exceptions_cost,
            };
            for (channels, cost) in sample.costs(self.kernel) {
                let (recipe, cost) = (Recipe { channels, ..recipe }, cost + fixed);
                let score = cost + cost * handicap(&recipe) / self.effort.handicap_unit;
                trial = trial.min(Trial { guess, recipe, cost, score });
            }
        }
        self.known.push(trial);
        trial
    }

    /// The best of `leader` and some guesses.
    pub fn improve(&mut self, leader: Trial, guesses: impl IntoIterator<Item = Guess>) -> Trial {
        guesses.into_iter().map(|guess| self.price(guess)).fold(leader, Trial::min)
    }

    /// All that were priced, the best first.
    pub fn ranking(&self) -> Vec<Trial> {
        let mut trials = self.known.clone();
        trials.sort_by_key(|trial| trial.score);
        trials.dedup_by_key(|trial| trial.recipe);
        trials
    }
}

/// How much smaller a recipe must look to be worth its time, and the risk that the sample flatters
/// it. The figures follow each step's share of the time, on the arrays of the benchmarks.
fn handicap(recipe: &Recipe) -> Cost {
    // Once lags have shown the records to be real, more planes are less of a risk.
    let per_doubling = if recipe.lags.len() > 0 { 5 } else { 16 };
    let steps = [
        (!recipe.is_identity(), 20),
        (recipe.palette.is_some(), 30),
        (recipe.fill.is_some(), 10),
        (recipe.finish == Finish::Zigzag, 22),
        (recipe.row.is_some(), 8),
        (recipe.elements.is_big_endian, 2),
    ];
    let steps: Cost = steps.iter().map(|&(is_used, handicap)| Cost::from(is_used) * handicap).sum();
    // The bytes of one element are no risk at all.
    let planes = if recipe.lags.len() > 0 { recipe.channels } else { recipe.value_planes() };
    steps + per_doubling * Cost::from(planes.ilog2()) + 2 * recipe.lags.len() as Cost
}
