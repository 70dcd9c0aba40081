//! Pricing a recipe by running its steps on the sample.

use super::guess::Guess;
use super::placement::{Pairs, UNIT};
use super::sample::Sample;
use super::spots::Spots;
use crate::block::cost::{BYTE, Cost};
use crate::block::level::{MAX_SHORT_BLOCK, NumbersEffort};
use crate::block::model::numbers::Candidate;
use crate::block::model::numbers::recipe::{Elements, Finish, PaletteShape, Recipe};
use crate::block::model::numbers::steps::{Palette, Source};
use crate::kernel::Kernel;

#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub guess: Guess,
    /// With the number of planes that suits it best.
    pub recipe: Recipe,
    /// Of the whole block, with the recipe's handicap.
    pub cost: Cost,
    handicap: Cost,
}

impl Trial {
    /// The cost, a little lower for wider elements, on which later steps gain more.
    pub fn promise(&self) -> Cost {
        self.cost - self.cost / 1024 * self.guess.elements.size.min(4) as Cost
    }

    /// The cheaper, or else the first.
    pub fn min(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }
}

/// The trials on one block.
pub(super) struct Trials<'a> {
    kernel: Kernel,
    effort: &'a NumbersEffort,
    block: &'a [u8],
    base: Option<&'a [u8]>,
    spots: Spots,
    palette: &'a mut Palette,
    /// Once the palette is built, its shape and what storing it costs.
    stored_palette: Option<(PaletteShape, Cost)>,
    all: Vec<Trial>,
}

impl<'a> Trials<'a> {
    pub fn new(
        kernel: Kernel,
        effort: &'a NumbersEffort,
        block: &'a [u8],
        base: Option<&'a [u8]>,
        spots: Spots,
        palette: &'a mut Palette,
    ) -> Self {
        Self {
            kernel,
            effort,
            block,
            base,
            spots,
            palette,
            stored_palette: None,
            all: Vec::with_capacity(32),
        }
    }

    pub fn spots(&self) -> &Spots {
        &self.spots
    }

    /// What the steps after the palette get to see.
    pub fn source(&self, guess: Guess) -> Source<'_> {
        match guess.has_palette {
            true => self.palette.ranks(),
            false => Source::new(guess.elements, self.block, self.base.filter(|_| guess.has_base)),
        }
    }

    pub fn run(&mut self, guess: Guess) -> Trial {
        let recipe = guess.recipe(self.stored_palette.map(|(shape, _)| shape));
        if let Some(known) = self.all.iter().find(|trial| trial.guess == guess) {
            return *known;
        }
        let mut trial = Trial { guess, recipe: Recipe::NONE, cost: Cost::MAX / 2, handicap: 0 };
        if recipe.shape(self.block.len()).is_some()
            && let Some(sample) = Sample::of(self.kernel, &recipe, self.source(guess), &self.spots)
        {
            let fixed =
                self.stored_palette.filter(|_| guess.has_palette).map_or(0, |(_, cost)| cost)
                    + if guess.has_base { 14 * BYTE } else { 0 };
            for (channels, cost) in sample.costs(self.kernel) {
                let (recipe, cost) = (Recipe { channels, ..recipe }, cost + fixed);
                let scale = if self.effort.is_thorough { 4096 } else { 1024 };
                let handicap = cost * handicap(&recipe) / scale;
                trial = trial.min(Trial { guess, recipe, cost: cost + handicap, handicap });
            }
        }
        self.all.push(trial);
        trial
    }

    /// Tries one or more guesses.
    pub fn best_of(&mut self, guesses: impl IntoIterator<Item = Guess>) -> Trial {
        guesses.into_iter().map(|guess| self.run(guess)).reduce(Trial::min).expect("a guess")
    }

    /// The bytes as they are, or in planes.
    pub fn first(&self) -> Trial {
        self.all[0]
    }

    pub fn best(&self) -> Trial {
        self.all.iter().copied().reduce(Trial::min).expect("something was tried")
    }

    /// The `most` cheapest recipes that the sample cannot tell apart, cheapest first.
    pub fn finalists(mut self, most: usize) -> Vec<Candidate> {
        self.all.sort_by_key(|trial| trial.cost);
        self.all.dedup_by_key(|trial| trial.recipe);
        let least = (self.all[0].cost - self.all[0].handicap).min(self.block.len() as Cost * BYTE);
        let close = self.all.iter().filter(|trial| trial.cost <= self.all[0].cost + least / 50);
        let mut recipes: Vec<_> = close.map(|trial| trial.recipe).take(most).collect();
        // In a short block, the few bytes that other recipes take to describe can decide.
        if most > 1 && self.block.len() <= MAX_SHORT_BLOCK {
            let classic =
                self.all.iter().map(|trial| trial.recipe).find(|recipe| recipe.to_kind().is_some());
            for recipe in classic.into_iter().chain([Recipe::NONE]) {
                if !recipes.contains(&recipe) {
                    recipes.push(recipe);
                }
            }
        }
        recipes.into_iter().map(|recipe| Candidate { recipe, cost: least }).collect()
    }

    /// Whether most of the sample is one byte, as it is where a fill value is zero.
    pub fn is_mostly_one_byte(&self) -> bool {
        let mut counts = [0u16; 256];
        let bytes = self
            .spots
            .starts
            .iter()
            .flat_map(|&start| self.block[start..].iter().step_by(9).take(8));
        let total = bytes.map(|&byte| counts[usize::from(byte)] += 1).count();
        counts.iter().any(|&count| 10 * usize::from(count) > 7 * total)
    }

    /// Pieces of the block, and those `distance` bytes before them.
    pub fn pairs(&self, distance: usize) -> Pairs {
        self.pair_up(self.block, distance)
    }

    pub fn pairs_with(&self, base: &[u8]) -> Pairs {
        self.pair_up(base, 0)
    }

    fn pair_up(&self, other: &[u8], distance: usize) -> Pairs {
        const PIECE: usize = 3 * UNIT;
        let mut pairs =
            Pairs { here: Vec::with_capacity(32 * PIECE), like: Vec::with_capacity(32 * PIECE) };
        for start in self.spots.some(32).map(|start| start.max(distance).next_multiple_of(UNIT)) {
            let len = self.block.len().saturating_sub(start).min(PIECE) / UNIT * UNIT;
            if len > 0 {
                pairs.here.extend_from_slice(&self.block[start..][..len]);
                pairs.like.extend_from_slice(&other[start - distance..][..len]);
            }
        }
        pairs
    }

    /// Builds the one palette of this search, unless the values are far more than `expected`.
    pub fn build_palette(&mut self, elements: Elements, expected: usize) -> Option<()> {
        let source = Source::new(elements, self.block, None);
        self.palette
            .build(self.kernel, source, expected, (source.len() / 3).min(6 * expected + 1024))
            .then_some(())?;
        let (len, bytes) = (self.palette.len(), self.palette.values());
        let spots = Spots::choose(bytes, [14, 64]);
        let stored = [false, true].map(|is_even| {
            let shape = PaletteShape { len, is_even };
            let recipe = shape.recipe(elements.size);
            let values = Source::new(recipe.elements, bytes, None);
            let sample =
                spots.as_ref().and_then(|spots| Sample::of(self.kernel, &recipe, values, spots));
            (
                shape,
                sample.map_or(bytes.len() as Cost * BYTE, |sample| sample.costs(self.kernel)[0].1),
            )
        });
        self.stored_palette = stored.into_iter().min_by_key(|&(_, cost)| cost);
        Some(())
    }
}

/// How much smaller, in 1024ths, a recipe must look to be worth its time and the risk that
/// the sample flatters it.
fn handicap(recipe: &Recipe) -> Cost {
    let planes = (recipe.values().size * recipe.channels).ilog2();
    // Once lags have shown the records to be real, more planes are less of a risk.
    let per_doubling = if recipe.lags.len() > 0 { 5 } else { 16 };
    let steps = [
        (!recipe.is_identity(), 20),
        (recipe.palette.is_some(), 40),
        (recipe.fill.is_some(), 10),
        (recipe.finish == Finish::Zigzag, 22),
        (recipe.row.is_some(), 8),
        (recipe.elements.is_big_endian, 2),
    ];
    let steps: Cost = steps.iter().map(|&(is_used, handicap)| Cost::from(is_used) * handicap).sum();
    steps + per_doubling * Cost::from(planes) + 2 * recipe.lags.len() as Cost
}
