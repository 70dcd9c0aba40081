//! Saving what is left of damaged files.

mod cost;
mod doubt;
mod rule;
mod victim;

use std::io::Write;
use std::ops::Range;

use huff::{Encoder, Error, Finding, Input, Options};

use crate::common::craft::{Frame, STORED};
use crate::common::{self, MIB, Rng, repetitive};
use crate::{block_ranges, flushed};
use victim::{Victim, Way};

#[derive(Debug, Default, PartialEq)]
struct Report {
    lost: Vec<Range<usize>>,
    guessed: Vec<Range<usize>>,
    gaps: Vec<usize>,
    faults: usize,
}

/// One frame with a block for each part, against `base`.
fn flushed_against<'a>(base: &[u8], parts: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new()).base(base.to_vec());
    for part in parts {
        encoder.write_all(part).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

fn recover(damaged: &[u8], base: Option<&[u8]>, threads: usize) -> (Vec<u8>, Report) {
    try_recover(damaged, base, threads).unwrap()
}

fn try_recover(
    damaged: &[u8],
    base: Option<&[u8]>,
    threads: usize,
) -> Result<(Vec<u8>, Report), Error> {
    let (mut report, range) =
        (Report::default(), |range: Range<u64>| range.start as usize..range.end as usize);
    let input = Input::slice(damaged).options(Options::new().threads(threads));
    let input = if let Some(base) = base { input.base(base) } else { input };
    let note = |finding| match finding {
        Finding::Lost(lost) => report.lost.push(range(lost)),
        Finding::Guessed(guessed) => report.guessed.push(range(guessed)),
        Finding::Gap(offset) => report.gaps.push(offset as usize),
        _ => report.faults += 1,
    };
    let (out, _) = input.recover(Vec::new(), note)?;
    Ok((out, report))
}

/// Every untouched block must be in place. Every other byte must be reported lost and be zero,
/// or else be right, as where only a header's own check was hit.
fn assert_recovers(packed: &[u8], victim: &Victim, data: &[u8], base: Option<&[u8]>, case: usize) {
    let (out, report) = recover(&victim.damaged(), base, 1 + case % 3);
    let blocks =
        huff::Blocks::new(std::io::Cursor::new(packed)).map(|block| block.unwrap().original());
    for (original, compressed) in blocks.zip(block_ranges(packed)) {
        let original = original.start as usize..original.end as usize;
        let is_lost = original.end > out.len()
            || report.lost.iter().any(|lost| lost.contains(&original.start));
        assert!(
            !is_lost || !victim.is_untouched(&compressed),
            "case {case}: {original:?} in {report:?}"
        );
        match out.get(original.clone()) {
            Some(bytes) if is_lost => assert!(bytes.iter().all(|&byte| byte == 0), "case {case}"),
            Some(bytes) => {
                assert!(*bytes == data[original.clone()], "case {case}: {original:?} in {report:?}")
            }
            None => assert!(report.gaps.contains(&out.len()), "case {case}: {report:?}"),
        }
    }
    assert!(out.len() <= data.len(), "case {case}: {report:?}");
}

/// Hits headers as often as anything else, and sometimes the start or the end.
fn damage(packed: &[u8], hits: usize, longest: usize, rng: &mut Rng) -> Victim {
    let (mut victim, blocks) = (Victim::new(packed), block_ranges(packed));
    let place = |_| match rng.below(12) {
        0 => 0,
        1..6 => blocks[rng.below(blocks.len())].start + rng.below(14),
        _ => rng.below(packed.len()),
    };
    let mut places: Vec<_> = (0..hits).map(place).collect();
    places.sort_unstable();
    for at in places.into_iter().rev() {
        let (len, way) = (1 + (rng.below(longest) >> rng.below(12)), Way::any(rng));
        victim.hit(at.min(victim.bytes.len() - 1), len, way, rng);
    }
    if rng.below(6) == 0 {
        victim.bytes.truncate(victim.bytes.len() - rng.below(longest));
    }
    victim
}

#[test]
fn exactly_the_blocks_that_were_touched_are_lost_from_flushed_streams() {
    let (mut rng, kinds) = (Rng(1), [common::mixed(60_000, 2500), repetitive::log(60_000, 1)]);
    for case in 0..1800 {
        let data = &kinds[case / 1500];
        let mut rest = &data[..];
        let packed = flushed(std::iter::from_fn(|| {
            rest.split_off(..rest.len().min(100 + rng.below(3000))).filter(|part| !part.is_empty())
        }));
        let victim = damage(&packed, 1 + rng.below(6), 3000.min(packed.len() / 8), &mut rng);
        assert_recovers(&packed, &victim, data, None, case);
    }
}

/// The search from an earlier hit finds the header where it overlaps the block before, and goes on.
#[test]
fn a_header_is_whole_if_the_block_before_ends_in_its_dropped_byte() {
    let part = |seed| [common::noise(500, seed), vec![STORED]].concat();
    let parts: Vec<_> = (0..10).map(part).collect();
    let packed = flushed(&parts);
    let (mut victim, blocks) = (Victim::new(&packed), block_ranges(&packed));
    victim.hit(blocks[7].start, 14, Way::Scramble, &mut Rng(1));
    victim.hit(blocks[4].start, 1, Way::Drop, &mut Rng(1));
    victim.hit(blocks[1].start, 14, Way::Scramble, &mut Rng(1));
    assert_recovers(&packed, &victim, &parts.concat(), None, 0);
}

#[test]
fn exactly_the_blocks_that_were_touched_are_lost_from_full_blocks() {
    let kinds = [
        common::noise(MIB, 1),
        vec![0; 2 * MIB],
        common::genome(MIB),
        common::timestamps_u64(3 * MIB),
        repetitive::log(MIB, 1),
        vec![9; MIB + 50],
    ];
    let (mut rng, data) = (Rng(2), kinds.concat());
    // The base helps every second block.
    let mut base = data.clone();
    base.chunks_mut(MIB).step_by(2).for_each(|block| block.fill(1));
    base.iter_mut().step_by(97).for_each(|byte| *byte ^= 1);
    for base in [None, Some(&base[..])] {
        let (input, mut packed) = (Input::slice(&data), Vec::new());
        if let Some(base) = base { input.base(base) } else { input }
            .compress_into(&mut packed)
            .unwrap();
        for case in 0..30 {
            let victim = damage(&packed, 1 + rng.below(4), 300_000, &mut rng);
            assert_recovers(&packed, &victim, &data, base, case);
        }
    }
}

#[test]
fn joined_frames_keep_their_offsets_or_say_that_they_may_not() {
    let (mut rng, data) = (Rng(3), common::text(30_000, 1));
    let packed: Vec<_> =
        data.chunks(10_000).flat_map(|frame| flushed(frame.chunks(1000))).collect();
    let mut doubtful = 0;
    for case in 0..500 {
        let victim = damage(&packed, 1, 1500, &mut rng);
        let (out, report) = recover(&victim.damaged(), None, 1);
        match report.gaps.first().filter(|&&gap| gap < out.len()) {
            None => assert_recovers(&packed, &victim, &data, None, case),
            Some(_) => {
                doubtful += 1;
                let kept = out.chunks(1000).filter(|block| block[0] != 0).count();
                assert!(
                    kept >= block_ranges(&packed)
                        .iter()
                        .filter(|block| victim.is_untouched(block))
                        .count(),
                    "case {case}"
                );
            }
        }
    }
    // Where more than one field of a short block's header is gone, a seam may be too.
    assert!((1..200).contains(&doubtful), "{doubtful}");
}

#[test]
fn a_huff_file_inside_another_is_not_taken_for_it() {
    let text = common::text(3 * MIB, 1);
    let inner_files = [
        huff::compress(&text),
        flushed(text.chunks(20_000)),
        huff::compress(&text[..50_000]).repeat(60),
        huff::compress(&common::noise(2 * MIB, 1)),
    ];
    for (case, inner) in inner_files.into_iter().enumerate() {
        for data in
            [inner.clone(), [common::text(300_000, 2), inner, common::text(MIB, 3)].concat()]
        {
            let packed = huff::compress(&data);
            let blocks = block_ranges(&packed);
            for hit in (0..blocks.len()).map(|index| index..index + 1).chain(std::iter::once(0..2))
            {
                let mut victim = Victim::new(&packed);
                blocks[hit]
                    .iter()
                    .for_each(|block| victim.hit(block.start, 14, Way::Zero, &mut Rng(1)));
                assert_recovers(&packed, &victim, &data, None, case);
            }
        }
    }
}

#[test]
fn a_false_offset_does_not_make_a_huge_output() {
    for offset in [3u64 << 30, 1 << 40] {
        let mut frame = Frame::new().block(STORED, b"first", &[], b"first");
        for offset in [offset, offset + 4] {
            let checksum = crc32fast::hash(&[&offset.to_le_bytes()[..], b"late"].concat());
            frame = frame.raw(STORED, [4, 4], checksum, b"late");
        }
        let mut packed = frame.end();
        packed.truncate(packed.len() - 13);
        packed[6] ^= 1;
        for filler in [0, MIB] {
            packed.splice(24..24, vec![0x55; filler]);
            let (out, report) = recover(&packed, None, 1);
            assert!(out.len() < 100 && !report.gaps.is_empty());
        }
    }
}

#[test]
fn what_is_intact_gives_no_finding_and_what_is_foreign_an_error() {
    let data = common::mixed(2 * MIB, 90_000);
    assert!(recover(&huff::compress(&data), None, 2) == (data.clone(), Report::default()));
    for foreign in [data, common::timestamps_u64(MIB), [0xE0, 0, 0, 8, 0, 0, 8].repeat(300_000)] {
        let result = Input::slice(&foreign).recover(Vec::new(), |finding| panic!("{finding}"));
        assert!(matches!(result, Err(Error::NotHuff { .. })));
    }
}

#[test]
fn a_flushed_stream_with_a_base_is_placed_by_its_end_marker() {
    let (data, base) = (common::noise(20_000, 1), common::noise(20_000, 1));
    let packed = flushed_against(&base, data.chunks(1700));
    let mut victim = Victim::new(&packed);
    victim.hit(block_ranges(&packed)[3].start, 50, Way::Scramble, &mut Rng(1));
    assert_recovers(&packed, &victim, &data, Some(&base), 0);
    let result = Input::slice(&victim.damaged()).recover(Vec::new(), drop);
    assert!(matches!(result, Err(Error::MissingBase)));
}

#[test]
fn with_a_base_the_blocks_between_two_hits_are_found() {
    let (mut rng, data) = (Rng(4), common::noise(60_000, 1));
    let mut rest = &data[..];
    let uneven = std::iter::from_fn(|| {
        rest.split_off(..rest.len().min(500 + rng.below(1000))).filter(|part| !part.is_empty())
    });
    for packed in [flushed_against(&data, data.chunks(1000)), flushed_against(&data, uneven)] {
        let (mut victim, blocks) = (Victim::new(&packed), block_ranges(&packed));
        for block in [5, 6, 40] {
            victim.hit(blocks[block].start, 14, Way::Zero, &mut Rng(1));
        }
        assert_recovers(&packed, &victim, &data, Some(&data), 0);
    }
}

#[test]
fn with_a_base_a_damaged_payload_after_a_damaged_header_costs_only_itself() {
    let base = common::noise(9 * MIB, 1);
    let (mut data, mut packed) = (base.clone(), Vec::new());
    data.iter_mut().step_by(3001).for_each(|byte| *byte ^= 1);
    Input::slice(&data).base(&base).compress_into(&mut packed).unwrap();
    let (mut victim, blocks) = (Victim::new(&packed), block_ranges(&packed));
    for at in [blocks[1].start + 8, blocks[2].end - 3, blocks[6].start + 8] {
        victim.hit(at, 1, Way::Flip, &mut Rng(1));
    }
    assert_recovers(&packed, &victim, &data, Some(&base), 0);
}

#[test]
fn an_inner_file_that_needs_a_base_does_not_end_the_recovery() {
    let inner = common::noise(3000, 1);
    let inner = flushed_against(&inner, inner.chunks(1000));
    let (first, second) = (common::noise(500, 2), [inner, common::noise(5000, 3)].concat());
    let mut packed = Frame::new()
        .block(STORED, &first, &[], &first)
        .raw(STORED, [second.len(); 2], 0, &second)
        .end();
    packed.truncate(packed.len() - 1000);
    let (out, report) = recover(&packed, None, 1);
    assert!(out.starts_with(&first) && !report.gaps.is_empty());
}
