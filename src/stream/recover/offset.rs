//! The offsets that a block may have after a break.

use crc32fast::Hasher;

use super::run::{BLOCK, Block, Break};
use crate::frame::sizes_of;

/// How many lost blocks are foreseen. A damaged block implies one of 2^32 offsets at random.
const MOST_FORESEEN: u64 = 64;
/// How far past a break a guess may lie. One damaged block in 16,000 implies such an offset.
const NEAR: u64 = BLOCK / 4;

/// The offsets from which a loss may count: those at the breaks, and that of a new frame.
fn starts(breaks: &[Break]) -> impl Iterator<Item = u64> {
    breaks.iter().map(|at| at.chain.len).chain([0])
}

fn distance(offset: u64, breaks: &[Break]) -> u64 {
    starts(breaks).filter_map(|start| offset.checked_sub(start)).fold(offset, u64::min)
}

pub(super) fn is_near(offset: u64, breaks: &[Break]) -> bool {
    distance(offset, breaks) < NEAR
}

pub(super) fn all_near(breaks: &[Break]) -> impl Iterator<Item = u64> {
    (1..NEAR).flat_map(|lost| starts(breaks).map(move |start| start + lost))
}

/// Where `block` is if the header that failed still has its size, or if the lost blocks were
/// full or as long as this one. The likeliest come first.
pub(super) fn foreseen(block: Block, breaks: &[Break]) -> impl Iterator<Item = u64> {
    let stated = breaks.iter().map(|at| at.chain.len + sizes_of(&at.remains).0.min(BLOCK));
    let len = block.summary.original_len as u64;
    let losses = (0..=MOST_FORESEEN).flat_map(move |count| [count * len, count * BLOCK]);
    stated.chain(losses.flat_map(|lost| starts(breaks).map(move |start| start + lost)))
}

/// The offset at which a block has the checksum in its header, from the `difference` to the one
/// that it has at the offset `tried`, and the bytes that both cover after the offset.
///
/// A CRC is linear, so that difference depends on the two offsets alone. That makes 32 equations
/// for 64 bits: each upper half has one solution. Of those up to 64 GiB past a break, this is one
/// after full blocks, or else the nearest.
pub(super) fn implied(difference: u32, covered: usize, tried: u64, breaks: &[Break]) -> u64 {
    // The register runs through a cycle of 2^32 - 1, so going far enough on leads back.
    let mut back = Hasher::new_with_initial(difference);
    back.combine(&Hasher::new_with_initial_len(0, u64::from(u32::MAX) - 8 - covered as u64));
    let lower = back.finalize();
    // It also steps back bit by bit: its top bit tells whether the polynomial was added.
    let unstep = |crc: u32, _| crc << 1 ^ ((crc >> 31) * (0xEDB8_8320 << 1 | 1));
    let solution = |upper: u64| {
        let change = upper ^ tried >> 32;
        tried ^ change << 32 ^ u64::from(lower ^ (0..32).fold(change as u32, unstep))
    };
    let solutions = starts(breaks).flat_map(|start| (start >> 32..).take(16)).map(solution);
    let rank = |&offset: &u64| (!offset.is_multiple_of(BLOCK), distance(offset, breaks));
    if difference == 0 { tried } else { solutions.min_by_key(rank).unwrap_or(tried) }
}

#[test]
fn the_offset_is_found_from_the_checksums() {
    let mut rng = fastrand::Rng::with_seed(1);
    for len in 0..100 {
        let (tried, data) = (rng.u64(..) >> rng.u32(..64), vec![rng.u8(..); len * 37]);
        let checksum = |offset: u64| crc32fast::hash(&[&offset.to_le_bytes()[..], &data].concat());
        for offset in [rng.u64(..1 << 32), rng.u64(..1 << 16) * BLOCK] {
            assert_eq!(implied(checksum(offset) ^ checksum(tried), data.len(), tried, &[]), offset);
        }
    }
}
