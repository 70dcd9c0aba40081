//! Small blocks with the further steps. They are the golden files' data, so none may change.

use super::draft::{Base, Draft, Finish, Recipe, mask};
use super::further::{Contexts, Decimals, Prediction};
use super::samples::{Sample, sample_base};
use super::segments::Style;
use crate::common::Rng;

/// Floats of `size` bytes that no integer stands for: -0, infinities, subnormals and NaNs.
pub fn odd_floats(size: usize) -> [u64; 8] {
    let (sign, infinity) = (1 << (8 * size - 1), if size == 4 { 0xFF << 23 } else { 0x7FF << 52 });
    let quiet = infinity | infinity >> 1;
    [sign, infinity, sign | infinity, 1, sign | 0x7F_FFFF, infinity | 1, quiet | 0x1234, mask(size)]
}

pub fn decimals(size: usize, value_size: usize, places: u32) -> Recipe {
    Recipe { decimals: Some(Decimals { places, value_size }), ..Recipe::plain(size) }
}

/// Their number is a prime, so that no two sections or channels have the same.
const WEIGHTS: [i16; 11] = [4096, -2048, 2048, 1, -1, 7001, 0, -4097, 333, i16::MAX, i16::MIN];

pub const CONTEXTS: Contexts =
    Contexts { classes: 5, first_grade: 3, group: 3, left: 4, above: None };

impl Recipe {
    pub fn with_taps(self, runs: &[(usize, usize)], sections: usize) -> Self {
        let prediction = Some(Prediction::new(runs, sections, &WEIGHTS));
        Self { prediction, finish: Finish::Zigzag, ..self }
    }

    pub fn with_contexts(self, contexts: Contexts) -> Self {
        Self { contexts: Some(contexts), ..self }
    }
}

/// Zeros, which keep a block small under any weights, and bursts of every magnitude and sign.
fn bursts(size: usize, count: usize) -> Vec<u64> {
    let mut rng = Rng(count as u64);
    let mut burst = || (rng.next() as i64 >> (63 - rng.below(8 * size))) as u64 & mask(size);
    (0..count).map(|i| if i % 41 < 2 { burst() } else { 0 }).collect()
}

/// Bursts, as floats if the recipe has decimals, and the longest tail.
pub fn draft(count: usize, recipe: Recipe) -> Draft {
    let (size, mut elements) = (recipe.element_size, bursts(recipe.value_size(), count));
    if let Some(decimals) = recipe.decimals {
        let (least, odd) = (decimals.least(), odd_floats(size));
        elements[..2].copy_from_slice(&[least - 1, least + 1]);
        for (i, element) in elements.iter_mut().enumerate() {
            let float = decimals.float((*element ^ least) as i64 - least as i64, size);
            *element = if i % 30 == 29 && i < 240 { odd[i / 30] } else { float };
        }
    } else if let Some(palette) = &recipe.palette {
        elements.iter_mut().for_each(|x| *x = palette.values[*x as usize % palette.values.len()]);
    }
    Draft::new(recipe.data(&elements, size * recipe.channels - 1), recipe, None)
}

fn sample(name: &'static str, drafts: impl IntoIterator<Item = Draft>) -> Sample {
    Sample { name, blocks: drafts.into_iter().map(|draft| draft.coded(Style::PLAIN)).collect() }
}

fn with_decimals() -> Vec<Sample> {
    let forms = [(4, 2, 2), (4, 4, 0), (8, 2, 15), (8, 4, 7)].map(|(e, v, d)| decimals(e, v, d));
    let each = |change: fn(Recipe) -> Recipe| forms.clone().map(|form| draft(300, change(form)));
    let as_fill = |recipe: Recipe| Recipe { fill: recipe.decimals.map(Decimals::least), ..recipe };
    let all_or_none = [0, 1 << 31].map(|element| Draft::of(&[element; 99], decimals(4, 2, 1)));
    vec![
        sample("decimals", each(|recipe| recipe).into_iter().chain(all_or_none)),
        sample("decimals-big-endian", each(|r| Recipe { head: 3, is_big_endian: true, ..r })),
        sample("decimals-fill", each(|recipe| Recipe { fill: Some(0), ..recipe })),
        sample("decimals-fill-of-exceptions", each(as_fill)),
    ]
}

/// All but `kept` of 400 elements are the fill.
fn few_kept(kept: usize, recipe: Recipe) -> Draft {
    let elements = (0..400).map(|i| if i % 7 == 0 && i / 7 < kept { 40 + i as u64 } else { 9 });
    Draft::of(&elements.collect::<Vec<_>>(), Recipe { fill: Some(9), ..recipe })
}

fn with_prediction() -> Vec<Sample> {
    let plain = Recipe::plain;
    let channels = |size, channels| Recipe { channels, ..plain(size) }.with_taps(&[(1, 3)], 2);
    let unsigned = |size| {
        let mut recipe = channels(size, 2);
        recipe.prediction.as_mut().unwrap().is_unsigned = true;
        draft(600, recipe)
    };
    let runs = [(9, 2), (1, 1), (40, 2), (9, 1)];
    vec![
        sample("taps", (1..=4).map(|size| draft(667, plain(size).with_taps(&[(1, 2)], 1)))),
        sample("taps-channels", [draft(1503, channels(1, 3)), draft(670, channels(3, 2))]),
        sample("taps-unsigned", (1..=4).map(unsigned)),
        sample("taps-runs", (2..=4).map(|n| draft(900, plain(2).with_taps(&runs[..n], 1)))),
        // With 12 sections of 5 records, the last two of each stretch are empty.
        sample("taps-sections", [3, 12].map(|n| draft(390, plain(4).with_taps(&[(1, 1)], n)))),
        sample(
            "taps-fill",
            [0, 1, 7, 9, 17].map(|n| few_kept(n, plain(2).with_taps(&[(1, 2)], 2))),
        ),
    ]
}

fn with_contexts() -> Vec<Sample> {
    let recipe = |size, channels, above| {
        let contexts = Contexts { first_grade: 4 * size - 3, above, ..CONTEXTS };
        Recipe { channels, finish: Finish::Zigzag, ..Recipe::plain(size) }.with_contexts(contexts)
    };
    vec![
        sample("contexts", (1..=4).map(|size| draft(800, recipe(size, 1, None)))),
        sample("contexts-above", (1..=4).map(|size| draft(800, recipe(size, 1, Some(41))))),
        sample("contexts-channels", [None, Some(41)].map(|above| draft(1200, recipe(2, 3, above)))),
        sample("contexts-fill", [0, 1, 17].map(|kept| few_kept(kept, recipe(2, 1, Some(6))))),
    ]
}

fn with_both(recipe: Recipe) -> Recipe {
    let recipe = recipe.with_taps(&[(1, 1), (41, 1)], 2);
    recipe.with_contexts(Contexts { above: Some(41), ..CONTEXTS })
}

fn combined() -> Vec<Sample> {
    let older_steps =
        |recipe| Recipe { head: 1, is_big_endian: true, lags: vec![1], row: Some(82), ..recipe };
    let values: Vec<_> = (0..300).map(|rank| 1 << 40 | (rank * 5)).collect();
    let recipes = [
        older_steps(decimals(8, 4, 3)),
        Recipe { fill: Some(0), ..older_steps(decimals(4, 2, 1)) },
        Recipe::plain(8).with_palette(&values, 2),
    ];
    vec![sample("every-step", recipes.map(|recipe| draft(1000, with_both(recipe)).with_levels(1)))]
}

fn limits() -> Vec<Sample> {
    let plain = Recipe::plain;
    let lone = |count: usize, recipe: Recipe| {
        let one = recipe.decimals.map_or(1, |decimals| decimals.float(1, recipe.element_size));
        Draft::of(&[vec![one], vec![0; count - 1]].concat(), recipe)
    };
    let taps = |recipe, runs: &[_], sections| Recipe {
        prediction: Some(Prediction::new(runs, sections, &[4096])),
        ..recipe
    };
    let widest = Contexts { classes: 16, first_grade: 127, group: 64, left: 256, above: Some(128) };
    let most_planes = taps(Recipe { channels: 4, ..decimals(8, 4, 0) }, &[(1, 1)], 1);
    let most_planes = most_planes.with_contexts(Contexts { classes: 16, ..CONTEXTS });
    let drafts = [
        lone(512, taps(plain(1), &[(1, 64)], 1)),
        lone(8192, taps(plain(1), &[(1, 1)], 1024)),
        lone(807, taps(plain(2), &[(99, 2)], 1)),
        lone(515, plain(2).with_contexts(widest)),
        lone(99, plain(2).with_contexts(Contexts { classes: 1, group: 1, left: 1, ..CONTEXTS })),
    ];
    vec![sample("limits", drafts), sample("most-streams", [lone(400, most_planes).with_levels(3)])]
}

pub fn without_base() -> Vec<Sample> {
    let all = [with_decimals(), with_prediction(), with_contexts(), combined(), limits()];
    all.into_iter().flatten().collect()
}

/// Against `sample_base`.
pub fn with_base() -> Sample {
    let Draft { data, recipe, .. } = draft(1000, with_both(Recipe::plain(2)));
    let base = Base { bytes: &sample_base(), offset: 0, shift: 7 };
    sample("taps-and-contexts", [Draft::new(base.add_to(&data, &recipe), recipe, Some(&base))])
}
