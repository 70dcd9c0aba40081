//! What the encoder makes of data that repeats.

use huff::{Level, Options};

use crate::common::{self, MIB, Rng, repetitive};
use crate::round_trip::check;
use crate::{SEARCHING_LEVELS, compress, compress_against, decompress, models, reference, setups};

/// Round-trips on every kernel and through the reference. Returns the searching levels' outputs.
fn check_levels(data: &[u8]) -> [Vec<u8>; 3] {
    let outputs = SEARCHING_LEVELS.map(|level| check(data, level));
    for packed in &outputs {
        assert!(reference::decode(packed).unwrap() == data, "{} bytes", data.len());
    }
    assert!(outputs[2].len() <= outputs[1].len(), "{} bytes", data.len());
    outputs
}

fn assert_shrinks_to(data: &[u8], most: usize, case: &str) {
    let sizes = check_levels(data).map(|packed| packed.len());
    assert!(sizes.iter().all(|&size| size <= most), "{case}: {sizes:?} against {most}");
}

#[test]
fn text_gains_from_repeats_at_every_size() {
    for len in [3000, 40_000, 300_000] {
        for (name, data) in [("prose", repetitive::prose(len, 1)), ("log", repetitive::log(len, 1))]
        {
            let plain = check(&data, Level::HuffmanOnly).len();
            for packed in check_levels(&data) {
                assert!(models(&packed) == ["repeats"] && packed.len() < plain, "{name}, {len}");
            }
        }
    }
}

#[test]
fn no_kernel_or_thread_count_changes_the_bytes() {
    let data = [repetitive::prose(60_000, 1), repetitive::log(MIB, 1)].concat();
    for level in SEARCHING_LEVELS.into_iter().chain([Level::HuffmanOnly]) {
        let expected = compress(&data, Options::new().level(level));
        assert!(reference::decode(&expected).unwrap() == data, "{level:?}");
        for options in setups() {
            assert!(compress(&data, options.level(level)) == expected, "{level:?}, {options:?}");
            assert!(decompress(&expected, options).unwrap() == data, "{level:?}, {options:?}");
        }
    }
}

#[test]
fn runs_cost_a_few_bytes_each() {
    let mut rng = Rng(1);
    for longest in [300, 5000] {
        let mut run = |_| vec![rng.next() as u8; 1 + rng.below(longest)];
        let data: Vec<_> = (0..200).flat_map(&mut run).collect();
        assert_shrinks_to(&data, 200 * 8, &format!("runs up to {longest}"));
    }
}

#[test]
fn short_periods_cost_next_to_nothing() {
    for period in 1..=40 {
        let data = common::noise(period, 1).repeat(70_000 / period);
        assert_shrinks_to(&data[..1000], 250, &format!("period {period}"));
        // The best level is slow to find nothing better.
        for level in SEARCHING_LEVELS.into_iter().take(if period % 13 == 1 { 3 } else { 2 }) {
            let size = check(&data, level).len();
            assert!(size <= 250, "period {period}, {level:?}: {size}");
        }
    }
}

#[test]
fn two_letter_noise_costs_about_a_bit_each() {
    for len in [5000, 200_000] {
        let data: Vec<_> = common::noise(len, 1).iter().map(|byte| b'a' + byte % 2).collect();
        assert_shrinks_to(&data, len / 8 + len / 200 + 100, "two letters");
    }
}

#[test]
fn counts_and_lengths_at_the_edges_of_their_forms() {
    let mut data = repetitive::log(60_000, 1);
    for edge in [1..20, 250..260, 65_535..65_537].into_iter().flatten() {
        let piece = common::noise(edge, edge as u64);
        data.extend([&piece[..], &piece].concat());
    }
    assert_shrinks_to(&data, data.len() / 2, "edges");
    assert_shrinks_to(&common::noise(1001, 1).repeat(1050), 3000, "a match of nearly a block");
}

#[test]
fn every_short_length() {
    let inputs = [repetitive::log(400, 1), b"abcde".repeat(80), common::noise(37, 1).repeat(11)];
    for len in 0..400 {
        inputs.iter().for_each(|data| drop(check_levels(&data[..len])));
    }
}

#[test]
fn every_length_around_the_limits_of_short_blocks() {
    let data = repetitive::log(70_000, 1);
    for limit in [8 << 10, 64 << 10] {
        // A search reads 40 bytes ahead.
        for len in limit - 41..=limit + 41 {
            let sizes = SEARCHING_LEVELS.map(|level| {
                let packed = compress(&data[..len], Options::new().level(level));
                assert!(huff::decompress(&packed, len).unwrap() == data[..len], "{level:?}, {len}");
                packed.len()
            });
            assert!(sizes[2] <= sizes[1], "{len}: {sizes:?}");
        }
        (limit..=limit + 1).for_each(|len| drop(check_levels(&data[..len])));
    }
}

fn arrays(len: usize) -> [(&'static str, Vec<u8>); 5] {
    [
        ("noise", common::noise(len, 1)),
        ("bf16", common::weights_bf16(len)),
        ("f32", common::weights_f32(len)),
        ("audio", common::audio_i16(len)),
        ("grid", common::grid_f32be(len)),
    ]
}

#[test]
fn a_copy_of_an_array_costs_little() {
    for (name, array) in [20_000, MIB / 2].into_iter().flat_map(arrays) {
        let twice = array.repeat(2);
        for level in SEARCHING_LEVELS {
            let size = |data, level| compress(data, Options::new().level(level)).len();
            // Repeats leave the first half to plain Huffman coding, so a recipe may still win.
            let most = size(&array, Level::HuffmanOnly) + array.len() / 20;
            let found = size(&twice, level);
            assert!(found <= most, "{name}, {} bytes, {level:?}: {found} > {most}", array.len());
        }
    }
}

#[test]
fn arrays_keep_their_recipes_and_noise_is_stored() {
    for (name, array) in [20_000, 300_000].into_iter().flat_map(arrays) {
        for level in SEARCHING_LEVELS {
            let expected = if name == "noise" { "stored" } else { "numbers" };
            let packed = compress(&array, Options::new().level(level));
            assert_eq!(models(&packed), [expected], "{name}, {level:?}");
        }
    }
}

#[test]
fn huffman_only_gives_plain_blocks_and_ignores_a_base() {
    let options = Options::new().level(Level::HuffmanOnly);
    for len in [1, 300, 100_000] {
        for (name, data) in common::every_kind(len).into_iter().chain(repetitive::every_kind(len)) {
            let packed = check(&data, Level::HuffmanOnly);
            assert!(matches!(models(&packed)[..], ["huffman" | "stored"]), "{name}, {len}");
            assert!(reference::decode(&packed).unwrap() == data, "{name}, {len}");
            assert!(compress_against(&data, &data, options) == packed, "{name}, {len}");
        }
    }
}
