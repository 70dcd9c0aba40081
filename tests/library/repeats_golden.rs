//! Valid files of kind `C2`, through both decoders. The golden ones are under the same rules as
//! those of `golden.rs`.

use huff::{Level, Options};

use crate::common::craft_recipe::draft::Base;
use crate::common::craft_recipe::samples::sample_base;
use crate::common::craft_recipe::segments::Style;
use crate::common::craft_repeats::{samples, stream_limits};
use crate::common::{Rng, repetitive};
use crate::golden::golden;
use crate::recipe_golden::has_only_kind;
use crate::recipes::{decompress_with_base, kernels};
use crate::{compress, compress_against, decompress, reference, setups};

pub fn check_without_base(name: &str, data: &[u8], if_missing: impl FnOnce() -> Vec<u8>) {
    let packed = golden(&format!("valid/{name}.huff"), if_missing);
    assert!(has_only_kind(&packed, 0xC2), "{name}");
    assert!(reference::decode(&packed).expect(name) == data, "{name}");
    assert!(setups().all(|options| decompress(&packed, options).expect(name) == data), "{name}");
}

pub fn check_with_base(name: &str, data: &[u8], if_missing: impl FnOnce() -> Vec<u8>) {
    let (packed, base) = (golden(&format!("with-base/{name}.huff"), if_missing), sample_base());
    assert!(has_only_kind(&packed, 0xC2), "{name}");
    assert_eq!(reference::decode(&packed).err(), Some("missing base"), "{name}");
    assert!(matches!(huff::decompress(&packed, data.len()), Err(huff::Error::MissingBase)));
    assert!(reference::decode_with_base(&packed, &base).expect(name) == data, "{name}");
    for options in setups() {
        assert!(decompress_with_base(&packed, &base, options).expect(name) == data, "{name}");
    }
}

#[test]
fn crafted_blocks_decode_everywhere() {
    for sample in samples::without_base() {
        check_without_base(sample.name, &sample.data(), || sample.file());
    }
    for sample in samples::with_base() {
        check_with_base(sample.name, &sample.data(), || sample.file());
    }
}

#[test]
fn repeats_that_huff_chose_decode_everywhere() {
    let best = Options::new().level(Level::Best);
    for (name, data) in
        [("prose", repetitive::prose(6000, 1)), ("log", repetitive::regular_log(30_000, 1))]
    {
        check_without_base(&format!("chosen-{name}"), &data, || compress(&data, best));
    }
    let base = sample_base();
    let moved = [&base[2000..], b"between", &base[..2000]].concat();
    check_with_base("chosen-moved", &moved, || compress_against(&moved, &base, best));
}

#[test]
fn random_tokens_decode_in_both_decoders() {
    let bytes = sample_base();
    let mut tried = 0;
    for seed in 0..300 {
        let mut rng = Rng(seed);
        let base = (seed % 2 == 0).then_some(Base { bytes: &bytes, offset: 0, shift: -9 });
        let draft = samples::random(2000 + rng.below(20_000), base, &mut rng);
        let mut limits = draft.planes.iter().zip(stream_limits(draft.data.len()));
        if limits.any(|(plane, limit)| plane.last_stream.len() > limit) {
            continue;
        }
        tried += 1;
        let payload = draft.coded(Style::PLAIN).payload();
        let (packed, data) = (payload.file(), payload.data);
        assert!(reference::decode_with_base(&packed, &bytes).unwrap() == data, "seed {seed}");
        for options in kernels() {
            assert!(decompress_with_base(&packed, &bytes, options).unwrap() == data, "seed {seed}");
        }
    }
    assert!(tried > 250, "{tried}");
}
