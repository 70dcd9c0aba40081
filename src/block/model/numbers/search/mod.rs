//! Finding a block's recipe from samples of it, in four stages:
//!
//! 1. `readings`: which elements the bytes may be. Each reading is a *seed*.
//! 2. `maps`: more seeds, in which those are decimals or have a palette.
//! 3. `moves`: the best seeds get their lags, channels, row and fill, one at a time.
//! 4. `extras`: the winner may get a prediction, and contexts.
//!
//! Cheap `clues` say what is worth a trial, and the `pricer` runs a trial's real steps on the
//! sample. Text is let go after one trial, and dense weights after three.

mod clues;
#[cfg(test)]
mod exhaustive;
mod extras;
mod guess;
mod maps;
mod moves;
mod pricer;
mod readings;
mod sample;
mod sparse;
mod spots;
#[cfg(test)]
mod tests;

use clues::period::Profile;
use guess::Guess;
use moves::{FIRST_MOVES, LATER_MOVES};
use pricer::{Pricer, Trial};
use readings::{Look, Seed};
pub(super) use sparse::fill_of as sparse_fill;

use super::Candidate;
use super::recipe::{Elements, Recipe};
use super::steps::Maps;
use crate::block::cost::{BYTE, Cost};
use crate::block::level::{MAX_SHORT_BLOCK, NumbersEffort};
use crate::kernel::Kernel;

/// One or more recipes that are worth coding in full, likeliest first. Any palette or decimals
/// that they need are left in `maps`.
pub(super) fn find(
    kernel: Kernel,
    effort: &NumbersEffort,
    block: &[u8],
    maps: &mut Maps,
) -> Vec<Candidate> {
    let Some(pricer) = &mut Pricer::new(kernel, effort, block, None, maps) else {
        return vec![Candidate::new(Recipe::NONE, 0)];
    };
    let profile = Profile::of(kernel, block, &pricer.spots);
    let Some(period) = profile.period(effort.is_thorough) else {
        pricer.price(Guess::new(Elements::BYTES));
        return finalists(pricer);
    };
    let look = Look::of(pricer, period);
    if look.is_shapeless() && block.len() <= MAX_SHORT_BLOCK && !effort.is_thorough {
        return finalists(pricer);
    }
    let seeds = sow(pricer, &profile, look);
    grow(pricer, &profile, seeds);
    finalists(pricer)
}

/// Likewise, any that subtract `base`.
pub(super) fn find_against(
    kernel: Kernel,
    effort: &NumbersEffort,
    block: &[u8],
    base: &[u8],
    maps: &mut Maps,
) -> Vec<Candidate> {
    let Some(pricer) = &mut Pricer::new(kernel, effort, block, Some(base), maps) else {
        return Vec::new();
    };
    let (profile, seed) =
        (Profile::of(kernel, block, &pricer.spots), readings::against_base(pricer, base));
    grow(pricer, &profile, vec![seed]);
    finalists(pricer).into_iter().filter(|found| found.recipe.has_base).collect()
}

/// The first two stages.
fn sow(pricer: &mut Pricer, profile: &Profile, look: Look) -> Vec<Seed> {
    let decimals = (pricer.effort.seeks_structure && !profile.is_text)
        .then(|| maps::find_decimals(pricer.block, &pricer.spots))
        .flatten();
    // Decimals leave no doubt about the elements.
    let readings: Vec<_> = match decimals {
        Some((elements, _)) => vec![elements],
        None => look.sizes(profile).flat_map(|size| look.placements(pricer, size)).collect(),
    };
    let plain =
        |elements: Elements| Guess { stride: look.stride(elements.size), ..Guess::new(elements) };
    let mut seeds: Vec<_> = readings
        .into_iter()
        .map(|elements| Seed::new(pricer, plain(elements), look.texture))
        .collect();
    seeds.extend(
        decimals.map(|(elements, places)| maps::decimals_seed(pricer, look, elements, places)),
    );
    seeds.extend(maps::palette_seed(pricer, &seeds));
    seeds
}

/// The third stage.
fn grow(pricer: &mut Pricer, profile: &Profile, mut seeds: Vec<Seed>) {
    let effort = pricer.effort;
    let least = seeds.iter().map(|seed| seed.best.score).min().unwrap_or(0);
    seeds.retain(|seed| seed.best.score <= least + least / effort.seed_slack);
    for seed in &mut seeds {
        FIRST_MOVES.iter().for_each(|step| step.make(pricer, profile, seed));
    }
    // Of two that are nearly equal, the wider elements gain more from what follows.
    seeds.sort_by_key(|Seed { best, .. }| {
        best.score - best.score / 256 * best.guess.elements.size.min(4) as Cost
    });
    for seed in seeds.iter_mut().take(effort.grown_seeds) {
        LATER_MOVES.iter().for_each(|step| step.make(pricer, profile, seed));
    }
}

/// The last stage, and the trials that the sample cannot tell from the best.
fn finalists(pricer: &mut Pricer) -> Vec<Candidate> {
    let (ranking, effort, len) = (pricer.ranking(), pricer.effort, pricer.block.len());
    let best = ranking[0];
    let cost = best.cost.min(len as Cost * BYTE);
    let close = ranking
        .iter()
        .take(effort.finalists)
        .take_while(|trial| trial.score <= best.score + best.score / 50);
    let mut recipes: Vec<_> = close.map(|trial| trial.recipe).collect();
    // In a short block, the few bytes that other recipes take to describe can decide.
    if effort.is_thorough && len <= MAX_SHORT_BLOCK {
        let classic = ranking
            .iter()
            .map(|&Trial { recipe, .. }| recipe)
            .find(|recipe| recipe.to_kind().is_some());
        for recipe in classic.into_iter().chain([Recipe::NONE]) {
            recipes.extend((!recipes.contains(&recipe)).then_some(recipe));
        }
    }
    let mut found: Vec<_> =
        recipes.into_iter().map(|recipe| Candidate::new(recipe, cost)).collect();
    if let Some(predicted) = extras::predicted(pricer, best) {
        // The recipe without it is for when the promise is broken by far.
        found.truncate(1);
        found[0].bid = if effort.is_thorough { found[0].bid } else { cost + cost / 16 };
        found.insert(0, predicted);
    }
    if effort.has_contexts {
        let with = |found: &Candidate| {
            Some(Candidate {
                recipe: extras::with_contexts(found.recipe, best.guess.row, len)?,
                ..*found
            })
        };
        found.extend(with(&found[0]));
    }
    found
}
