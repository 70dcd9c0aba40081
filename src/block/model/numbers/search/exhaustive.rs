//! A benchmark of the search: how far its recipes are from the best of some thousands for each
//! block. It lives here because it needs the search's insides. `docs/performance.md` has the command.
//!
//! Prediction and contexts are left out on both sides, since they go on top of any recipe.

use std::path::Path;

use super::clues::period::Profile;
use super::clues::row::{self, Reach};
use super::guess::Guess;
use super::pricer::Pricer;
use super::readings::{Look, Seed, Texture};
use super::{maps, moves};
use crate::block::Level;
use crate::block::encode::Contest;
use crate::block::level::{NumbersEffort, Planning};
use crate::block::model::Model;
use crate::block::model::numbers::Splitter;
use crate::block::model::numbers::recipe::{
    Elements, MAX_LAGS, MAX_PALETTE, MAX_RECORD, Recipe, SIZES,
};
use crate::block::model::numbers::steps::Maps;
use crate::block::preamble::Preamble;
use crate::kernel::Kernel;
use crate::memory::Buffer;

/// Of each reading, so many of the recipes that samples like best are coded in full.
const CODED: usize = 4;
/// So many blocks of each file, evenly spread.
const BLOCKS: usize = 2;
/// For each size of element, so many heads and byte orders get every recipe.
const PLACEMENTS: usize = 3;
const BLOCK: usize = 1 << 20;

pub(super) fn effort_of(level: Level) -> &'static NumbersEffort {
    &level.effort().models.as_ref().expect("a level with models").numbers
}

fn coded_len(splitter: &mut Splitter, recipe: Recipe, block: &[u8]) -> usize {
    let (kernel, mut out, mut rival) = (Kernel::default(), Buffer::default(), Buffer::default());
    let (outline, streams) = splitter.split(kernel, effort_of(Level::Default), recipe, block, None);
    let preamble = Preamble { reference: None, model: Model::Numbers(outline) };
    Contest::new(kernel, block, &mut out, &mut rival).enter(Planning::Sampled, &preamble, &streams)
}

/// Prices every recipe for the reading and map of `seed`, with any row that the clues name.
fn price_all(pricer: &mut Pricer, seed: &Seed, period: usize) {
    let Guess { elements, map, .. } = seed.best.guess;
    let strides = (1..=4).chain([period / elements.size].into_iter().filter(|&stride| stride > 4));
    for stride in strides.filter(|stride| stride * elements.size <= MAX_RECORD) {
        let plain = Guess { map, stride, ..Guess::new(elements) };
        let find =
            |reach| row::find(pricer.kernel, 2, pricer.source(plain), &pricer.spots, stride, reach);
        let mut rows = [find(Reach::Short), find(Reach::Long)].concat();
        rows.extend(moves::frames(pricer, Guess { row: rows.first().copied(), ..plain }));
        pricer.price(Guess { shifts: true, ..plain });
        for fill in [None, seed.census.as_ref().and_then(|census| Some(census.fill?.value))] {
            for row in [None].into_iter().chain(rows.iter().copied().map(Some)) {
                for (order, crosses) in
                    (0..=MAX_LAGS).flat_map(|order| [(order, false), (order, true)])
                {
                    if !crosses || stride > 1 && order < MAX_LAGS {
                        pricer.price(Guess { fill, row, order, crosses, ..plain });
                    }
                }
            }
        }
    }
}

/// The shortest payload of any recipe for these `elements`.
fn best_of(elements: Elements, block: &[u8]) -> Option<(usize, Recipe)> {
    let mut splitter = Splitter::default();
    let pricer = &mut Pricer::new(
        Kernel::default(),
        effort_of(Level::Default),
        block,
        None,
        &mut splitter.maps,
    )?;
    let period = Profile::of(pricer.kernel, block, &pricer.spots).period(true).unwrap_or(1);
    let (plain, look) = (Guess::new(elements), Look::of(pricer, period));
    let places = (elements.size >= 4).then(|| maps::places_of(pricer.source(plain), &pricer.spots));
    let seeds = [
        Some(Seed::new(pricer, plain, Texture::Unclear)),
        (elements.size > 1).then(|| maps::build_palette(pricer, plain, MAX_PALETTE)).flatten(),
        places.flatten().map(|places| maps::decimals_seed(pricer, look, elements, places)),
    ];
    seeds.iter().flatten().for_each(|seed| price_all(pricer, seed, period));
    let mut trials = pricer.ranking();
    trials.sort_by_key(|trial| trial.cost);
    let coded = trials
        .iter()
        .take(CODED)
        .map(|trial| (coded_len(&mut splitter, trial.recipe, block), trial.recipe));
    coded.min_by_key(|&(len, _)| len)
}

fn placements(size: usize, block: &[u8]) -> Vec<Elements> {
    let (maps, orders) = (&mut Maps::default(), [false, true].into_iter().take(size));
    let pricer = &mut Pricer::new(Kernel::default(), effort_of(Level::Best), block, None, maps)
        .expect("a long block");
    let mut all: Vec<_> = orders
        .flat_map(|is_big_endian| (0..size).map(move |head| Elements { size, is_big_endian, head }))
        .collect();
    all.sort_by_cached_key(|&elements| {
        Seed::new(pricer, Guess::new(elements), Texture::Unclear).best.cost
    });
    all.truncate(PLACEMENTS);
    all
}

/// The default's size over the best one's.
fn shortfall(path: &Path) -> f64 {
    let (bytes, mut sums) = (std::fs::read(path).expect("an array"), [0, 0]);
    let blocks = bytes.chunks(BLOCK).filter(|block| block.len() > BLOCK / 4);
    for block in blocks.step_by(bytes.len().div_ceil(BLOCKS * BLOCK)) {
        let mut splitter = Splitter::default();
        let found = splitter.find(Kernel::default(), effort_of(Level::Default), block);
        let recipe = found.last().expect("a recipe").recipe;
        let own = (coded_len(&mut splitter, recipe, block), recipe);
        let readings = SIZES.into_iter().flat_map(|size| placements(size, block));
        let all = readings.filter_map(|elements| best_of(elements, block));
        let best = all.chain([own]).min_by_key(|&(len, _)| len).expect("its own");
        if own.0 > best.0 + best.0 / 50 {
            println!("  {} bytes for {}; {} for {}", own.0, own.1, best.0, best.1);
        }
        sums = [sums[0] + own.0, sums[1] + best.0];
    }
    let ratio = sums[0] as f64 / sums[1] as f64;
    println!("{ratio:.3} {}", path.display());
    ratio
}

#[test]
#[ignore = "takes minutes, and needs the benchmarks' arrays"]
fn the_default_is_near_the_best_recipe() {
    let arrays = std::env::var("HUFF_ARRAYS").expect("HUFF_ARRAYS, with the arrays' paths");
    let logarithms: Vec<_> =
        arrays.split_whitespace().map(|path| shortfall(path.as_ref()).ln()).collect();
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    println!("{mean:.3} in the geometric mean");
    assert!(mean < 1.02);
}
