//! Files that each break one rule of the further steps, under valid checksums. They are golden
//! files too. The valid blocks just within the limits are in `further-limits.huff`.

use crate::common::craft_recipe::draft::{Base, Draft, Recipe};
use crate::common::craft_recipe::further::{Contexts, Prediction};
use crate::common::craft_recipe::further_samples::{CONTEXTS, decimals, draft};
use crate::common::craft_recipe::samples::sample_base;
use crate::common::craft_recipe::segments::Style;
use crate::hostile_repeats::{Hostile, assert_is_damage};

fn file(draft: Draft) -> Vec<u8> {
    draft.coded(Style::PLAIN).payload().file()
}

fn changed(mut draft: Draft, change: impl FnOnce(&mut Draft)) -> Vec<u8> {
    change(&mut draft);
    file(draft)
}

fn zeros(count: usize, recipe: Recipe) -> Draft {
    Draft::of(&vec![0; count], recipe)
}

fn broken_decimals() -> Vec<Hostile> {
    let of_size = |size| file(zeros(99, decimals(size, 2, 1)));
    let base = Base { bytes: &sample_base(), offset: 0, shift: 0 };
    let based = Draft::new(base.window(400), decimals(4, 2, 1), Some(&base));
    let palette = zeros(99, decimals(4, 2, 1).with_palette(&[0], 1));
    let too_many = changed(zeros(99, decimals(4, 2, 1)), |draft| draft.exception_count = 100);
    vec![
        ("decimals-of-1-byte", of_size(1), "decimals of no float"),
        ("decimals-of-2-bytes", of_size(2), "decimals of no float"),
        ("decimals-of-3-bytes", of_size(3), "decimals of no float"),
        ("decimals-with-base", file(based), "decimals with a base"),
        ("decimals-with-palette", file(palette), "decimals with a palette"),
        ("exceptions-past-block", too_many, "number above its limit"),
    ]
}

fn broken_prediction() -> Vec<Hostile> {
    let with = |count, size, channels, runs: &[_], sections| {
        let prediction = Some(Prediction::new(runs, sections, &[0]));
        file(zeros(count, Recipe { channels, prediction, ..Recipe::plain(size) }))
    };
    vec![
        ("taps-on-8-bytes", with(99, 8, 1, &[(1, 1)], 1), "prediction of wide values"),
        ("taps-65", with(999, 2, 1, &[(1, 64), (1, 1)], 1), "too many taps"),
        ("taps-256", with(4000, 2, 1, &[(1, 64); 4], 1), "too many taps"),
        ("sections-1025", with(9000, 1, 1, &[(1, 1)], 1025), "too many sections"),
        ("sections-65535", with(600_000, 1, 1, &[(1, 1)], 65_535), "too many sections"),
        ("weights-past-block", with(239, 2, 1, &[(1, 3)], 10), "too many weights"),
        ("weights-of-channels-past-block", with(238, 2, 2, &[(1, 3)], 5), "too many weights"),
        ("tap-too-far", with(807, 2, 1, &[(101, 1), (1, 1)], 1), "tap too far"),
        ("run-ends-too-far", with(807, 2, 1, &[(1, 1), (99, 3)], 1), "tap too far"),
        ("tap-farthest", with(999, 2, 1, &[(1 << 20, 64)], 1), "tap too far"),
    ]
}

fn broken_contexts() -> Vec<Hostile> {
    let with = |size, channels, classes, above| {
        let recipe = Recipe { channels, ..Recipe::plain(size) };
        zeros(390, recipe.with_contexts(Contexts { classes, above, ..CONTEXTS }))
    };
    let records = |counts: [usize; 3]| {
        changed(with(2, 2, 3, None), |draft| draft.class_records = counts.into())
    };
    vec![
        ("contexts-on-8-bytes", file(with(8, 1, 2, None)), "contexts of wide values"),
        ("too-many-classes", file(with(2, 13, 10, None)), "too many classes"),
        ("above-too-near", file(with(2, 2, 2, Some(11))), "above too near"),
        ("above-too-far", file(with(2, 1, 2, Some(98))), "above too far"),
        ("above-farthest", file(with(2, 1, 2, Some(1 << 20))), "above too far"),
        ("records-past-block", records([196, 0, 0]), "number above its limit"),
        ("records-past-the-rest", records([95, 101, 0]), "number above its limit"),
    ]
}

fn broken_counts() -> Vec<Hostile> {
    let exceptions = |recipe: Recipe, count| {
        let size = recipe.element_size;
        changed(draft(300, recipe), |draft| {
            assert_eq!(draft.exception_count, 8);
            draft.exception_count = count;
            draft.planes[..size].iter_mut().for_each(|plane| plane.last_stream.resize(count, 0));
        })
    };
    let (narrow, wide) = (|| decimals(4, 2, 2), || decimals(8, 4, 2));
    let filled = Recipe { fill: Some(0x8000), ..narrow() };
    let moved = |from: usize, to: usize, count| {
        let recipe = Recipe::plain(1).with_contexts(Contexts { classes: 2, ..CONTEXTS });
        changed(draft(800, recipe), |draft| {
            draft.class_records[from] -= count;
            draft.class_records[to] += count;
            let records = draft.planes[from].last_stream.split_off(draft.class_records[from]);
            draft.planes[to].last_stream.extend(records);
        })
    };
    vec![
        ("exceptions-missing", exceptions(narrow(), 0), "too few exceptions"),
        ("exceptions-run-out", exceptions(wide(), 7), "too few exceptions"),
        ("exceptions-of-fill-run-out", exceptions(filled, 7), "too few exceptions"),
        ("exception-left-over", exceptions(narrow(), 9), "exception left over"),
        ("most-exceptions-left-over", exceptions(wide(), 300), "exception left over"),
        ("first-class-lacks-a-record", moved(0, 1, 1), "class runs out"),
        ("last-class-lacks-a-group", moved(1, 0, 3), "class runs out"),
    ]
}

#[test]
fn each_file_breaks_the_rule_that_it_is_meant_to() {
    for (files, cause) in [
        (broken_decimals(), "layout"),
        (broken_prediction(), "layout"),
        (broken_contexts(), "layout"),
        (broken_counts(), "streams end"),
    ] {
        files.into_iter().for_each(|file| assert_is_damage(file, cause));
    }
}
