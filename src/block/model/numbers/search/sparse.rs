//! Finding the planes that a Huffman code would waste bits on, since no word is under one.

use crate::block::cost::{self, BIT, Cost};
use crate::kernel::{Kernel, is_all};

const PIECE: usize = 64;
const MOST_PIECES: usize = 128;
/// The coder takes this many equal bytes as a run.
const RUN: usize = 256;
const MIN_LEN: usize = 256;

/// The byte to drop from `plane`, if that saves `least_gain` on each byte outside runs.
pub(in crate::block) fn fill_of(kernel: Kernel, plane: &[u8], least_gain: Cost) -> Option<u8> {
    if plane.len() < MIN_LEN {
        return None;
    }
    let (pieces, _) = plane.as_chunks::<PIECE>();
    let count = (pieces.len() / 8).clamp(MIN_LEN / PIECE, MOST_PIECES);
    let stride = pieces.len() / count;
    let sample = (0..count).map(|index| index * stride + cost::scatter(index, stride));
    let mut votes = [0u16; 256];
    for index in sample.clone() {
        votes[usize::from(pieces[index][0])] += 1;
        votes[usize::from(pieces[index][37])] += 1;
    }
    kernel.vectorized(
        #[inline(always)]
        || {
            let most = votes.iter().fold(0, |most, &votes| votes.max(most));
            if 2 * usize::from(most) < count {
                return None;
            }
            let fill = votes.iter().position(|&votes| votes == most)? as u8;
            // What a run covers is free either way.
            let is_run = |index: usize| {
                plane
                    .chunks(RUN)
                    .nth(index * PIECE / RUN)
                    .is_some_and(|bytes| is_all(bytes, bytes[0]))
            };
            let (mut gain, mut judged) = (0, 0);
            for index in sample.filter(|&index| !is_run(index)) {
                let fills = pieces[index].iter().fold(0, |sum, &byte| sum + u8::from(byte == fill));
                if usize::from(fills) > PIECE / 2 {
                    gain +=
                        PIECE as Cost * BIT * 15 / 16 - cost::of_places(fills.into(), PIECE as i32);
                }
                judged += PIECE as Cost;
            }
            let is_sparse = match judged {
                0 => !is_all(plane, fill) && usize::from(most) == 2 * count,
                _ => gain > judged * least_gain && gain > 64 * BIT,
            };
            is_sparse.then_some(fill)
        },
    )
}
