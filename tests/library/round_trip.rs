use huff::{Input, Kernel, Level, Options};

use crate::common::{self, MIB, Rng};
use crate::recipes::decompress_with_base;
use crate::{compress, decompress, reference, setups};

/// Round-trips on every kernel, which must all write the same bytes, and returns those.
pub fn check(data: &[u8], level: Level) -> Vec<u8> {
    let expected = compress(data, Options::new().level(level));
    for kernel in Kernel::available() {
        let options = Options::new().level(level).kernel(kernel);
        assert!(compress(data, options) == expected, "{kernel} differs on {} bytes", data.len());
        assert!(
            decompress(&expected, options).unwrap() == data,
            "{kernel} fails on {} bytes",
            data.len()
        );
    }
    assert!(expected.len() <= data.len() + 18 + 14 * data.len().div_ceil(MIB));
    expected
}

fn check_both_levels(data: &[u8]) {
    let (default, best) = (check(data, Level::Default), check(data, Level::Best));
    assert!(best.len() <= default.len());
    assert!(
        reference::decode(&default).unwrap() == data && reference::decode(&best).unwrap() == data
    );
}

/// Symbol `i` occurs as often as Fibonacci number `i`, in rising order.
fn fibonacci(symbols: u8) -> Vec<u8> {
    let counts = std::iter::successors(Some((1, 1)), |&(a, b)| Some((b, a + b)));
    (0..symbols).zip(counts).flat_map(|(symbol, (count, _))| vec![symbol; count]).collect()
}

fn shuffled(mut data: Vec<u8>) -> Vec<u8> {
    let mut rng = Rng(1);
    (1..data.len()).rev().for_each(|i| data.swap(i, rng.below(i + 1)));
    data
}

#[test]
fn tiny_and_huge_alphabets() {
    check_both_levels(b"");
    check_both_levels(b"x");
    for len in [2, 300, 70_000, 300_001] {
        check_both_levels(&vec![b'x'; len]);
        check_both_levels(
            &common::noise(len, 1).iter().map(|byte| byte & 0x80).collect::<Vec<_>>(),
        );
        check_both_levels(&(0..len).map(|i| i as u8).collect::<Vec<_>>());
        check_both_levels(&common::noise(len, 2));
    }
}

#[test]
fn counts_that_force_the_length_limit() {
    for symbols in [14, 20, 27] {
        check_both_levels(&fibonacci(symbols));
        check_both_levels(&shuffled(fibonacci(symbols)));
    }
}

#[test]
fn long_stretches_of_only_the_longest_codes() {
    // The first stretch is too short for a table of its own, and the second is not.
    for rare_len in [700, 100_000] {
        let mut data = shuffled(fibonacci(26));
        let rare = common::noise(rare_len, 3).into_iter().map(|byte| byte | 0x80);
        data.splice(150_000..150_000, rare);
        check_both_levels(&data);
    }
}

#[test]
fn every_kind_of_data() {
    for len in [5_000, MIB + 77_777] {
        common::every_kind(len).iter().for_each(|(_, data)| check_both_levels(data));
    }
}

#[test]
fn two_uneven_letters_that_suit_pairs() {
    let letters = common::noise(300_000, 1).into_iter().map(|byte| u8::from(byte < 70));
    check_both_levels(&letters.collect::<Vec<_>>());
}

#[test]
fn edited_moved_and_grown_copies_of_a_base() {
    let base = common::weights_f32(MIB + 50_000);
    let mut edited = base.clone();
    edited.iter_mut().step_by(97).for_each(|byte| *byte ^= 1);
    let grown = [&common::text(777, 1)[..], &base, &common::text(777, 2)].concat();
    for data in [&edited[..], &base[1000..], &grown] {
        for level in [Level::Fast, Level::Default, Level::Best] {
            let input = Input::slice(data).base(&base[..]).options(Options::new().level(level));
            let packed = input.compress(Vec::new()).unwrap().0;
            assert_eq!(reference::decode(&packed).err(), Some("missing base"), "{level:?}");
            assert!(reference::decode_with_base(&packed, &base).unwrap() == data);
            assert!(decompress_with_base(&packed, &base, Options::new()).unwrap() == data);
        }
    }
}

#[test]
fn every_length_up_to_five_rows() {
    let inputs = [common::text(650, 1), common::audio_i16(650), common::timestamps_u64(650)];
    for len in 0..650 {
        inputs.iter().for_each(|data| check_both_levels(&data[..len]));
    }
}

#[test]
fn every_length_around_segments_and_the_start_of_lanes() {
    let inputs = [common::text(140_000, 1), common::weights_bf16(140_000)];
    for boundary in [8 << 10, 64 << 10, 72 << 10, 128 << 10] {
        for len in boundary - 129..=boundary + 129 {
            inputs.iter().for_each(|data| drop(check(&data[..len], Level::Default)));
        }
    }
}

#[test]
fn every_length_around_a_block() {
    let data = common::mixed(MIB + 130, 100_000);
    for len in MIB - 129..=MIB + 129 {
        assert!(huff::decompress(&huff::compress(&data[..len]), len).unwrap() == data[..len]);
    }
}

#[test]
fn random_patchworks() {
    let (mut rng, kinds) = (Rng(4), common::every_kind(200_000));
    for _ in 0..60 {
        let mut data = Vec::new();
        for _ in 0..1 + rng.below(8) {
            let (start, len) = (rng.below(1000), rng.below(190_000) >> rng.below(8));
            data.extend(&kinds[rng.below(kinds.len())].1[start..start + len]);
        }
        check_both_levels(&data);
    }
}

#[test]
fn threads_do_not_change_the_bytes() {
    let data = [common::mixed(7 * MIB, 300_000), common::weights_f32(2 * MIB + 5)].concat();
    let expected = huff::compress(&data);
    for options in setups() {
        assert!(compress(&data, options) == expected);
        assert!(decompress(&expected, options).unwrap() == data);
    }
}

#[test]
fn the_limit_is_exact() {
    let packed = huff::compress(&vec![0; 2 * MIB + 1]);
    assert_eq!(huff::decompress(&packed, 2 * MIB + 1).unwrap().len(), 2 * MIB + 1);
    assert!(matches!(huff::decompress(&packed, 2 * MIB), Err(huff::Error::TooLarge { .. })));
}
