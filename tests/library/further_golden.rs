//! Valid blocks with decimals, prediction and contexts, through both decoders. The golden ones
//! are under the same rules as those of `golden.rs`.

use std::collections::BTreeSet;

use crate::common::craft_recipe::draft::{Draft, Finish, Recipe, mask};
use crate::common::craft_recipe::further::{Contexts, Prediction};
use crate::common::craft_recipe::further_samples::{self, CONTEXTS, decimals};
use crate::common::craft_recipe::random::Case;
use crate::common::craft_recipe::samples::plateaus;
use crate::common::craft_recipe::segments::Style;
use crate::common::{MIB, Rng};
use crate::recipes::{assert_decoders_agree, assert_decodes, kernels, with_flips};
use crate::repeats_golden::{check_with_base, check_without_base};
use crate::{decompress, reference};

#[test]
fn crafted_blocks_decode_everywhere() {
    for sample in further_samples::without_base() {
        check_without_base(&format!("further-{}", sample.name), &sample.data(), || sample.file());
    }
    let sample = further_samples::with_base();
    check_with_base(&format!("further-{}", sample.name), &sample.data(), || sample.file());
}

/// Each feature, and whether the case has it.
fn features(case: &Case) -> Vec<(&'static str, bool)> {
    let (draft, recipe) = (&case.block.draft, &case.block.draft.recipe);
    let (v, kept) = (recipe.value_size(), draft.kept_count);
    let taps = recipe.prediction.as_ref().map_or(0, |prediction| prediction.taps().len());
    let is_dealt = draft.class_records.iter().filter(|&&records| records > 0).count() > 2;
    let has_above = recipe.contexts.is_some_and(|contexts| contexts.above.is_some());
    vec![
        ("exceptions and fill", draft.exception_count > 0 && recipe.fill.is_some()),
        ("decimals and channels", recipe.decimals.is_some() && recipe.channels > 1),
        ("all three", recipe.decimals.is_some() && taps > 0 && is_dealt),
        ("64 taps", taps == 64),
        ("taps on bytes", taps > 1 && v == 1),
        ("taps on channels of 3 bytes", taps > 1 && v == 3 && recipe.channels > 1),
        ("taps and base", taps > 0 && !draft.reference.is_empty()),
        ("taps and palette", taps > 0 && recipe.palette.is_some()),
        ("taps and shift", taps > 0 && recipe.finish == Finish::Shift),
        ("taps and nothing kept", taps > 0 && kept == 0),
        ("classes of 3 bytes", is_dealt && v == 3),
        ("above and channels", is_dealt && has_above && recipe.channels > 1),
        ("above and fill", is_dealt && has_above && kept < draft.element_count),
    ]
}

/// Under other weights, the same streams stand for wild values, whose sums overflow 32 bits.
fn with_other_weights(mut draft: Draft, rng: &mut Rng) -> Draft {
    let shift = rng.below(16);
    let weights: Vec<_> = match rng.below(4) {
        0 => vec![[i16::MIN, i16::MAX][rng.below(2)]],
        _ => (0..101).map(|_| rng.next() as i16 >> shift).collect(),
    };
    draft.replace_weights(&weights);
    draft
}

#[test]
fn random_steps_decode_in_both_decoders() {
    let first = Case::with_further_steps(0, 100);
    let mut missing: BTreeSet<_> = features(&first).iter().map(|pair| pair.0).collect();
    let mut reweighted = 0;
    for seed in 0..700 {
        let case = Case::with_further_steps(seed, if seed % 50 == 0 { 100_000 } else { 6000 });
        assert_decodes(&case, seed);
        let features = features(&case);
        missing.retain(|&name| !features.contains(&(name, true)));

        if case.block.draft.recipe.prediction.is_some() {
            let block = with_other_weights(case.block.draft, &mut Rng(seed)).coded(Style::PLAIN);
            let case = Case { payload: block.payload(), block, ..case };
            let payload = case.payload.parts().concat();
            reweighted +=
                usize::from(case.payload.fits() && assert_decoders_agree(&case, &payload, seed));
        }
    }
    assert!(missing.is_empty(), "no case has {missing:?}");
    assert!(reweighted > 200, "{reweighted}");
}

#[test]
fn the_decoders_agree_on_flipped_bits_under_fresh_checksums() {
    let mut verdicts = [0; 2];
    for seed in 0..200 {
        let (case, mut rng) = (Case::with_further_steps(seed, 2000), Rng(seed));
        // The flags and the reference have tests of their own.
        let skipped = 2 + case.payload.reference.len();
        let whole = case.payload.parts().concat();
        for _ in 0..30 {
            let rest = whole[skipped..].to_vec();
            let rest = with_flips(rest, case.payload.layout.bytes().len(), &mut rng);
            let payload = [&whole[..skipped], &rest].concat();
            verdicts[usize::from(assert_decoders_agree(&case, &payload, seed))] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
}

fn assert_decodes_everywhere(draft: Draft) {
    let payload = draft.coded(Style::PLAIN).payload();
    let (packed, data) = (payload.file(), payload.data);
    assert!(reference::decode(&packed).unwrap() == data);
    assert!(kernels().all(|options| decompress(&packed, options).unwrap() == data));
}

#[test]
fn the_largest_sums_are_exact() {
    for size in 1..=4 {
        for value in [mask(size) / 2, mask(size) / 2 + 1, mask(size)] {
            for weight in [i16::MIN, i16::MAX] {
                let prediction = Some(Prediction::new(&[(1, 64)], 1, &[weight]));
                let recipe = Recipe { prediction, ..Recipe::plain(size) };
                assert_decodes_everywhere(Draft::of(&vec![value; 6000], recipe));
            }
        }
        let first_grade = 16 * size + 4;
        let widest = Contexts { classes: 16, first_grade, group: 64, left: 256, above: Some(512) };
        let recipe = Recipe { channels: 4, ..Recipe::plain(size) }.with_contexts(widest);
        assert_decodes_everywhere(Draft::of(&vec![mask(size); 6000], recipe));
    }
}

#[test]
fn the_widest_fields_decode_in_a_full_block() {
    let prediction = Some(Prediction::new(&[(MIB / 8 - 64, 1), (MIB / 8, 1)], 1024, &[4096]));
    let contexts = Contexts { classes: 4, first_grade: 39, above: Some(MIB / 4), ..CONTEXTS };
    let recipe = Recipe { channels: 64, prediction, ..Recipe::plain(1) };
    let recipe = recipe.with_contexts(Contexts { group: 64, ..contexts });
    assert_decodes_everywhere(Draft::of(&plateaus(1, MIB, 500), recipe));
}

/// The crafted floats are parsed from text, so a product with `10^-d` would not pass for them.
#[test]
fn decimals_are_rounded_alike_at_every_number_of_places() {
    let mut rng = Rng(1);
    for (places, size) in (0..16).flat_map(|places| [(places, 4), (places, 8)]) {
        let recipe = decimals(size, 4, places);
        let float = |integer: i32| recipe.decimals.unwrap().float(integer.into(), size);
        let mut elements: Vec<_> =
            (0..1000).map(|i| float(rng.next() as i32 >> (i % 24))).collect();
        elements.resize(3000, 0);
        assert_decodes_everywhere(Draft::of(&elements, recipe));
    }
}
