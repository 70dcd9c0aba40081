//! When a gap is reported, and when it is not.

use super::victim::{Victim, Way};
use super::{assert_recovers, recover};
use crate::block_ranges;
use crate::common::{self, MIB, Rng};

#[test]
fn one_damaged_header_in_an_ordinary_file_leaves_no_doubt() {
    let data = [common::noise(MIB, 1), vec![3; MIB], common::text(MIB + 999, 1)].concat();
    let packed = huff::compress(&data);
    for (case, block) in block_ranges(&packed).into_iter().enumerate() {
        let flips = [0, 1, 3, 5, 8, 12].map(|byte| (block.start + byte, 1, Way::Flip));
        let wipes = [Way::Zero, Way::Scramble, Way::Drop].map(|way| (block.start, 14, way));
        for (at, len, way) in flips.into_iter().chain(wipes) {
            let mut victim = Victim::new(&packed);
            victim.hit(at, len, way, &mut Rng(1));
            let (_, report) = recover(&victim.damaged(), None, 1);
            assert!(
                report.gaps.is_empty() && report.guessed.is_empty(),
                "{at} {way:?}: {report:?}"
            );
            assert_recovers(&packed, &victim, &data, None, case);
        }
    }
}

#[test]
fn a_zeroed_sector_over_a_header_leaves_no_doubt() {
    let mut packed = huff::compress(&common::text(4 * MIB, 1));
    let header = block_ranges(&packed)[2].start;
    packed[header - 2000..][..4096].fill(0);
    let (out, report) = recover(&packed, None, 1);
    assert_eq!((out.len(), report.lost), (4 * MIB, vec![MIB..2 * MIB, 2 * MIB..3 * MIB]));
    assert!(report.gaps.is_empty());
}

#[test]
fn a_zeroed_seam_is_a_gap() {
    let second = common::text(3 * MIB, 2);
    for len in [50, 400_000, MIB - 1, MIB, MIB + 50, 2 * MIB] {
        let first = huff::compress(&common::text(len, 1));
        let mut joined = [first.clone(), huff::compress(&second)].concat();
        joined[first.len().saturating_sub(200)..first.len() + 200].fill(0);
        let (out, report) = recover(&joined, None, 1);
        assert!(matches!(report.gaps[..], [gap] if gap <= len), "{len}: {report:?}");
        assert!(out.ends_with(&second[MIB..]), "{len}");
    }
}

#[test]
fn a_splice_of_two_frames_is_a_gap() {
    let [first, second] = [1, 2].map(|seed| huff::compress(&common::text(4 * MIB, seed)));
    let (cut, blocks) = (block_ranges(&first)[2].start, block_ranges(&second));
    // At a block's edge, and from the middle of a block to that of one further on.
    for (end, start) in [(cut, blocks[2].start), (cut - 5000, blocks[2].start + 5000)] {
        let (out, report) = recover(&[&first[..end], &second[start..]].concat(), None, 1);
        assert_eq!((out.len(), report.gaps), (4 * MIB, vec![2 * MIB]));
    }
}
