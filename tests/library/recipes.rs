//! Random recipes, which huff's own encoder would never choose, through both decoders.

use std::collections::BTreeSet;

use huff::{Error, Input, Kernel, Options};

use crate::common::craft_recipe::draft::{Draft, Recipe};
use crate::common::craft_recipe::random::Case;
use crate::common::craft_recipe::samples::{plateaus, sample_base, samples_with_base};
use crate::common::craft_recipe::segments::{SegmentKind, Style};
use crate::common::{MIB, Rng};
use crate::{decompress, reference};

pub fn decompress_with_base(
    packed: &[u8],
    base: &[u8],
    options: Options,
) -> Result<Vec<u8>, Error> {
    Ok(Input::slice(packed).base(base).options(options).decompress(Vec::new())?.0)
}

pub fn kernels() -> impl Iterator<Item = Options> {
    Kernel::available().map(|kernel| Options::new().kernel(kernel))
}

pub fn assert_decodes(case: &Case, seed: u64) {
    let packed = case.payload.append_to(case.frame()).end();
    let data = [&case.lead[..], &case.payload.data].concat();
    let decoded = reference::decode_with_base(&packed, &case.base);
    assert_eq!(decoded.map(|decoded| decoded == data), Ok(true), "seed {seed}");
    for options in kernels() {
        let decoded = decompress_with_base(&packed, &case.base, options);
        let is_right = decoded.map(|decoded| decoded == data);
        assert!(matches!(is_right, Ok(true)), "seed {seed} with {options:?}: {is_right:?}");
    }
}

/// Each feature, and whether the case has it.
fn features(Case { block, payload, .. }: &Case) -> Vec<(&'static str, bool)> {
    let (draft, recipe, words) = (&block.draft, &block.draft.recipe, &payload.words);
    let (has_palette, has_fill) = (recipe.palette.is_some(), recipe.fill.is_some());
    let has_segment = |kind| block.segments.iter().any(|segment| segment.kind == kind);
    let has_pairs = block.tables.iter().any(|table| !table.alphabet.is_empty());
    let has_lane_words = !words.lane_words.is_empty();
    vec![
        ("base and palette", payload.kind() == 0xC1 && has_palette),
        ("big-endian 3-byte elements", recipe.is_big_endian && recipe.element_size == 3),
        ("2-byte ranks and fill", has_palette && recipe.value_size() == 2 && has_fill),
        ("palette and channels", has_palette && recipe.channels > 1),
        ("fill, three lags and row", has_fill && recipe.lags.len() == 3 && recipe.row.is_some()),
        ("nothing kept", draft.kept_count == 0),
        ("64 planes", draft.planes.len() == 64),
        ("three levels", draft.planes.iter().any(|plane| plane.levels.len() == 3)),
        ("stored and run", has_segment(SegmentKind::Stored) && has_segment(SegmentKind::Run)),
        ("longest codes", block.tables.iter().any(|table| table.lengths.contains(&11))),
        ("pairs and lanes", has_pairs && has_lane_words),
        ("lanes carry all plain symbols", has_lane_words && words.plain_words.is_empty()),
        ("lanes carry some plain symbols", has_lane_words && !words.plain_words.is_empty()),
        ("only plain rows", block.plain_rows == Some(block.lane_row_count().max(1))),
    ]
}

#[test]
fn random_recipes_decode_in_both_decoders() {
    let mut missing: BTreeSet<_> = features(&Case::new(0, 100)).iter().map(|pair| pair.0).collect();
    for seed in 0..1000 {
        let case = Case::new(seed, 6000);
        assert_decodes(&case, seed);
        // Blocks that do not shrink are drawn again, which could starve a feature unnoticed.
        let features = features(&case);
        missing.retain(|&name| !features.contains(&(name, true)));
    }
    assert!(missing.is_empty(), "no case has {missing:?}");
}

#[test]
fn random_recipes_decode_in_large_blocks() {
    (0..40).for_each(|seed| assert_decodes(&Case::new(seed, 130_000), seed));
}

#[test]
fn the_widest_fields_decode_in_full_blocks() {
    let values: Vec<_> = (0..1 << 16).rev().collect();
    let palette = Recipe { lags: vec![1], ..Recipe::plain(2).with_palette(&values, 2) };
    let longest_row = Recipe { row: Some(MIB), fill: Some(0xEF), ..Recipe::plain(1) };
    let table_each = Style { most_rows: 32, shares_table: false, ..Style::PAIRS };
    let most_tables = Draft::of(&plateaus(1, MIB, 5), Recipe::plain(1)).coded(table_each);
    assert_eq!(most_tables.tables.len(), 256);
    for block in [
        Draft::of(&values.repeat(8), palette).coded(Style::PLAIN),
        Draft::of(&plateaus(1, MIB, 5), longest_row).with_levels(3).coded(Style::PLAIN),
        most_tables.with_lanes(100),
    ] {
        let (packed, data) = (block.payload().file(), block.draft.data);
        assert!(reference::decode(&packed).unwrap() == data);
        assert!(kernels().all(|options| decompress(&packed, options).unwrap() == data));
    }
}

#[test]
fn each_frame_starts_the_base_anew() {
    let (base, sample) = (sample_base(), &samples_with_base()[0]);
    let (packed, data) = (sample.file().repeat(2), sample.data().repeat(2));
    assert!(reference::decode_with_base(&packed, &base).unwrap() == data);
    assert!(decompress_with_base(&packed, &base, Options::new()).unwrap() == data);
}

/// Flips up to three bits, half of them in the first `checked_len` bytes, where the rules are.
pub fn with_flips(mut payload: Vec<u8>, checked_len: usize, rng: &mut Rng) -> Vec<u8> {
    for _ in 0..[1, 1, 2, 3][rng.below(4)] {
        let reach = [checked_len.min(16), checked_len, payload.len(), payload.len()][rng.below(4)];
        payload[rng.below(reach)] ^= 1 << rng.below(8);
    }
    payload
}

/// Returns whether the decoders accept `payload` in the place of the case's own.
pub fn assert_decoders_agree(case: &Case, payload: &[u8], seed: u64) -> bool {
    let (kind, size, offset) = (case.payload.kind(), case.payload.data.len(), case.lead.len());
    let verdict = reference::coded_payload(kind, size, payload, offset as u64, Some(&case.base));
    let (data, checked) = verdict.clone().unwrap_or((case.payload.data.clone(), &[]));
    let packed = case.frame().block(kind, &data, checked, &payload[checked.len()..]).end();
    for options in kernels() {
        match (decompress_with_base(&packed, &case.base, options), &verdict) {
            (Ok(decoded), Ok(_)) => assert!(decoded[offset..] == data, "seed {seed}"),
            // A wrong checksum would mean that huff let the broken rule pass.
            (Err(error), Err(rule)) => {
                assert!(!error.to_string().contains("checksum"), "seed {seed}: {rule}")
            }
            (Ok(_), Err(rule)) => panic!("seed {seed} with {options:?}: huff accepts: {rule}"),
            (Err(error), Ok(_)) => panic!("seed {seed} with {options:?}: only huff says: {error}"),
        }
    }
    verdict.is_ok()
}

#[test]
fn the_decoders_agree_on_flipped_bits_under_fresh_checksums() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..400 {
        let (case, mut rng) = (Case::new(seed, 3000), Rng(seed));
        let parts = case.payload.parts();
        for _ in 0..40 {
            let payload = with_flips(parts.concat(), parts[0].len(), &mut rng);
            match assert_decoders_agree(&case, &payload, seed) {
                true => accepted += 1,
                false => refused += 1,
            }
        }
    }
    assert!(accepted > 1000 && refused > 1000, "{accepted} accepted, {refused} refused");
}
