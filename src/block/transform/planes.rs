//! A whole transform and its inverse, in tiles that stay in the first-level cache.

use super::filter::{self, Carries, HISTORY};
use super::{Filter, Transform};
use crate::kernel::Kernel;

const TILE: usize = 8 << 10;

/// Writes the planes of `body`, which is whole groups, end to end into `planes`.
// Inlined, its tiles would cost page faults in runs that use no transform.
#[inline(never)]
pub(in crate::block) fn to_planes(
    kernel: Kernel,
    transform: Transform,
    body: &[u8],
    planes: &mut [u8],
) {
    let width = transform.width.bytes();
    let mut rests: Vec<&mut [u8]> = planes.chunks_mut(body.len() / width).collect();
    let mut parts = Vec::with_capacity(width);
    let [mut copy, mut spare] = [[0; HISTORY + TILE]; 2];
    for (start, mut tile) in (0..).step_by(TILE).zip(body.chunks(TILE)) {
        if transform.filter != Filter::None {
            // Before the first tile, the history is the zeros that `copy` begins with.
            let (known, end) = (HISTORY.min(start), HISTORY + tile.len());
            copy[HISTORY - known..end].copy_from_slice(&body[start - known..start + tile.len()]);
            tile = filter::apply(kernel, transform, &mut copy[..end], &mut spare[..end]);
        }
        parts.clear();
        parts.extend(rests.iter_mut().filter_map(|rest| rest.split_off_mut(..tile.len() / width)));
        kernel.split(tile, &mut parts);
    }
}

/// Rebuilds `body` from its planes, and shows each finished tile to `inspect`.
pub(in crate::block) fn from_planes(
    kernel: Kernel,
    transform: Transform,
    planes: &[&[u8]],
    body: &mut [u8],
    mut inspect: impl FnMut(&[u8]),
) {
    let width = planes.len();
    let (mut carries, mut parts) = (Carries::default(), Vec::with_capacity(width));
    for (start, tile) in (0..).step_by(TILE / width).zip(body.chunks_mut(TILE)) {
        parts.clear();
        parts.extend(planes.iter().map(|plane| &plane[start..][..tile.len() / width]));
        kernel.merge(&parts, tile);
        filter::undo(kernel, transform, tile, &mut carries);
        inspect(tile);
    }
}
