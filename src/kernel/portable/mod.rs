//! The kernel in plain Rust, which defines what the others must produce.

mod coding;
mod fill;
mod matches;
mod predict;
mod transform;

pub(super) use coding::{decode, encode};
pub(super) use fill::{compact, expand, mark_others};
pub(super) use matches::{comparing, copy_matches, unpack_tokens, unpack_tokens_from};
pub(super) use predict::{add_predictions, subtract_predictions};
pub(super) use transform::{
    accumulate, merge, merge_any, merge_from, regroup, split, split_any, split_from, unpack_pairs,
};

use super::lanes::Band;
use crate::code::ByteSet;

#[inline(always)]
pub(super) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    work()
}

pub(super) fn mark_present(bands: &[Band], set: &mut ByteSet) {
    // Blind stores are faster than testing or setting bits.
    let mut seen = [false; 256];
    bands.iter().for_each(|band| band.iter().for_each(|&byte| seen[usize::from(byte)] = true));
    set.0.iter_mut().zip(ByteSet::from_flags(&seen).0).for_each(|(bits, new)| *bits |= new);
}
