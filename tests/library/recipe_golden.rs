//! Golden files for kinds `C0` and `C1`, under the same rules as those of `golden.rs`. The ones
//! that need a base are in tests/golden/with-base, beside it.

use huff::{Input, Level, Options};

use crate::common::craft_recipe::samples::{plateaus, sample_base, samples, samples_with_base};
use crate::common::{self, Rng};
use crate::golden::golden;
use crate::recipes::decompress_with_base;
use crate::{block_ranges, compress, decompress, reference, setups};

pub fn has_only_kind(packed: &[u8], kind: u8) -> bool {
    block_ranges(packed).iter().all(|block| packed[block.start] == kind)
}

fn check_without_base(name: &str, data: &[u8], if_missing: impl FnOnce() -> Vec<u8>) {
    let packed = golden(&format!("valid/{name}.huff"), if_missing);
    assert!(has_only_kind(&packed, 0xC0), "{name}");
    assert!(reference::decode(&packed).expect(name) == data, "{name}");
    assert!(setups().all(|options| decompress(&packed, options).expect(name) == data), "{name}");
}

fn check_with_base(name: &str, data: &[u8], if_missing: impl FnOnce() -> Vec<u8>) {
    let base = golden("with-base/base.bin", sample_base);
    let packed = golden(&format!("with-base/{name}.huff"), if_missing);
    assert!(has_only_kind(&packed, 0xC1), "{name}");
    assert!(reference::decode_with_base(&packed, &base).expect(name) == data, "{name}");
    for options in setups() {
        assert!(decompress_with_base(&packed, &base, options).expect(name) == data, "{name}");
    }
}

/// Data that leads huff's own encoder to the new steps.
fn arrays() -> Vec<(&'static str, Vec<u8>)> {
    let mut rng = Rng(1);
    let few_values = plateaus(8, 4000, 1).into_iter().flat_map(u64::to_le_bytes).collect();
    let mostly_missing = (0..8000).flat_map(|i: u32| match i % 400 < 40 {
        true => (50_000 + 7 * i + rng.below(4) as u32).to_le_bytes(),
        false => (-9999f32).to_le_bytes(),
    });
    let mostly_missing = mostly_missing.collect();
    let columns = common::noise(200, 1);
    let image = (0..16_000).map(|i| columns[i % 200].wrapping_add((i / 200) as u8)).collect();
    let ramp_24_bits = (0..3000)
        .flat_map(|i: u32| (1000 * i + rng.below(4) as u32).to_le_bytes().into_iter().take(3));
    let ramp_24_bits = ramp_24_bits.collect();
    let records = (0..1500).flat_map(|i: u32| {
        [&i.to_le_bytes()[..], &(i * 300).to_le_bytes(), b"abc", &[rng.below(4) as u8]].concat()
    });
    vec![
        ("few-values", few_values),
        ("mostly-missing", mostly_missing),
        ("image", image),
        ("24-bit", ramp_24_bits),
        ("records", records.collect()),
        ("mostly-zeros", common::craft::sparse(60_000, 1)),
        ("two-letters", common::noise(16_000, 1).iter().map(|byte| u8::from(*byte < 70)).collect()),
    ]
}

#[test]
fn crafted_recipes_decode_everywhere() {
    for sample in samples() {
        check_without_base(&format!("recipe-{}", sample.name), &sample.data(), || sample.file());
    }
    for sample in samples_with_base() {
        check_with_base(sample.name, &sample.data(), || sample.file());
    }
}

#[test]
fn recipes_that_huff_chose_decode_everywhere() {
    for (name, data) in arrays() {
        let best = || compress(&data, Options::new().level(Level::Best));
        check_without_base(&format!("chosen-{name}"), &data, best);
    }
    let base = sample_base();
    let mut edited = base.clone();
    edited.iter_mut().step_by(97).for_each(|byte| *byte ^= 1);
    for (name, data) in [("chosen-copy", base.clone()), ("chosen-edited", edited)] {
        check_with_base(name, &data, || {
            Input::slice(&data).base(&base[..]).compress(Vec::new()).unwrap().0
        });
    }
}
