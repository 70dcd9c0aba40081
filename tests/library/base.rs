//! Compressing against a base.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use huff::{Decoder, Encoder, Error, Input, Level, Options, ReadAt};

use crate::common::{self, MIB, Rng};
use crate::{Shared, block_ranges, setups};

const LEN: usize = 3 * MIB + 1000;

/// `old` after a training step, in which one weight in fifty moves a little.
fn stepped(old: &[u8]) -> Vec<u8> {
    let (mut rng, mut new) = (Rng(1), old.to_vec());
    for weight in new.as_chunks_mut().0.iter_mut().filter(|_| rng.below(50) == 0) {
        *weight = u16::from_le_bytes(*weight).wrapping_add(1).to_le_bytes();
    }
    new
}

fn compress(data: &[u8], base: &[u8], options: Options) -> Vec<u8> {
    let packed = Input::slice(data).base(base).options(options).compress(Vec::new()).unwrap().0;
    let back = Input::slice(&packed).base(base).options(options).decompress(Vec::new()).unwrap().0;
    assert!(back == data);
    packed
}

#[test]
fn only_the_changes_are_stored_whatever_the_kernel_threads_or_source() {
    let old = common::weights_bf16(LEN);
    let new = stepped(&old);
    let expected = compress(&new, &old, Options::new());
    assert!(expected.len() < LEN / 80, "{}", expected.len());
    for options in setups() {
        assert!(compress(&new, &old, options) == expected);
        assert!(
            Input::reader(&new[..]).base(&old).options(options).compress(Vec::new()).unwrap().0
                == expected
        );
    }
    let mut encoder = Encoder::new(Vec::new()).base(old.clone());
    encoder.write_all(&new).unwrap();
    assert!(encoder.finish().unwrap() == expected);
}

#[test]
fn the_shift_is_found() {
    let old = common::weights_bf16(6 * MIB);
    let new = stepped(&old[..2 * MIB]);
    let cases = [1, 7, 6022, 64 << 10].map(|shift| (Level::Default, shift));
    for (level, shift) in cases.into_iter().chain([(Level::Fast, 999), (Level::Best, 4 * MIB)]) {
        let (header, options) = (vec![b' '; shift], Options::new().level(level));
        let longer_base = compress(&new, &[&header, &old[..]].concat(), options);
        let longer_file = compress(&[&header, &new[..]].concat(), &old, options);
        assert!(longer_base.len().max(longer_file.len()) < new.len() / 60, "{level:?}, {shift}");
    }
}

#[test]
fn a_copy_and_a_useless_base_cost_next_to_nothing() {
    for (name, data) in common::every_kind(2 * MIB) {
        assert!(compress(&data, &data, Options::new()).len() < 200, "{name}");
        let alone = huff::compress(&data).len();
        for useless in [vec![], vec![0; 5], common::noise(3 * MIB, 9), common::text(MIB, 9)] {
            assert!(compress(&data, &useless, Options::new()).len() <= alone + 64, "{name}");
        }
    }
}

#[test]
fn a_block_that_the_base_does_not_reach_needs_none() {
    let old = common::weights_bf16(LEN);
    let packed = compress(&old, &old[..MIB], Options::new());
    let needs = huff::Blocks::new(Cursor::new(&packed)).map(|block| block.unwrap().needs_base());
    assert_eq!(needs.collect::<Vec<_>>(), [true, false, false, false]);
    assert!(
        Input::slice(&packed).decompress_range(MIB as u64.., Vec::new()).unwrap().0 == old[MIB..]
    );
    assert!(matches!(huff::decompress(&packed, LEN), Err(Error::MissingBase)));
}

#[test]
fn a_wrong_base_is_told_from_damage_before_its_block_is_written() {
    let old = common::weights_bf16(LEN);
    let new = stepped(&old);
    let (packed, mut changed) = (compress(&new, &old, Options::new()), old.clone());
    changed[MIB + 5] ^= 1;
    for (base, options) in [&changed[..], &old[..MIB + 9]].into_iter().zip(setups()) {
        let out = Shared::default();
        let result = Input::slice(&packed).base(base).options(options).decompress(out.clone());
        assert!(matches!(result, Err(Error::WrongBase { range, .. }) if range.start == MIB as u64));
        assert!(out.bytes() == new[..MIB]);
    }
    let payload = block_ranges(&packed)[1].start + 14;
    for bit in 0..8 * 40 {
        let mut damaged = packed.clone();
        damaged[payload + bit / 8] ^= 1 << (bit % 8);
        let result = Input::slice(&damaged).base(&old).decompress_range(MIB as u64.., io::sink());
        assert!(matches!(result, Err(Error::DamagedBlock { .. })), "bit {bit}: {result:?}");
    }
}

#[test]
fn a_decoder_seeks_with_a_base() {
    let old = common::weights_bf16(LEN);
    let new = stepped(&old);
    let mut decoder = Decoder::new(Cursor::new(compress(&new, &old, Options::new()))).base(old);
    for start in [3 * MIB, MIB - 5, 0] {
        let mut part = [0; 100];
        decoder
            .seek(SeekFrom::Start(start as u64))
            .and_then(|_| decoder.read_exact(&mut part))
            .unwrap();
        assert_eq!(part, new[start..][..100]);
    }
}

#[test]
fn a_base_that_cannot_be_read_is_named_as_the_cause() {
    struct Broken;
    impl ReadAt for Broken {
        fn read_at(&self, _: &mut [u8], _: u64) -> io::Result<usize> {
            Err(io::Error::other("bad sector"))
        }
    }
    let data = common::weights_bf16(5000);
    let packed = compress(&data, &data, Options::new());
    assert!(matches!(
        Input::slice(&data).base(Broken).compress(Vec::new()),
        Err(Error::ReadBase(_))
    ));
    assert!(matches!(
        Input::slice(&packed).base(Broken).decompress(Vec::new()),
        Err(Error::ReadBase(_))
    ));
}
