//! Blocks of kind `C2` that show each form of token and each model. They are golden files.

use super::Distance::{Back, New};
use super::{Form, Script};
use crate::common::craft_recipe::draft::{Base, Draft, Finish, Model, Recipe};
use crate::common::craft_recipe::samples::{Sample, plateaus, sample_base};
use crate::common::craft_recipe::segments::Style;
use crate::common::{MIB, Rng, noise, text};

const STORED: Style = Style { is_stored: true, ..Style::PLAIN };
const FORMS: [Form; 3] = [Form::Token, Form::Byte, Form::Huge];

fn sample(name: &'static str, drafts: impl IntoIterator<Item = Draft>) -> Sample {
    Sample { name, blocks: drafts.into_iter().map(|draft| draft.coded(STORED)).collect() }
}

/// Each of the 256 bytes, in an order in which recent distances differ.
fn every_token() -> Draft {
    let (mut script, mut rng) = (Script::new(4000, None), Rng(1));
    script.token(&noise(100, 1), 2, New(100));
    for token in (0..256).map(|index| index * 77 % 256) {
        let distance = if token < 64 { New(1 + rng.below(100)) } else { Back(token >> 6) };
        script.token(&noise(token >> 4 & 3, rng.next()), 2 + token % 16, distance);
    }
    script.filled()
}

/// Numbers at the edges of their forms, and in longer forms than they need.
fn every_form() -> Draft {
    let mut script = Script::new(12_000, None);
    script.token(&noise(40, 1), 2, New(40));
    for forms in FORMS.into_iter().flat_map(|count| FORMS.map(|len| [count, len])) {
        for (count, len) in [(0, 0), (1, 1), (2, 2), (3, 16), (0, 17), (1, 254), (2, 255)] {
            script.token_as(forms, &noise(count, len as u64), len, New(33 + count));
        }
    }
    for count in [254, 255, 256] {
        script.token(&text(count, 1), count, New(count));
    }
    script.filled()
}

/// The first token takes each of the distances that count as coming before it.
fn first_distances() -> [Draft; 3] {
    [1, 2, 3].map(|back| {
        let mut script = Script::new(200, None);
        script.token(b"abcdefgh", 9, Back(back)).token(b"i", 9, Back(3));
        script.token(b"j", 9, Back(3)).filled()
    })
}

fn overlaps() -> Draft {
    let mut script = Script::new(9000, None);
    for period in 1..=70 {
        script.token(&noise(period.min(3), period as u64), 2 * period + 30, New(period));
    }
    script.filled()
}

/// The least and the greatest distance of each magnitude that a full block can reach.
fn every_magnitude(base: Option<Base>) -> Draft {
    let (mut script, mut rng) = (Script::new(MIB, base), Rng(2));
    script.token(&noise(251, 1), MIB - 2500, New(251));
    let edges = (0..18).flat_map(|b| (8..16).flat_map(move |m| [m << b, ((m + 1) << b) - 1]));
    for distance in edges.map(|biased| biased - 7) {
        if distance <= script.window.len() {
            script.token(&noise(1, rng.next()), 4, New(distance));
        }
    }
    // The longest distance of all has 18 raw bits if there is a base.
    script.token(&[], script.room() - 3, New(251));
    script.token(&[], 3, New(script.window.len())).draft()
}

/// Many batches of tokens of every form.
pub fn random(size: usize, base: Option<Base>, rng: &mut Rng) -> Draft {
    let mut script = Script::new(size, base);
    script.token(&text(8, rng.next()), 2, Back(3));
    while script.room() > 600 {
        let mut number = |rarity| if rng.below(rarity) == 0 { rng.below(290) } else { 0 };
        let (count, len) = (number(90), number(30));
        let (count, len) = (count + rng.below(4), len + 2 + rng.below(8));
        let forms = [(); 2].map(|()| *FORMS.get(rng.below(50)).unwrap_or(&Form::Token));
        let distance = match rng.below(6) {
            back @ 1..=3 => Back(back),
            _ => New(1 + (rng.below(script.window.len() + count) >> rng.below(12))),
        };
        script.token_as(forms, &text(count, rng.next()), len, distance);
    }
    let last = text(rng.below(3) * rng.below(4), 1);
    script.token(&[], script.room() - last.len(), Back(1)).unmatched(&last).draft()
}

/// The plain recipe, and one with a head, a tail and several steps.
fn numbers(base: Option<&Base>) -> [Draft; 2] {
    let steps = Recipe { head: 1, lags: vec![1], finish: Finish::Zigzag, ..Recipe::plain(4) };
    [(Recipe::plain(1), 0), (steps, 3)].map(|(recipe, tail)| {
        let data = recipe.data(&plateaus(recipe.element_size, 400, 30), tail);
        let data = base.map_or(data.clone(), |base| base.add_to(&data, &recipe));
        Draft { model: Model::Numbers, ..Draft::new(data, recipe, base) }
    })
}

fn coded(name: &'static str, draft: Draft) -> Sample {
    Sample { name, blocks: vec![draft.coded(Style::PLAIN)] }
}

pub fn without_base() -> Vec<Sample> {
    let lanes = random(30_000, None, &mut Rng(3)).coded(Style::PLAIN).with_lanes(1);
    let [plain, steps] = numbers(None);
    vec![
        sample("repeats-every-token", [every_token()]),
        sample("repeats-every-form", [every_form()]),
        sample("repeats-first-distances", first_distances()),
        sample("repeats-overlaps", [overlaps()]),
        sample("repeats-every-magnitude", [every_magnitude(None)]),
        coded("repeats-no-token", Script::new(500, None).unmatched(&text(500, 1)).draft()),
        Sample { name: "repeats-lanes", blocks: vec![lanes] },
        coded("flagged-plain", plain),
        coded("flagged-numbers", steps.with_levels(1)),
    ]
}

pub fn with_base() -> Vec<Sample> {
    let bytes = sample_base();
    let base = |offset, shift| Base { bytes: &bytes, offset, shift };
    // Partly before the base, inside it, partly past it, and wholly outside it.
    let shifts = [-101, 7, 2900, i32::MIN, i32::MAX].into_iter().zip((0..).step_by(500));
    let copies = shifts.map(|(shift, offset)| {
        let mut script = Script::new(500, Some(base(offset, shift)));
        // The base's last bytes, its first, and a match that runs from it into the block.
        script.token(&[], 8, Back(3)).token(b"x", 200, New(509)).token(&[], 90, New(250)).filled()
    });
    let [plain, steps] = numbers(Some(&base(0, 5)));
    vec![
        sample("repeats-shifts", copies),
        sample("repeats-every-magnitude", [every_magnitude(Some(base(0, 0)))]),
        coded("repeats-random", random(4000, Some(base(0, 0)), &mut Rng(4))),
        coded("flagged-plain", plain),
        coded("flagged-numbers", steps),
    ]
}
