//! Accidents: cut files, flipped bits, and blocks out of place.

use std::io::{Cursor, Read};
use std::sync::mpsc::channel;

use huff::{Error, Kernel, Options};

use crate::common::craft::{Coded, Frame, coded_kinds};
use crate::common::craft_recipe::samples::{sample_base, samples, samples_with_base};
use crate::common::craft_repeats::samples as flagged;
use crate::common::{self, MIB, Rng, repetitive};
use crate::recipes::{decompress_with_base, kernels};
use crate::{
    SEARCHING_LEVELS, block_ranges, compress, compress_against, decompress, failed_stream, flushed,
    models, reference, setups,
};

fn flipped(packed: &[u8], bit: usize) -> Vec<u8> {
    let mut damaged = packed.to_vec();
    damaged[bit / 8] ^= 1 << (bit % 8);
    damaged
}

fn assert_every_cut_and_flip_fails(packed: &[u8], options: Options) {
    assert!(decompress(packed, options).is_ok());
    for len in 1..packed.len() {
        assert!(
            matches!(decompress(&packed[..len], options), Err(Error::Truncated { .. })),
            "cut at {len}"
        );
    }
    for bit in 0..8 * packed.len() {
        assert!(decompress(&flipped(packed, bit), options).is_err(), "bit {bit} with {options:?}");
    }
}

#[test]
fn every_cut_and_flip_of_every_block_kind_fails() {
    for kind in coded_kinds() {
        for has_lanes in [false, true] {
            let packed = Frame::new().coded(&Coded::sample(kind, has_lanes)).end();
            Kernel::available().for_each(|kernel| {
                assert_every_cut_and_flip_fails(&packed, Options::new().kernel(kernel))
            });
        }
    }
}

#[test]
fn every_cut_and_flip_of_every_recipe_step_fails() {
    for block in samples().into_iter().flat_map(|sample| sample.blocks) {
        let packed = block.payload().file();
        kernels().for_each(|options| assert_every_cut_and_flip_fails(&packed, options));
    }
}

#[test]
fn no_flip_is_blamed_on_the_base() {
    let base = sample_base();
    for sample in samples_with_base() {
        let packed = sample.file();
        assert!(decompress_with_base(&packed, &base, Options::new()).is_ok());
        for bit in 0..8 * packed.len() {
            let result = decompress_with_base(&flipped(&packed, bit), &base, Options::new());
            let is_damage = !matches!(result, Ok(_) | Err(Error::WrongBase { .. }));
            assert!(is_damage, "bit {bit} of {}", sample.name);
        }
    }
}

#[test]
fn every_cut_and_flip_of_what_the_encoder_writes_fails() {
    let inputs = common::every_kind(700).into_iter().map(|(_, data)| data).chain([
        vec![],
        vec![1],
        repetitive::log(700, 1),
    ]);
    for packed in inputs.map(|data| huff::compress(&data)) {
        assert_every_cut_and_flip_fails(&packed, Options::new());
        assert!(
            (0..8 * packed.len()).all(|bit| reference::decode(&flipped(&packed, bit)).is_err())
        );
    }
}

#[test]
fn every_flip_in_a_flagged_block_is_damage() {
    let (base, text) = (repetitive::log(3000, 1), repetitive::log(3000, 2));
    let edited = [&base[..700], &text[..200], &base[900..2000], &base[2100..]].concat();
    let mut files = Vec::new();
    for options in SEARCHING_LEVELS.map(|level| Options::new().level(level)) {
        for packed in [compress(&text, options), compress_against(&edited, &base, options)] {
            assert_eq!(models(&packed), ["repeats"]);
            files.push((packed, base.clone()));
        }
    }
    let table = compress(&common::tables::csv(3000, 1), Options::new().level(huff::Level::Best));
    assert_eq!(models(&table), ["table"]);
    files.push((table, Vec::new()));
    let crafted = flagged::without_base().into_iter().chain(flagged::with_base());
    let short = crafted.filter(|sample| sample.data().len() < 20_000);
    files.extend(short.map(|sample| (sample.file(), sample_base())));

    for (case, (packed, base)) in files.iter().enumerate() {
        assert!(decompress_with_base(packed, base, Options::new()).is_ok());
        let bits =
            block_ranges(packed).into_iter().flat_map(|block| 8 * block.start..8 * block.end);
        for (bit, options) in bits.zip(kernels().collect::<Vec<_>>().into_iter().cycle()) {
            let result = decompress_with_base(&flipped(packed, bit), base, options.threads(1));
            assert!(
                matches!(result, Err(Error::DamagedBlock { .. } | Error::DamagedHeader { .. })),
                "case {case}, bit {bit}: {:?}",
                result.err()
            );
        }
    }
}

/// The stream must fail alike in every setup, having written only whole, true blocks.
fn assert_fails_everywhere(damaged: &[u8], data: &[u8], block_len: usize) {
    let (expected, expected_out) = failed_stream(damaged, Options::new());
    assert!(
        data.starts_with(&expected_out)
            && (expected_out.len() % block_len == 0 || expected_out == data)
    );
    for options in setups() {
        let (error, out) = failed_stream(damaged, options);
        assert_eq!(error.to_string(), expected.to_string());
        assert!(out == expected_out);
        assert_eq!(decompress(damaged, options).unwrap_err().to_string(), expected.to_string());
        let mut read = Vec::new();
        let error =
            huff::Decoder::with_options(damaged, options).read_to_end(&mut read).unwrap_err();
        assert!(error.to_string() == expected.to_string() && read == expected_out);
    }
}

#[test]
fn every_cut_and_flip_fails_at_every_thread_count() {
    let parts = [
        common::text(90, 1),
        vec![7; 90],
        common::noise(90, 2),
        common::genome(90),
        common::noise(18, 3).repeat(5),
    ];
    let (packed, data) = (flushed(&parts), parts.concat());
    (0..packed.len()).for_each(|len| assert_fails_everywhere(&packed[..len], &data, 90));
    (0..8 * packed.len())
        .for_each(|bit| assert_fails_everywhere(&flipped(&packed, bit), &data, 90));
}

#[test]
fn a_sample_of_damage_to_a_large_file_fails() {
    let data = [
        common::mixed(MIB, 50_000),
        repetitive::prose(MIB, 1),
        common::audio_i16(MIB),
        common::weights_f32(MIB / 2),
    ]
    .concat();
    let (packed, mut rng) = (huff::compress(&data), Rng(1));
    let blocks = block_ranges(&packed);
    for _ in 0..10 {
        assert_fails_everywhere(&packed[..rng.below(packed.len())], &data, MIB);
        // Anywhere, in the layout, and in the lanes' state.
        let block = &blocks[rng.below(blocks.len())];
        for byte in
            [rng.below(packed.len()), block.start + rng.below(200), block.end - 1 - rng.below(600)]
        {
            assert_fails_everywhere(&flipped(&packed, 8 * byte + rng.below(8)), &data, MIB);
        }
    }
}

#[test]
fn blocks_out_of_place_fail() {
    // Equal blocks are the hard case, since only their place tells them apart.
    for seeds in [[1, 2, 3, 4], [1; 4]] {
        let parts = seeds.map(|seed| common::text(1000, seed));
        let (packed, data) = (flushed(&parts), parts.concat());
        let blocks = block_ranges(&packed);
        let rebuilt = |order: &[usize]| {
            let body = order.iter().flat_map(|&index| &packed[blocks[index].clone()]);
            packed[..blocks[0].start]
                .iter()
                .chain(body)
                .chain(&packed[blocks[3].end..])
                .copied()
                .collect::<Vec<_>>()
        };
        assert_eq!(rebuilt(&[0, 1, 2, 3]), packed);
        let orders: [&[usize]; 8] = [
            &[],
            &[1, 2, 3],
            &[0, 2, 3],
            &[0, 1, 2],
            &[0, 1, 1, 2, 3],
            &[0, 1, 2, 3, 3],
            &[0, 2, 1, 3],
            &[1, 0, 2, 3],
        ];
        orders.iter().for_each(|order| assert_fails_everywhere(&rebuilt(order), &data, 1000));
    }
}

#[test]
fn a_block_from_another_file_fails_before_it_is_written() {
    let [ours, theirs] = [0, 10].map(|seed| [1, 2, 3].map(|part| common::text(1000, seed + part)));
    let (packed, other) = (flushed(&ours), flushed(&theirs));
    for (index, (place, foreign)) in
        block_ranges(&packed).into_iter().zip(block_ranges(&other)).enumerate()
    {
        let spliced = [&packed[..place.start], &other[foreign], &packed[place.end..]].concat();
        // With the first block replaced, this is the other file, damaged from its second on.
        let data = if index == 0 { &theirs } else { &ours };
        assert_fails_everywhere(&spliced, &data.concat(), 1000);
    }
}

#[test]
fn verifying_names_each_damaged_block_and_ranges_save_the_rest() {
    let parts = [1, 2, 3, 4].map(|seed| common::text(1000, seed));
    let mut packed = [flushed(&parts[..2]), flushed(&parts[2..])].concat();
    let blocks = block_ranges(&packed);
    [0, 2].into_iter().for_each(|index| packed[blocks[index].end - 9] ^= 1);
    for options in setups() {
        let (sender, reports) = channel();
        assert!(
            huff::verify(Cursor::new(packed.clone()), options, move |error| sender
                .send(error)
                .unwrap())
            .is_err()
        );
        let lost = |error| {
            if let Error::DamagedBlock { range, .. } = error { range } else { panic!("{error}") }
        };
        assert_eq!(reports.try_iter().map(lost).collect::<Vec<_>>(), [0..1000, 2000..3000]);

        let part =
            |range| huff::decompress_range(Cursor::new(packed.clone()), Vec::new(), range, options);
        assert_eq!(part(1000..2000).unwrap(), parts[1]);
        assert_eq!(part(3000..9000).unwrap(), parts[3]);
        assert_eq!(lost(part(1000..2001).unwrap_err()), 2000..3000);
    }
}

#[test]
fn the_first_of_two_faults_counts_and_leaves_nothing_unverified() {
    let parts = [1, 2, 3].map(|seed| common::text(1000, seed));
    let packed = flushed(&parts);
    let damaged = flipped(&packed, 8 * (block_ranges(&packed)[1].end - 9));
    let cut = &damaged[..damaged.len() - 20];
    assert_fails_everywhere(cut, &parts.concat(), 1000);
    let mut out = [0; 3000];
    let error = huff::decompress_to_slice(cut, &mut out, Options::new()).unwrap_err();
    assert!(matches!(error, Error::DamagedBlock { .. }));
    assert!(out[..1000] == parts[0] && out[1000..] == [0; 2000]);
}
