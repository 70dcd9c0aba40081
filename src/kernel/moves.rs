//! The byte moves that the steps of a recipe are made of. The kernel does what fills its
//! vectors, and the portable one the rest.

use super::dispatch::dispatch;
use super::portable;
use super::select::Kernel;
use super::width::{Carry, Element};

impl Kernel {
    /// Deals `bytes` out to planes of equal length, one byte each in turn.
    pub(crate) fn split(self, bytes: &[u8], planes: &mut [&mut [u8]]) {
        fn run<const W: usize>(kernel: Kernel, bytes: &[u8], planes: &mut [&mut [u8]]) {
            let planes: &mut [&mut [u8]; W] = planes.try_into().expect("that many planes");
            let (groups, _) = bytes.as_chunks::<W>();
            let done = dispatch!(kernel, split(groups, planes));
            portable::split(
                &groups[done..],
                &mut planes.each_mut().map(|plane| &mut plane[done..]),
            );
        }
        match planes.len() {
            1 => planes[0].copy_from_slice(bytes),
            2 => run::<2>(self, bytes, planes),
            4 => run::<4>(self, bytes, planes),
            8 => run::<8>(self, bytes, planes),
            _ => {
                let done = dispatch!(self, split_any(bytes, planes));
                portable::split_from(done, bytes, planes);
            }
        }
    }

    /// Undoes [`split`](Self::split).
    pub(crate) fn merge(self, planes: &[&[u8]], bytes: &mut [u8]) {
        fn run<const W: usize>(kernel: Kernel, planes: &[&[u8]], bytes: &mut [u8]) {
            let planes: [&[u8]; W] = planes.try_into().expect("that many planes");
            let (groups, _) = bytes.as_chunks_mut::<W>();
            let done = dispatch!(kernel, merge(planes, groups));
            portable::merge(planes.map(|plane| &plane[done..]), &mut groups[done..]);
        }
        match planes.len() {
            1 => bytes.copy_from_slice(planes[0]),
            2 => run::<2>(self, planes, bytes),
            4 => run::<4>(self, planes, bytes),
            8 => run::<8>(self, planes, bytes),
            _ => {
                let done = dispatch!(self, merge_any(planes, bytes));
                portable::merge_from(done, planes, bytes);
            }
        }
    }

    /// Rearranges each `steps[0]` bytes of `from` into `steps[1]` bytes of `to`, both at most
    /// 16. `pattern` has the index of each, or 128 for a zero.
    pub(crate) fn regroup(self, from: &[u8], to: &mut [u8], steps: [usize; 2], pattern: &[u8; 16]) {
        let done = dispatch!(self, regroup(from, to, steps, pattern));
        portable::regroup(&from[done * steps[0]..], &mut to[done * steps[1]..], steps, pattern);
    }

    /// Adds to each element the sum that now stands `stride` bytes before it. `carry`
    /// holds the bytes before `bytes`, and is moved on to its last.
    pub(crate) fn accumulate<E: Element>(self, bytes: &mut [u8], stride: usize, carry: &mut Carry) {
        let done = dispatch!(self, accumulate::<E>(bytes, stride, carry));
        portable::accumulate::<E>(&mut bytes[done..], stride, carry);
    }

    /// Sets a bit of `bitmap` for each element that is not `fill`, and clears the others.
    /// The bitmap has just the bytes for that, and its bits count from the lowest.
    pub(crate) fn mark_others<E: Element>(self, elements: &[u8], fill: E, bitmap: &mut [u8]) {
        let (words, rest) = bitmap.split_at_mut(elements.len() / (64 * E::BYTES) * 8);
        let done = dispatch!(self, mark_others::<E>(elements, fill, words.as_chunks_mut().0));
        let mut last = [[0; 8]];
        portable::mark_others(&elements[done * 64 * E::BYTES..], fill, &mut last);
        rest.copy_from_slice(&last[0][..rest.len()]);
    }

    /// Copies the elements whose bits are set to the start of `kept`, and returns how many
    /// bytes that is. The rest of `kept` may be changed, and room there makes this faster.
    pub(crate) fn compact<E: Element>(
        self,
        elements: &[u8],
        bitmap: &[u8],
        kept: &mut [u8],
    ) -> usize {
        let (words, last) = words_of::<E>(bitmap, elements.len());
        let (mut done, mut end) = dispatch!(self, compact::<E>(elements, words, kept));
        for words in [&words[done..], &[last]] {
            end +=
                portable::compact::<E>(&elements[done * 64 * E::BYTES..], words, &mut kept[end..])
                    .1;
            done += words.len();
        }
        end
    }

    /// Undoes [`compact`](Self::compact). `kept` must have an element for each set bit.
    pub(crate) fn expand<E: Element>(
        self,
        kept: &[u8],
        bitmap: &[u8],
        fill: E,
        elements: &mut [u8],
    ) {
        let (words, last) = words_of::<E>(bitmap, elements.len());
        let (mut done, mut taken) = dispatch!(self, expand::<E>(kept, words, fill, elements));
        for words in [&words[done..], &[last]] {
            let rest = &mut elements[done * 64 * E::BYTES..];
            taken += portable::expand(&kept[taken..], words, fill, rest).1;
            done += words.len();
        }
    }
}

/// A word for each whole 64 of the elements in `len` bytes, and one for the rest.
fn words_of<E: Element>(bitmap: &[u8], len: usize) -> (&[[u8; 8]], [u8; 8]) {
    let (words, rest) = bitmap.split_at(len / (64 * E::BYTES) * 8);
    let mut last = [0; 8];
    last[..rest.len()].copy_from_slice(rest);
    (words.as_chunks().0, last)
}
