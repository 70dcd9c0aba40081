//! Writes the seeds of `round_trip`, and fails if they miss a model or a step.

#[path = "../../tests/common/mod.rs"]
mod common;

use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use common::craft_recipe::further_samples::odd_floats;
use common::{Rng, repetitive, tables};
use huff_fuzz::{Case, MAX_INPUT_LEN, Tally};

type Seed = (&'static str, Vec<u8>);

/// Short seeds run fastest. Tables need 1 KiB with `--best`, and 8 KiB by default.
const SHORT_LENS: [usize; 3] = [200, 2000, 10_000];
/// Prediction and contexts need 16,384 values.
const LONG_COUNT: usize = 17_000;

fn main() -> Result<()> {
    let folder = env::args().nth(1).context("usage: seed FOLDER")?;
    fs::create_dir_all(&folder).context(folder.clone())?;
    let mut tally = Tally::default();
    for (name, input) in SHORT_LENS.into_iter().flat_map(any_length).chain(long()) {
        let path = Path::new(&folder).join(format!("{name}-{}", input.len()));
        ensure!(input.len() <= MAX_INPUT_LEN, "the fuzzer would cut {} short", path.display());
        fs::write(&path, &input).with_context(|| path.display().to_string())?;
        tally.add(&input);
    }
    println!("{tally}");
    let unreached = tally.unreached();
    ensure!(unreached.is_empty(), "no seed reaches: {}", unreached.join(", "));
    Ok(())
}

fn any_length(len: usize) -> Vec<Seed> {
    let mut seeds = common::every_kind(len);
    seeds.extend(repetitive::every_kind(len));
    seeds.push(("sales", tables::csv(len, 0)));
    let untidy = ["untidy-a", "untidy-b", "untidy-c", "untidy-d"];
    seeds.extend((0..).zip(untidy).map(|(seed, name)| (name, tables::untidy(len, seed))));
    seeds.extend(arrays(len));
    seeds.extend(with_bases(len));
    seeds
}

/// For the steps and the parts of the coder that short blocks never get.
fn long() -> Vec<Seed> {
    let moved = repetitive::prose(2000, 1);
    vec![
        ("tones", tones(0.0, |level| (level as i16).to_le_bytes())),
        ("swelling-tones", tones(60.0, |level| (level as i16).to_be_bytes())),
        ("swelling-tones", tones(60.0, |level| [(level / 160) as u8])),
        ("swelling-tones", tones(60.0, |level| [0, 8, 16].map(|shift| (level >> shift) as u8))),
        ("swelling-tones", tones(60.0, |level| (level as f32 / 100.0).to_le_bytes())),
        ("picture", picture(170, LONG_COUNT)),
        // Pairs begin at 48 KiB.
        ("genome", common::genome(50 << 10)),
        ("bf16", common::weights_bf16(70 << 10)),
        ("sales", tables::csv(70 << 10, 0)),
        ("mixed", common::mixed(140 << 10, 12 << 10)),
        ("log", repetitive::log(140 << 10, 0)),
        // Beyond 68 KiB, only the base's index finds the data.
        (
            "far-in-base",
            based(&moved, &[&common::noise((80 << 10) - 1000, 1)[..], &moved].concat()),
        ),
    ]
}

fn arrays(len: usize) -> [Seed; 9] {
    let rng = &mut Rng(1);
    let price = |cents: i64| (2_000_000 + cents) as f64 / 100.0;
    let odd = odd_floats(8);
    let odd_price = |cents| match rng.below(100) {
        0 => odd[rng.below(odd.len())].to_le_bytes(),
        _ => price(cents).to_le_bytes(),
    };
    let prices = walk(len, 300, odd_price);
    let mut masked = |level| if rng.below(2) == 0 { f32::NAN.to_bits() } else { level as u32 };
    [
        ("prices", prices),
        ("short-prices", walk(len, 300, |cents| (price(cents) as f32).to_be_bytes())),
        ("fractions", walk(len, 2, |parts| (parts as f64 / 97.0).to_le_bytes())),
        ("masked", walk(len, 2000, |level| masked((1 << 30) + level).to_be_bytes())),
        ("8-bit", walk(len, 3, |level| [level as u8])),
        ("24-bit", walk(len, 100, |level| [0, 8, 16].map(|shift| (level >> shift) as u8))),
        ("rare-changes", walk(len, 1, |level| (level as i32 / 8 * 77).to_le_bytes())),
        ("rare-bytes", common::craft::sparse(len, 1)),
        ("picture", picture(50, len / 2)),
    ]
}

fn with_bases(len: usize) -> [Seed; 3] {
    let (text, weights) = (repetitive::prose(len, 0), common::weights_f32(len));
    let edited = [&text[len / 2..], b"an insertion", &text[..len / 3]].concat();
    let mut tuned = weights.clone();
    let mut rng = Rng(2);
    tuned.iter_mut().step_by(4).for_each(|low_byte| *low_byte ^= rng.below(16) as u8);
    [
        ("edited", based(&edited, &text)),
        ("tuned", based(&tuned, &weights)),
        ("tuned-and-moved", based(&tuned[36..], &weights)),
    ]
}

fn based(data: &[u8], base: &[u8]) -> Vec<u8> {
    Case { data, base: Some(base) }.to_input()
}

/// `len` bytes of a level that moves by up to `step` at a time.
fn walk<const N: usize>(len: usize, step: usize, spell: impl FnMut(i64) -> [u8; N]) -> Vec<u8> {
    let (mut rng, mut level) = (Rng(3), 0);
    let next = || {
        level += rng.below(2 * step + 1) as i64 - step as i64;
        level
    };
    std::iter::repeat_with(next).flat_map(spell).take(len).collect()
}

/// `count` pixels of 16 bits, in rough rows that are each much like the one above.
fn picture(width: usize, count: usize) -> Vec<u8> {
    let mut rng = Rng(4);
    let mut row: Vec<_> = (0..width).map(|_| 20_000 + rng.below(4000)).collect();
    let pixel = |at: usize| {
        row[at % width] = row[at % width] + rng.below(9) - 4;
        (row[at % width] as u16).to_le_bytes()
    };
    (0..count).flat_map(pixel).collect()
}

/// Three tones, and a little noise that `swell` makes come and go.
fn tones<const N: usize>(swell: f64, spell: impl Fn(i64) -> [u8; N]) -> Vec<u8> {
    let mut rng = Rng(5);
    let sample = |at: usize| {
        let wave = |pitch: f64| (pitch * at as f64).sin();
        let noise = rng.bell() as f64 / 20_000.0 * (1.0 + swell * wave(0.015).powi(8));
        spell((6000.0 * (wave(0.13) + wave(0.41) + wave(0.79)) + noise) as i64)
    };
    (0..LONG_COUNT).flat_map(sample).collect()
}
