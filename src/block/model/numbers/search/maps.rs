//! The second stage: seeds whose elements become integers, or ranks in a palette. Either takes a
//! pass over the whole block, so a sample must speak for it first.

use super::clues::census::Census;
use super::clues::placement::{self, Pairs};
use super::guess::{Guess, Map};
use super::pricer::Pricer;
use super::readings::{Look, Seed, Texture};
use super::sample::Sample;
use super::spots::Spots;
use crate::block::cost::{BIT, BYTE, Cost};
use crate::block::model::numbers::recipe::{Elements, MAX_PALETTE, PaletteShape};
use crate::block::model::numbers::steps::{Source, integer_of};

/// About what a value of a palette takes to store.
const COLOUR_COST: Cost = 12 * BIT;

/// The floats that the block has, and their decimal places, if nearly all have few.
pub(super) fn find_decimals(block: &[u8], spots: &Spots) -> Option<(Elements, u8)> {
    let readings = [8, 4].into_iter().flat_map(|size| {
        [false, true].into_iter().flat_map(move |is_big_endian| {
            (0..size).map(move |head| Elements { size, is_big_endian, head })
        })
    });
    readings
        .filter_map(|elements| {
            Some((elements, places_of(Source::new(elements, block, None), spots)?))
        })
        .next()
}

pub(super) fn places_of(source: Source, spots: &Spots) -> Option<u8> {
    const MOST_PLACES: u8 = 12;
    const LEAST: f64 = 1e-13;
    let size = source.elements.size;
    // Any float is a decimal of as many digits as it has precision.
    let limit = if size == 4 { 1 << 21 } else { 1 << 30 };
    let places_of = |bits: u64| {
        // Most readings are wrong, and give numbers that need no division to be ruled out.
        let float =
            if size == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) };
        let is_in_range = (LEAST..f64::from(limit)).contains(&float.abs());
        (0..=MOST_PLACES)
            .take_while(|_| is_in_range)
            .find_map(|places| Some((places, integer_of(bits, size, places)?)))
            .filter(|&(_, integer)| integer.abs() < limit)
    };
    let (mut seen, mut places, mut misses) = (Vec::new(), Vec::new(), 0);
    for start in spots.some(32) {
        // A fill counts once, and zeros say nothing.
        let mut values = (start / size..source.len()).take(16).map(|place| source.get(place));
        let Some(value) = values.find(|value| *value != 0 && !seen.contains(value)) else {
            continue;
        };
        seen.push(value);
        match places_of(value) {
            Some((own, _)) => places.push(own),
            None => misses += 1,
        }
        if misses > 2 + places.len() / 8 {
            return None;
        }
    }
    places.sort_unstable();
    // One in thirty with more places than the rest is cheaper as an exception.
    places
        .get(places.len().checked_sub(1 + places.len() / 30)?)
        .copied()
        .filter(|_| places.len() > 2 * misses + 2)
}

pub(super) fn decimals_seed(
    pricer: &mut Pricer,
    look: Look,
    elements: Elements,
    places: u8,
) -> Seed {
    let decimals = pricer.maps.integers.build(
        pricer.kernel,
        Source::new(elements, pricer.block, None),
        places,
    );
    pricer.exceptions_cost =
        list_cost(pricer, None, pricer.maps.integers.exceptions(elements.size));
    let plain = Guess {
        map: Map::Decimals(decimals),
        stride: look.stride(elements.size),
        ..Guess::new(elements)
    };
    Seed::new(pricer, plain, Texture::Unclear)
}

/// What the values of a palette, or else exceptions, cost.
fn list_cost(pricer: &Pricer, palette: Option<PaletteShape>, values: Source) -> Cost {
    let recipe = palette
        .map_or(Guess::new(values.elements).recipe(), |shape| shape.recipe(values.elements.size));
    let Some(spots) = Spots::choose(values.bytes, [8, 16]) else {
        return values.bytes.len() as Cost * BYTE;
    };
    Sample::of(pricer.kernel, &recipe, values, &spots)
        .map_or(0, |sample| sample.costs(pricer.kernel)[0].1)
}

/// About what the reading of `seed` would cost with a palette, unless it has too many values.
fn palette_promise(seed: &Seed, census: &Census, len: usize) -> Option<Cost> {
    if census.distinct > MAX_PALETTE.min(len / 2) {
        return None;
    }
    let mut cost = census.rank_cost * len as Cost;
    let guess = seed.best.guess;
    // Colours that are smooth channel by channel are not so in the order of their ranks.
    let is_colour = guess.elements.size == 3;
    let has_no_gaps = matches!(guess.map, Map::Decimals(_)) && census.has_neighbours();
    if guess.order > 0 && !is_colour && !has_no_gaps {
        // Differences shrink by the gaps between the values, but no value saves more than it costs.
        cost = cost.min((seed.best.cost - census.gap_bits() * len as Cost).max(seed.best.cost / 4));
    }
    Some(cost + COLOUR_COST * census.distinct as Cost)
}

/// Builds the palette that promises most, if that is clearly less than the best of `seeds` costs.
pub(super) fn palette_seed(pricer: &mut Pricer, seeds: &[Seed]) -> Option<Seed> {
    /// A first census sees no repeats among over 30,000 values or so, and this one does.
    const CLOSER_COUNT: usize = 3072;
    let leader = seeds.iter().map(|seed| seed.best).min_by_key(|trial| trial.score)?;
    // In data that is nearly all fill, a census sees too few of the other values.
    if leader.cost < pricer.block.len() as Cost * BYTE / 32 && !pricer.effort.is_thorough {
        return None;
    }
    let is_decimal = |seed: &Seed| matches!(seed.best.guess.map, Map::Decimals(_));
    let has_decimals = seeds.iter().any(is_decimal);
    // Without lags, a census flatters a palette by nearly a seventh, since it misses the rare values.
    let enough = |guess: Guess| leader.cost - leader.cost / if guess.order == 0 { 7 } else { 10 };
    let promise = |seed: &Seed| {
        let (census, guess) = (seed.census.as_ref()?, seed.best.guess);
        let source = pricer.source(guess);
        // The fields of a record seldom share their values.
        let is_field = guess.stride > 1 && guess != leader.guess;
        if guess.elements.size == 1 || is_field || is_decimal(seed) != has_decimals {
            return None;
        }
        let may_hide =
            census.is_unsure && guess.order > 0 && guess.elements.size > 3 && guess.stride == 1;
        // Building takes long, so a slight promise that rests on the count alone is worth a closer one.
        let is_slight =
            |cost| guess.order == 0 && (leader.cost * 2 / 3..=enough(guess)).contains(&cost);
        let is_doubtful =
            may_hide || palette_promise(seed, census, source.len()).is_some_and(is_slight);
        let closer =
            is_doubtful.then(|| Census::of(source, (source.len() / 32).clamp(32, CLOSER_COUNT)));
        let census = Some(closer.as_ref().unwrap_or(census)).filter(|census| !census.is_unsure)?;
        Some((palette_promise(seed, census, source.len())?, census.distinct, guess))
    };
    // Two elements that are read as one have many rare values, which a census misses.
    let doubted =
        |&(cost, _, guess): &(Cost, usize, Guess)| cost * (12 + guess.elements.size as Cost);
    let (cost, distinct, guess) = seeds.iter().rev().filter_map(promise).min_by_key(doubted)?;
    if cost > enough(guess) {
        return None;
    }
    let pairs =
        Pairs::new(pricer.block, &pricer.spots, pricer.block, guess.stride * guess.elements.size);
    let elements = if has_decimals {
        guess.elements
    } else {
        placement::order_for_ranks(&pairs, guess.elements)
    };
    build_palette(pricer, Guess { stride: guess.stride, ..Guess::new(elements) }, distinct)
}

/// None if the values turn out to be far more than `expected`.
pub(super) fn build_palette(pricer: &mut Pricer, plain: Guess, expected: usize) -> Option<Seed> {
    let source = Source::new(plain.elements, pricer.block, None);
    let most = (source.len() / 2).min(16 * expected + 4096);
    pricer.maps.palette.build(pricer.kernel, source, expected, most).then_some(())?;
    let values =
        Source::new(Elements::plain(plain.elements.size), pricer.maps.palette.values(), None);
    let shapes = [false, true].map(|is_even| PaletteShape { len: values.len(), is_even });
    let (cost, shape) = shapes
        .map(|shape| (list_cost(pricer, Some(shape), values), shape))
        .into_iter()
        .min_by_key(|&(cost, _)| cost)?;
    pricer.palette_cost = cost;
    Some(Seed::new(pricer, Guess { map: Map::Palette(shape), ..plain }, Texture::Unclear))
}
