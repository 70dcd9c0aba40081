//! Small blocks that show each step and field, alone and at its limits. They are the golden
//! files' data, so no sample's data may change.

use super::draft::{Base, Draft, ELEMENT_SIZES, Finish, Recipe, mask};
use super::segments::{Block, Style};
use crate::common::craft::Frame;
use crate::common::{Rng, noise};

/// The blocks of one file.
pub struct Sample {
    pub name: &'static str,
    pub blocks: Vec<Block>,
}

impl Sample {
    pub fn data(&self) -> Vec<u8> {
        self.blocks.iter().flat_map(|block| block.draft.data.clone()).collect()
    }

    pub fn file(&self) -> Vec<u8> {
        self.blocks.iter().fold(Frame::new(), |frame, block| block.payload().append_to(frame)).end()
    }
}

/// Three values that differ in every byte. The top bit is set in some.
fn three_values(size: usize) -> [u64; 3] {
    [0x0123_4567_89AB_CDEF, 0xFEDC_BA98_7654_3210, 0x8070_6050_4030_2001].map(|x| x & mask(size))
}

/// Runs of the three values, about `run` long.
pub fn plateaus(size: usize, count: usize, run: usize) -> Vec<u64> {
    let (mut rng, mut index) = (Rng(count as u64), 0);
    let next = |_| {
        if rng.below(run) == 0 {
            index = rng.below(3);
        }
        three_values(size)[index]
    };
    (0..count).map(next).collect()
}

/// Plateaus, with the longest tail.
fn draft(count: usize, recipe: Recipe) -> Draft {
    let elements = plateaus(recipe.element_size, count, 20);
    Draft::new(recipe.data(&elements, recipe.element_size * recipe.channels - 1), recipe, None)
}

fn blocks(count: usize, recipes: impl IntoIterator<Item = Recipe>) -> Vec<Block> {
    recipes.into_iter().map(|recipe| draft(count, recipe).coded(Style::PLAIN)).collect()
}

/// Every element is another of the palette's values.
fn full_palette(count: u64, lag_count: usize) -> Block {
    let values: Vec<_> = (0..count).map(|rank| 1_000_000 + 3 * rank).collect();
    let recipe = Recipe { lags: vec![1], ..Recipe::plain(4) }.with_palette(&values, lag_count);
    Draft::of(&values, recipe).coded(Style::PLAIN)
}

fn every_step() -> Recipe {
    Recipe {
        head: 3,
        is_big_endian: true,
        fill: Some(1),
        lags: vec![1, 2],
        row: Some(37),
        finish: Finish::Zigzag,
        ..Recipe::plain(4).with_palette(&three_values(4), 2)
    }
}

fn steps() -> Vec<(&'static str, Vec<Block>)> {
    let plain = Recipe::plain;
    let sizes = |is_big_endian, sizes: &[usize]| {
        blocks(
            150,
            sizes.iter().map(|&size| Recipe { head: size - 1, is_big_endian, ..plain(size) }),
        )
    };
    let finished = |finish, sizes: &[usize]| {
        blocks(150, sizes.iter().map(|&size| Recipe { finish, ..plain(size) }))
    };
    let palettes = [(2, 1), (3, 2), (4, 1), (8, 2)]
        .map(|(size, lag_count)| plain(size).with_palette(&three_values(size), lag_count));
    let fills =
        ELEMENT_SIZES.map(|size| Recipe { fill: Some(three_values(size)[1]), ..plain(size) });
    let lags = [vec![1], vec![2, 1], vec![1, 64, 3]].map(|lags| Recipe { lags, ..plain(2) });
    let rows =
        [None, Some(three_values(2)[0])].map(|fill| Recipe { fill, row: Some(9), ..plain(2) });
    let channels =
        [(1, 3), (3, 2), (2, 5)].map(|(size, channels)| Recipe { channels, ..plain(size) });
    vec![
        ("little-endian", sizes(false, &ELEMENT_SIZES)),
        ("big-endian", sizes(true, &ELEMENT_SIZES[1..])),
        ("palette", blocks(200, palettes)),
        ("palette-rank-sizes", vec![full_palette(256, 1), full_palette(257, 2)]),
        ("fill", blocks(203, fills)),
        ("lags", blocks(600, lags)),
        ("row", blocks(600, rows)),
        ("shift", finished(Finish::Shift, &[2, 4, 8])),
        ("zigzag", finished(Finish::Zigzag, &ELEMENT_SIZES)),
        ("channels", blocks(600, channels)),
        (
            "every-step",
            vec![draft(6000, every_step()).with_levels(1).coded(Style::PAIRS).with_lanes(1)],
        ),
    ]
}

fn codings() -> Vec<(&'static str, Vec<Block>)> {
    let bytes = |count| draft(count, Recipe::plain(1));
    let sparse =
        |count| draft(1001, Recipe { lags: vec![1], ..Recipe::plain(2) }).with_levels(count);
    let one_row = Style { most_rows: 1, shares_table: false, ..Style::PLAIN };
    let styles =
        [one_row, Style { is_stored: true, ..one_row }, Style { allows_pairs: true, ..one_row }];
    let mut styles = styles.into_iter().cycle();
    let ending_in_a_run =
        Draft::of(&[plateaus(1, 512, 9), vec![7; 200]].concat(), Recipe::plain(1));
    let sixteen_letters: Vec<_> = (0..1000).map(|i| i / 5 % 16 * 15).collect();
    let sixteen_letters = Draft::of(&sixteen_letters, Recipe::plain(1)).coded(Style::PAIRS);
    let plain = |count| bytes(count).coded(Style::PLAIN);
    vec![
        ("sparse-levels", (1..=3).map(|count| sparse(count).coded(Style::PLAIN)).collect()),
        ("segments", vec![ending_in_a_run.coded_by(|| styles.next().unwrap())]),
        ("pairs", vec![bytes(400).coded(Style::PAIRS), sixteen_letters]),
        ("quarters", vec![plain(255), plain(256), plain(259), bytes(512).coded(Style::PAIRS)]),
        ("lanes", vec![plain(3000).with_lanes(0), bytes(3000).coded(Style::PAIRS).with_lanes(0)]),
        // The lanes carry all of the plain sequence, then only its start; then they have no row.
        ("plain-rows", [3, 25, 31].map(|rows| plain(4000).with_lanes(rows)).into()),
    ]
}

fn limits() -> Vec<(&'static str, Vec<Block>)> {
    let plain = Recipe::plain;
    let equal = |count, recipe| Draft::of(&vec![5; count], recipe);
    let at_limits = [
        equal(40, Recipe { lags: vec![40], row: Some(40), ..plain(8) }),
        equal(640, Recipe { channels: 64, ..plain(1) }),
        equal(630, Recipe { channels: 21, ..plain(3) }),
        // Nothing is kept, so the values' streams are empty.
        equal(301, Recipe { fill: Some(5), lags: vec![64], ..plain(2) }).with_levels(3),
        // Everything is kept, so the fill's rank is never looked up.
        equal(301, Recipe { fill: Some(200), ..plain(2).with_palette(&[5], 2) }),
    ];
    let values: Vec<_> = (0..257).collect();
    let elements = [values.clone(), vec![0; 4095]].concat();
    let most_streams = Recipe { channels: 32, ..plain(2).with_palette(&values, 1) };
    let most_streams = Draft::of(&elements, most_streams).with_levels(3);
    vec![
        ("limits", at_limits.map(|draft| draft.coded(Style::PLAIN)).into()),
        ("most-streams", vec![most_streams.coded(Style { is_stored: true, ..Style::PLAIN })]),
    ]
}

/// Files of kind `C0`.
pub fn samples() -> Vec<Sample> {
    let all = steps().into_iter().chain(codings()).chain(limits());
    all.map(|(name, blocks)| Sample { name, blocks }).collect()
}

pub fn sample_base() -> Vec<u8> {
    noise(4096, 0xBA5E)
}

/// Files of kind `C1`, against `sample_base`.
pub fn samples_with_base() -> Vec<Sample> {
    let bytes = sample_base();
    let sample = |name, blocks: Vec<(Recipe, i32)>| {
        let mut offset = 0;
        let block = |(recipe, shift)| {
            let (Draft { data, recipe, .. }, base) =
                (draft(200, recipe), Base { bytes: &bytes, offset, shift });
            offset += data.len();
            Draft::new(base.add_to(&data, &recipe), recipe, Some(&base)).coded(Style::PLAIN)
        };
        Sample { name, blocks: blocks.into_iter().map(block).collect() }
    };
    // Partly before the base, inside it, partly past it, and wholly outside it.
    let shifts = [-101, 7, 3100, i32::MIN, i32::MAX];
    vec![
        sample("element-sizes", ELEMENT_SIZES.map(|size| (Recipe::plain(size), 0)).into()),
        sample("shifts", shifts.map(|shift| (Recipe::plain(2), shift)).into()),
        sample("every-step", vec![(every_step(), 5)]),
    ]
}
