//! Each stage by itself, on arrays that are made to have one answer.

use super::exhaustive::effort_of;
use super::guess::Map;
use super::moves::Move;
use super::readings::Texture;
use super::*;
use crate::block::Level;

const COUNT: usize = 96 << 10;

/// From 0 to below `bound`, and the same for each `place`.
fn noise(place: usize, bound: u64) -> u64 {
    let mix = |word: u64| (word ^ word >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mix(mix(mix(place as u64 + 1))) >> 32) % bound
}

fn array<const N: usize>(element: impl FnMut(usize) -> [u8; N]) -> Vec<u8> {
    (0..COUNT).flat_map(element).collect()
}

/// Wanders by up to `step` at a time.
fn walk(step: u64) -> impl FnMut(usize) -> u64 {
    let mut level = 1 << 20;
    move |place| {
        level = level + noise(place, 2 * step + 1) - step;
        level
    }
}

fn with_pricer<T>(level: Level, block: &[u8], work: impl FnOnce(&mut Pricer) -> T) -> T {
    let maps = &mut Maps::default();
    work(&mut Pricer::new(Kernel::default(), effort_of(level), block, None, maps).unwrap())
}

fn seed_of(pricer: &mut Pricer, size: usize) -> Seed {
    Seed::new(pricer, Guess::new(Elements::plain(size)), Texture::Unclear)
}

fn after_moves(block: &[u8], size: usize, moves: &[Move]) -> Guess {
    with_pricer(Level::Default, block, |pricer| {
        let (profile, mut seed) =
            (Profile::of(pricer.kernel, block, &pricer.spots), seed_of(pricer, size));
        moves.iter().for_each(|step| step.make(pricer, &profile, &mut seed));
        seed.best.guess
    })
}

#[test]
fn a_price_does_not_depend_on_earlier_ones() {
    let mut level = walk(40);
    let block = array(|place| (level(place) as u32).to_le_bytes());
    let guesses = [2, 4]
        .map(|size| (0..3).map(move |order| Guess { order, ..Guess::new(Elements::plain(size)) }));
    let guesses: Vec<_> = guesses.into_iter().flatten().collect();
    let together: Vec<_> = with_pricer(Level::Default, &block, |pricer| {
        guesses.iter().map(|&guess| pricer.price(guess).cost).collect()
    });
    let alone = |&guess| with_pricer(Level::Default, &block, |pricer| pricer.price(guess).cost);
    assert_eq!(together, guesses.iter().map(alone).collect::<Vec<_>>());
    // The steps have 81 values, which is 6.3 bits.
    assert!((6.0..7.0).contains(&(together[4] as f64 / (COUNT as Cost * BYTE / 8) as f64)));
}

#[test]
fn readings_include_the_true_one_behind_any_header() {
    for head in 0..4 {
        let mut level = walk(3000);
        let block = [vec![7; head], array(|place| (level(place) as u32).to_be_bytes())].concat();
        let readings: Vec<_> = with_pricer(Level::Default, &block, |pricer| {
            let (profile, look) =
                (Profile::of(pricer.kernel, &block, &pricer.spots), Look::of(pricer, 4));
            look.sizes(&profile).flat_map(|size| look.placements(pricer, size)).collect()
        });
        assert!(
            readings.contains(&Elements { size: 4, is_big_endian: true, head }),
            "{readings:?}"
        );
    }
}

#[test]
fn decimals_are_told_from_other_floats() {
    let find = |block: &[u8]| {
        with_pricer(Level::Default, block, |pricer| maps::find_decimals(block, &pricer.spots))
    };
    let prices = array(|place| (noise(place, 1 << 20) as f64 / 1000.0).to_le_bytes());
    assert_eq!(find(&prices), Some((Elements::plain(8), 3)));
    assert_eq!(find(&array(|place| (noise(place, 1 << 20) as f64 / 997.0).to_le_bytes())), None);
}

#[test]
fn a_palette_is_built_only_for_few_values() {
    let map = |values: u64| {
        let block =
            array(|place| (noise(noise(place, values) as usize, 1 << 32) as u32).to_le_bytes());
        with_pricer(Level::Default, &block, |pricer| {
            let seeds = [seed_of(pricer, 4)];
            maps::palette_seed(pricer, &seeds).map(|seed| seed.best.guess.map)
        })
    };
    assert!(matches!(map(300), Some(Map::Palette(shape)) if shape.len == 300));
    assert_eq!(map(1 << 30), None);
}

#[test]
fn moves_find_the_order_the_row_and_the_frame() {
    let (mut slope, mut sum) = (walk(20), 0u32);
    let curve = array(|place| {
        sum = sum.wrapping_add(slope(place) as u32);
        sum.to_le_bytes()
    });
    assert_eq!(after_moves(&curve, 4, &[Move::Order]).order, 2);

    let (mut left, mut right) = (walk(20), walk(5));
    let stereo =
        array(|place| (left(place) as u32 & 0xFFFF | (right(place) as u32) << 16).to_le_bytes());
    let halves = after_moves(&stereo, 4, &[Move::Halves]);
    assert_eq!((halves.elements.size, halves.stride), (2, 2));

    let repeating = |every: usize| {
        array(|place| ((noise(place % every, 4000) + noise(place, 8)) as u16).to_le_bytes())
    };
    let is_multiple = |guess: Guess, of| guess.row.is_some_and(|row| row.is_multiple_of(of));
    assert!(is_multiple(after_moves(&repeating(333), 2, &[Move::Row]), 333));
    assert_eq!(after_moves(&repeating(30_011), 2, &[Move::Frame]).row, Some(30_011));
}

#[test]
fn prediction_is_offered_for_a_tone_and_not_for_a_walk() {
    let is_offered = |level: Level, block: &[u8]| {
        with_pricer(level, block, |pricer| {
            let best = seed_of(pricer, 2).best;
            extras::predicted(pricer, best).is_some()
        })
    };
    let tone = array(|place| (((place as f64 * 0.3).sin() * 9000.0) as i16).to_le_bytes());
    let mut level = walk(200);
    assert!(is_offered(Level::Default, &tone) && !is_offered(Level::Fast, &tone));
    assert!(!is_offered(Level::Default, &array(|place| (level(place) as u16).to_le_bytes())));
}
