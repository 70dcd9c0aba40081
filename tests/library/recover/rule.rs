//! The one rule, under random damage: every byte that is not reported as lost, guessed or past a
//! gap is right, and nothing is reported only if the file is intact.

use std::ops::Range;

use huff::{Error, Input};

use super::victim::{Victim, Way};
use super::{Report, flushed_against, try_recover};
use crate::common::{self, MIB, Rng, repetitive};
use crate::{block_ranges, flushed};

/// Each file is damaged this many times, since making it takes longer than recovering it.
const CASES_PER_FILE: u64 = 20;

#[derive(Default)]
struct Sample {
    packed: Vec<u8>,
    base: Option<Vec<u8>>,
    /// The original bytes of each block.
    parts: Vec<Vec<u8>>,
}

impl Sample {
    fn with_frame(mut self, parts: Vec<Vec<u8>>) -> Self {
        self.packed.extend(match &self.base {
            Some(base) => flushed_against(base, parts.iter().map(Vec::as_slice)),
            None => flushed(&parts),
        });
        self.parts.extend(parts);
        self
    }

    /// Where in `packed` a frame begins, be it an inner one, and where the last ends.
    fn seams(&self) -> Vec<usize> {
        let is_seam =
            |&at: &usize| at == self.packed.len() || self.packed[at..].starts_with(b"\x89HUF");
        (0..=self.packed.len()).filter(is_seam).collect()
    }
}

/// Up to `most` blocks, stored, coded or with repeats, and all of one length or not.
fn parts(most: usize, rng: &mut Rng) -> Vec<Vec<u8>> {
    let even = [None, None, Some(100), Some(512)][rng.below(4)];
    let count = 1 + rng.below(most);
    let part = |_| {
        let len = even.unwrap_or_else(|| 12 + (rng.below(1500) >> rng.below(4)));
        match rng.below(3) {
            0 => common::noise(len, rng.next()),
            1 => common::text(len, rng.next()),
            // The noise keeps a short part from being found in another.
            _ => [common::noise(8, rng.next()), repetitive::log(len - 8, rng.next())].concat(),
        }
    };
    (0..count).map(part).collect()
}

fn joined_frames(rng: &mut Rng) -> Sample {
    (0..2 + rng.below(5)).fold(Sample::default(), |sample, _| sample.with_frame(parts(4, rng)))
}

fn flushed_stream(rng: &mut Rng) -> Sample {
    Sample::default().with_frame(parts(40, rng))
}

/// One or two frames, each with a few changes from the base.
fn based_frames(rng: &mut Rng) -> Sample {
    let old = parts(30, rng);
    let sample = Sample { base: Some(old.concat()), ..Sample::default() };
    (0..1 + rng.below(2)).fold(sample, |sample, _| {
        let mut new = old.clone();
        new.iter_mut().for_each(|part| part[..4].copy_from_slice(&common::noise(4, rng.next())));
        sample.with_frame(new)
    })
}

/// An archive of huff files, cut into blocks anywhere.
fn nested_files(rng: &mut Rng) -> Sample {
    let member =
        |_| [common::noise(20 + rng.below(500), rng.next()), flushed(parts(8, rng))].concat();
    let archive: Vec<_> = (0..4).flat_map(member).collect();
    let parts = archive.chunks(500 + rng.below(4000)).map(<[u8]>::to_vec);
    Sample::default().with_frame(parts.collect())
}

/// Blocks as huff cuts them, which shrink about a thousand times.
fn full_blocks(rng: &mut Rng) -> Sample {
    let lens = std::iter::repeat_n(MIB, 5).chain([1000 + rng.below(MIB - 1000)]);
    let part = |len: usize| [common::noise(1000, rng.next()), vec![7; len - 1000]].concat();
    Sample::default().with_frame(lens.map(part).collect())
}

/// One to three hits, most of them at headers and seams.
fn damage(sample: &Sample, seams: &[usize], blocks: &[Range<usize>], rng: &mut Rng) -> Victim {
    let hit = |_| {
        let len = 1 + (rng.below(2000) >> rng.below(11));
        let at = match rng.below(4) {
            0 => (seams[rng.below(seams.len())] + 5).saturating_sub(rng.below(len + 18)),
            1 => blocks[rng.below(blocks.len())].start + rng.below(14),
            _ => rng.below(sample.packed.len()),
        };
        (at, len, Way::any(rng))
    };
    let mut hits: Vec<_> = (0..3).map(hit).collect();
    hits.truncate(1 + rng.below(3));
    hits.sort_by_key(|&(at, ..)| at);
    let mut victim = Victim::new(&sample.packed);
    for (at, len, way) in hits.into_iter().rev() {
        if let Some(last) = victim.bytes.len().checked_sub(1) {
            victim.hit(at.min(last), len, way, rng);
        }
    }
    victim
}

/// Nothing links frames, so nothing can show a drop from one seam to another, or zeros from one to
/// the end, which are padding.
fn may_lack_whole_frames(seams: &[usize], victim: &Victim) -> bool {
    let padding = victim.bytes.iter().rev().take_while(|&&(byte, _)| byte == 0).count();
    let kept = victim.bytes[..victim.bytes.len() - padding].iter().filter_map(|&(_, place)| place);
    let mut next = 0;
    kept.chain(seams.last().copied()).any(|place| {
        let start = std::mem::replace(&mut next, place + 1);
        let is_seam = |seam: &usize| seams.contains(seam);
        place > start + 13
            && seams
                .iter()
                .any(|seam| seam.abs_diff(start) < 19 && is_seam(&(seam + place - start)))
    })
}

fn assert_rule(data: &[u8], out: &[u8], report: &Report, case: &str) {
    let mut sure = report.gaps.first().map_or(out.len(), |&gap| gap);
    match report.lost.last() {
        // The length of a loss at the very end may rest on a total that cannot be checked.
        Some(last) if last.end == out.len() => sure = sure.min(last.start),
        _ => assert!(out.len() == data.len() || !report.gaps.is_empty(), "{case}: {report:?}"),
    }
    let mut expected = data.get(..sure).unwrap_or_else(|| panic!("{case}: {report:?}")).to_vec();
    for range in report.lost.iter().chain(&report.guessed) {
        let range = range.start.min(sure)..range.end.min(sure);
        expected[range.clone()].copy_from_slice(&out[range]);
    }
    assert!(out[..sure] == expected, "{case}: {report:?}");
    let is_zeros = |range: &Range<usize>| out[range.clone()].iter().fold(0, |a, b| a | b) == 0;
    assert!(report.lost.iter().all(is_zeros), "{case}: {report:?}");
    assert!(out.len() <= 4 * data.len() + 2 * MIB, "{case}: {report:?}");
}

/// Whether `part` is anywhere in the output, since past a gap it may have moved.
fn holds(out: &[u8], part: &[u8], offset: usize) -> bool {
    out.get(offset..).is_some_and(|rest| rest.starts_with(part))
        || out.windows(part.len()).any(|bytes| bytes[0] == part[0] && bytes == part)
}

/// Fails if more than `most_lost` in 10,000 untouched blocks are lost. Set `HUFF_SEEDS` to try
/// that many times more files.
fn check(name: &str, make: fn(&mut Rng) -> Sample, files: u64, most_lost: usize) {
    let factor = std::env::var("HUFF_SEEDS").map_or(1, |text| text.parse().unwrap());
    let (mut untouched, mut lost, mut doubted, mut excused) = (0, 0, 0, 0);
    for seed in 0..files * factor {
        let mut rng = Rng(seed);
        let sample = make(&mut rng);
        let (data, blocks) = (sample.parts.concat(), block_ranges(&sample.packed));
        let seams = sample.seams();
        for round in 0..CASES_PER_FILE {
            let case = format!("{name}, seed {seed}, round {round}");
            let victim = damage(&sample, &seams, &blocks, &mut rng);
            let damaged = victim.damaged();
            let (out, report) = match try_recover(&damaged, sample.base.as_deref(), 1) {
                Ok(recovered) => recovered,
                Err(Error::NotHuff { .. } | Error::NewerVersion { .. } | Error::Empty) => {
                    (Vec::new(), Report { gaps: vec![0], ..Report::default() })
                }
                Err(error) => panic!("{case}: {error}"),
            };
            let input = Input::slice(&damaged).base(sample.base.as_deref().unwrap_or_default());
            assert_eq!(report == Report::default(), input.verify(drop).is_ok(), "{case}");
            match may_lack_whole_frames(&seams, &victim) {
                true => excused += 1,
                false => assert_rule(&data, &out, &report, &case),
            }
            doubted += usize::from(report.gaps.iter().any(|&gap| gap < out.len()));
            let mut offset = 0;
            for (part, block) in sample.parts.iter().zip(&blocks) {
                if victim.is_untouched(block) {
                    untouched += 1;
                    lost += usize::from(!holds(&out, part, offset));
                }
                offset += part.len();
            }
        }
    }
    let cases = files * factor * CASES_PER_FILE;
    println!(
        "{name}: {cases} cases, {excused} excused, {doubted} with a gap, {lost} of {untouched} untouched blocks lost"
    );
    assert!(excused * 40 <= cases, "{excused} of {cases}");
    assert!(lost * 10_000 <= most_lost * untouched, "{lost} of {untouched}");
}

#[test]
fn the_rule_holds_for_joined_frames() {
    check("joined", joined_frames, 150, 2);
}

#[test]
fn the_rule_holds_for_flushed_streams() {
    check("flushed", flushed_stream, 100, 1);
}

#[test]
fn the_rule_holds_with_a_base() {
    check("based", based_frames, 50, 2);
}

#[test]
fn the_rule_holds_for_huff_files_inside_huff_files() {
    check("nested", nested_files, 100, 20);
}

#[test]
fn the_rule_holds_for_full_blocks() {
    check("full", full_blocks, 4, 0);
}
