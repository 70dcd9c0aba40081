//! The filters and their inverses, as short passes over bytes that are in the cache.

use super::{Filter, MAX_ORDER, Transform};
use crate::kernel::{Element, Kernel, Width, with_element};

/// The bytes before a stretch that its filtered form can depend on.
pub(super) const HISTORY: usize = MAX_ORDER * Width::Eight.bytes();

/// Per order of a delta, the last 8 bytes of its sums so far.
pub(super) type Carries = [[u8; 8]; MAX_ORDER];

/// Filters all but the first [`HISTORY`] bytes of `bytes`, which are whole groups.
/// The result lies in `bytes` or in `spare`, which is as long; both are overwritten.
pub(super) fn apply<'a>(
    kernel: Kernel,
    transform: Transform,
    bytes: &'a mut [u8],
    spare: &'a mut [u8],
) -> &'a [u8] {
    with_element!(transform.element, apply_to(kernel, transform, bytes, spare))
}

/// Undoes the filter on the next whole groups of a block.
pub(super) fn undo(kernel: Kernel, transform: Transform, bytes: &mut [u8], carries: &mut Carries) {
    with_element!(transform.element, undo_on(kernel, transform, bytes, carries));
}

fn apply_to<'a, E: Element>(
    kernel: Kernel,
    transform: Transform,
    mut bytes: &'a mut [u8],
    mut spare: &'a mut [u8],
) -> &'a [u8] {
    if transform.is_big_endian {
        map(kernel, bytes, E::swapped);
    }
    match transform.filter {
        Filter::None => {}
        Filter::Shift => map(kernel, &mut bytes[HISTORY..], E::rotated_left),
        Filter::Delta(order) => {
            // Each pass spoils one more group of the history.
            for _ in 0..order {
                subtract::<E>(kernel, bytes, transform.width.bytes(), spare);
                std::mem::swap(&mut bytes, &mut spare);
            }
            map(kernel, &mut bytes[HISTORY..], E::zigzag);
        }
    }
    &bytes[HISTORY..]
}

fn undo_on<E: Element>(
    kernel: Kernel,
    transform: Transform,
    bytes: &mut [u8],
    carries: &mut Carries,
) {
    match transform.filter {
        Filter::None => {}
        Filter::Shift => map(kernel, bytes, E::rotated_right),
        Filter::Delta(order) => {
            map(kernel, bytes, E::unzigzag);
            for carry in &mut carries[..order] {
                kernel.accumulate::<E>(bytes, transform.width, carry);
            }
        }
    }
    if transform.is_big_endian {
        map(kernel, bytes, E::swapped);
    }
}

fn map<E: Element>(kernel: Kernel, bytes: &mut [u8], change: impl Fn(E) -> E) {
    kernel.vectorized(
        #[inline(always)]
        || {
            for element in bytes.chunks_exact_mut(E::BYTES) {
                change(E::read(element)).write(element);
            }
        },
    );
}

fn subtract<E: Element>(kernel: Kernel, bytes: &[u8], stride: usize, differences: &mut [u8]) {
    kernel.vectorized(
        #[inline(always)]
        || {
            let pairs = bytes[stride..].chunks_exact(E::BYTES).zip(bytes.chunks_exact(E::BYTES));
            for (difference, (now, before)) in
                differences[stride..].chunks_exact_mut(E::BYTES).zip(pairs)
            {
                E::read(now).minus(E::read(before)).write(difference);
            }
        },
    );
}
