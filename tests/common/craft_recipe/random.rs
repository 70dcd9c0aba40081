//! Random valid blocks, with data that their recipes can shrink.

use super::draft::{Base, Draft, ELEMENT_SIZES, Finish, Recipe, commonest_first, mask};
use super::further::{Contexts, Decimals, Prediction};
use super::further_samples::odd_floats;
use super::payload::Payload;
use super::segments::{Block, Style};
use crate::common::craft::{Frame, STORED};
use crate::common::{Rng, noise};

pub struct Case {
    /// A stored block that comes first, so that the offset is not zero.
    pub lead: Vec<u8>,
    pub base: Vec<u8>,
    pub block: Block,
    pub payload: Payload,
}

impl Case {
    /// A block of up to about `most_elements` elements.
    pub fn new(seed: u64, most_elements: usize) -> Self {
        Self::first_that_fits(seed, most_elements, false)
    }

    /// Likewise, with at least one of decimals, prediction and contexts.
    pub fn with_further_steps(seed: u64, most_elements: usize) -> Self {
        Self::first_that_fits(seed, most_elements, true)
    }

    fn first_that_fits(seed: u64, most_elements: usize, goes_further: bool) -> Self {
        let mut rng = Rng(seed);
        let attempts = std::iter::repeat_with(|| attempt(&mut rng, most_elements, goes_further));
        attempts
            .take(1000)
            .flatten()
            .find(|case| case.payload.fits())
            .expect("no block was small enough")
    }

    /// The frame up to the block.
    pub fn frame(&self) -> Frame {
        Frame::new().block(STORED, &self.lead, &[], &self.lead)
    }
}

impl Rng {
    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// From 1 to `most`. Small numbers and `most` itself are the likeliest.
    fn up_to(&mut self, most: usize) -> usize {
        if self.one_in(8) {
            return most;
        }
        1 + (self.below(most) >> self.below(most.ilog2() as usize + 1))
    }
}

fn attempt(rng: &mut Rng, most_elements: usize, goes_further: bool) -> Option<Case> {
    let size = rng.pick(&ELEMENT_SIZES);
    let channels = if rng.one_in(3) { rng.up_to(64 / size) } else { 1 };
    let count = (1 + (rng.below(most_elements) >> rng.below(5))).next_multiple_of(channels);
    let mut pool = pool(rng, size, count);
    let recipe = Recipe { channels, ..Recipe::plain(size) };
    let mut recipe = with_steps(rng, recipe, &pool, count);
    if goes_further {
        if size >= 4 && rng.one_in(2) {
            add_decimals(rng, &mut recipe, &mut pool);
        }
        if recipe.value_size() <= 4 {
            recipe.prediction = prediction(rng, recipe.channels, count).filter(|_| !rng.one_in(3));
            recipe.contexts = rng.one_in(2).then(|| contexts(rng, &recipe, count));
        }
        recipe.further_steps().contains(&true).then_some(())?;
    }
    let mut data = recipe.data(&elements(rng, &pool, count), rng.below(size * channels));

    let lead = noise(rng.up_to(300), rng.next());
    let base_bytes = noise(rng.below(2 * data.len()), rng.next());
    let shifts =
        [0, rng.below(1000) as i32 - 500, -(rng.below(data.len()) as i32), rng.next() as i32];
    let base = Base { bytes: &base_bytes, offset: lead.len(), shift: rng.pick(&shifts) };
    let base = (rng.one_in(3) && recipe.decimals.is_none()).then_some(&base);
    if let Some(base) = base {
        data = base.add_to(&data, &recipe);
    }
    let mut draft = Draft::new(data, recipe, base);
    if rng.one_in(2) {
        add_levels(rng, &mut draft);
    }

    let mut block = draft.coded_by(|| style(rng, count));
    if rng.one_in(2) {
        let rows = block.lane_row_count();
        block = block.with_lanes(rng.up_to(rows + 1) - 1);
    }
    Some(Case { lead, base: base_bytes, payload: block.payload(), block })
}

/// The values that elements may have. They lie close together or far apart, and may repeat.
fn pool(rng: &mut Rng, size: usize, count: usize) -> Vec<u64> {
    let len = rng.pick(&[1, 2, 3, 5, 16, 17, 60, 256, 257, 700]).min(count);
    let (start, spread) = (rng.next(), rng.pick(&[3, 10, 20, 64]));
    (0..len).map(|_| start.wrapping_add(rng.next() >> (64 - spread)) & mask(size)).collect()
}

/// Runs of values from the pool, half of them of its first.
fn elements(rng: &mut Rng, pool: &[u64], count: usize) -> Vec<u64> {
    let (run, mut value) = (rng.pick(&[1, 4, 30, 300]), rng.pick(pool));
    let next = |_| {
        if rng.one_in(run) {
            value = if rng.one_in(2) { pool[0] } else { rng.pick(pool) };
        }
        value
    };
    (0..count).map(next).collect()
}

fn with_steps(rng: &mut Rng, mut recipe: Recipe, pool: &[u64], count: usize) -> Recipe {
    let size = recipe.element_size;
    recipe.head = rng.below(size);
    recipe.is_big_endian = size > 1 && rng.one_in(2);
    if size > 1 && rng.one_in(2) {
        recipe = recipe.with_palette(pool, 1 + rng.below(2));
    }
    if recipe.channels == 1 && rng.one_in(2) {
        let rank = rng.up_to(pool.len()) - 1;
        recipe.fill = Some(if recipe.palette.is_some() { rank as u64 } else { pool[rank] });
    }
    recipe.lags = (0..rng.below(4)).map(|_| rng.up_to(count.min(64))).collect();
    recipe.row = rng.one_in(3).then(|| rng.up_to(count));
    let finishes = [Finish::None, Finish::Zigzag, Finish::Shift];
    recipe.finish = rng.pick(&finishes[..if recipe.value_size() % 2 == 1 { 2 } else { 3 }]);
    recipe
}

/// Turns the pool into floats, of which some are exceptions.
fn add_decimals(rng: &mut Rng, recipe: &mut Recipe, pool: &mut [u64]) {
    let decimals = Decimals { places: rng.below(16) as u32, value_size: rng.pick(&[2, 4]) };
    let (size, unused) = (recipe.element_size, 64 - 8 * decimals.value_size);
    for element in pool.iter_mut() {
        let float = decimals.float((*element << unused) as i64 >> unused, size);
        *element = if rng.one_in(10) { rng.pick(&odd_floats(size)) } else { float };
    }
    (recipe.decimals, recipe.palette) = (Some(decimals), None);
    recipe.fill = recipe.fill.map(|_| decimals.value(rng.pick(pool), size));
}

/// `None` if the block is too short for one.
fn prediction(rng: &mut Rng, channels: usize, count: usize) -> Option<Prediction> {
    let most_sets = Some(count / 8 / channels).filter(|&sets| sets > 0)?;
    let (mut runs, mut spare) = (Vec::new(), most_sets.min(64));
    while runs.is_empty() || (runs.len() < 4 && spare > 0 && rng.one_in(2)) {
        let taps = rng.up_to(spare);
        runs.push((rng.up_to(count / 8 - taps + 1), taps));
        spare -= taps;
    }
    let taps = most_sets.min(64) - spare;
    let sections = rng.up_to((most_sets / taps).min(1024));
    // Mostly zeros, or else hardly a block would shrink.
    let mut weights = vec![0; 1 + rng.below(4 * taps)];
    weights[0] = rng.pick(&[4096, 4096, -4096, 2048, 1, 5000]);
    Some(Prediction { runs, sections, is_unsigned: sections.is_multiple_of(2), weights })
}

fn contexts(rng: &mut Rng, recipe: &Recipe, count: usize) -> Contexts {
    let (size, group) = (recipe.value_size(), rng.up_to(64));
    let nearest = 2 * group * recipe.channels;
    let choices = (count / 4 + 1).saturating_sub(nearest);
    Contexts {
        classes: rng.up_to((256 / (size * recipe.channels)).min(16)),
        first_grade: if rng.one_in(2) { 16 * size - rng.below(8) } else { rng.up_to(128) - 1 },
        group,
        left: rng.up_to(256),
        above: (choices > 0 && !rng.one_in(3)).then(|| nearest + rng.up_to(choices) - 1),
    }
}

fn add_levels(rng: &mut Rng, draft: &mut Draft) {
    draft.lists_levels = true;
    for plane in &mut draft.planes {
        for _ in 0..rng.below(4) {
            let commonest = commonest_first(&plane.last_stream)[0];
            plane.add_level(if rng.one_in(8) { rng.next() as u8 } else { commonest });
        }
    }
}

fn style(rng: &mut Rng, count: usize) -> Style {
    Style {
        most_rows: rng.up_to(count.div_ceil(128)),
        is_stored: rng.one_in(10),
        allows_run: !rng.one_in(4),
        allows_pairs: rng.one_in(2),
        shares_table: !rng.one_in(4),
        spare_symbols: rng.pick(&[0, 0, 0, 0, 1, 12, 12, 256]),
    }
}
