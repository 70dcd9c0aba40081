//! Saving what is left of damaged files.

use std::io::Write;
use std::ops::Range;

use huff::{Encoder, Error, Finding, Input, Options};

use crate::common::craft::{Frame, STORED};
use crate::common::{self, MIB, Rng};
use crate::{block_ranges, flushed};

#[derive(Debug, Default, PartialEq)]
struct Report {
    lost: Vec<Range<usize>>,
    guessed: Vec<Range<usize>>,
    gaps: Vec<usize>,
}

fn recover(damaged: &[u8], base: Option<&[u8]>, threads: usize) -> (Vec<u8>, Report) {
    let (mut report, range) =
        (Report::default(), |range: Range<u64>| range.start as usize..range.end as usize);
    let input = Input::slice(damaged).options(Options::new().threads(threads));
    let input = if let Some(base) = base { input.base(base) } else { input };
    let note = |finding| match finding {
        Finding::Lost(lost) => report.lost.push(range(lost)),
        Finding::Guessed(guessed) => report.guessed.push(range(guessed)),
        Finding::Gap(offset) => report.gaps.push(offset as usize),
        _ => {}
    };
    (input.recover(Vec::new(), note).unwrap().0, report)
}

/// A file that is being damaged, and for each of its bytes the place that it had.
struct Victim {
    bytes: Vec<(u8, Option<usize>)>,
}

impl Victim {
    fn new(packed: &[u8]) -> Self {
        Self {
            bytes: packed.iter().enumerate().map(|(place, &byte)| (byte, Some(place))).collect(),
        }
    }

    fn hit(&mut self, at: usize, len: usize, way: usize, rng: &mut Rng) {
        let span = at..self.bytes.len().min(at + len);
        let noise = common::noise(len, rng.next());
        match way {
            0 => self.bytes[at] = (self.bytes[at].0 ^ 1 << rng.below(8), None),
            1 => self.bytes[span]
                .iter_mut()
                .filter(|byte| byte.0 != 0)
                .for_each(|byte| *byte = (0, None)),
            2 => self.bytes[span]
                .iter_mut()
                .zip(noise)
                .filter(|(byte, new)| byte.0 != *new)
                .for_each(|(byte, new)| *byte = (new, None)),
            3 => drop(self.bytes.drain(span)),
            _ => drop(self.bytes.splice(at..at, noise.into_iter().map(|byte| (byte, None)))),
        }
    }

    fn is_untouched(&self, range: &Range<usize>) -> bool {
        let start = self.bytes.iter().position(|&(_, place)| place == Some(range.start));
        let places = start.and_then(|start| self.bytes.get(start..start + range.len()));
        places.is_some_and(|places| {
            places.iter().map(|&(_, place)| place).eq(range.clone().map(Some))
        })
    }

    fn damaged(&self) -> Vec<u8> {
        self.bytes.iter().map(|&(byte, _)| byte).collect()
    }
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
        let (len, way) = (1 + (rng.below(longest) >> rng.below(12)), rng.below(5));
        victim.hit(at.min(victim.bytes.len() - 1), len, way, rng);
    }
    if rng.below(6) == 0 {
        victim.bytes.truncate(victim.bytes.len() - rng.below(longest));
    }
    victim
}

#[test]
fn exactly_the_blocks_that_were_touched_are_lost_from_flushed_streams() {
    let (mut rng, data) = (Rng(1), common::mixed(60_000, 2500));
    for case in 0..1500 {
        let mut rest = &data[..];
        let packed = flushed(std::iter::from_fn(|| {
            rest.split_off(..rest.len().min(100 + rng.below(3000))).filter(|part| !part.is_empty())
        }));
        let victim = damage(&packed, 1 + rng.below(6), 3000, &mut rng);
        assert_recovers(&packed, &victim, &data, None, case);
    }
}

#[test]
fn exactly_the_blocks_that_were_touched_are_lost_from_full_blocks() {
    let kinds = [
        common::noise(MIB, 1),
        vec![0; 2 * MIB],
        common::genome(MIB),
        common::timestamps_u64(3 * MIB),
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
    assert!((1..50).contains(&doubtful), "{doubtful}");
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
                blocks[hit].iter().for_each(|block| victim.hit(block.start, 14, 1, &mut Rng(1)));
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
        let (out, report) = recover(&packed, None, 1);
        assert!(out.len() < 100 && !report.gaps.is_empty());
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
    let mut encoder = Encoder::new(Vec::new()).base(base.clone());
    data.chunks(1700)
        .for_each(|part| encoder.write_all(part).and_then(|()| encoder.flush()).unwrap());
    let packed = encoder.finish().unwrap();
    let mut victim = Victim::new(&packed);
    victim.hit(block_ranges(&packed)[3].start, 50, 2, &mut Rng(1));
    assert_recovers(&packed, &victim, &data, Some(&base), 0);
    let result = Input::slice(&victim.damaged()).recover(Vec::new(), drop);
    assert!(matches!(result, Err(Error::MissingBase)));
}
