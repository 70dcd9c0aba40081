//! From a block's bytes to elements, less those of its base, and back.

use std::array::from_fn;

use super::{combine, map};
use crate::block::model::numbers::recipe::Elements;
use crate::kernel::{Element, Kernel, with_element};
use crate::memory::Scratch;

/// Whole elements, and the base's bytes at the same places if those are subtracted.
#[derive(Clone, Copy)]
pub(in crate::block) struct Source<'a> {
    pub elements: Elements,
    pub bytes: &'a [u8],
    pub base: Option<&'a [u8]>,
}

impl<'a> Source<'a> {
    /// All the whole elements of a block.
    pub fn new(elements: Elements, block: &'a [u8], base: Option<&'a [u8]>) -> Self {
        let body = |bytes: &'a [u8]| {
            let rest = bytes.get(elements.head..).unwrap_or_default();
            &rest[..rest.len() / elements.size * elements.size]
        };
        Self { elements, bytes: body(block), base: base.map(body) }
    }

    pub fn len(&self) -> usize {
        self.bytes.len() / self.elements.size
    }

    /// The element at `place`, with no base.
    #[inline(always)]
    pub fn get(&self, place: usize) -> u64 {
        let size = self.elements.size;
        let rest = &self.bytes[place * size..];
        let eight =
            rest.first_chunk().copied().unwrap_or_else(|| from_fn(|i| *rest.get(i).unwrap_or(&0)));
        match self.elements.is_big_endian {
            true => u64::from_be_bytes(eight) >> (64 - 8 * size),
            false => u64::from_le_bytes(eight) & u64::MAX >> (64 - 8 * size),
        }
    }

    /// The `count` elements from `first` on, if they need no [`load`](Self::load).
    pub fn borrow(&self, first: usize, count: usize) -> Option<&'a [u8]> {
        let Elements { size, is_big_endian, .. } = self.elements;
        let is_ready = self.base.is_none() && !is_big_endian && self.elements.padding() == 0;
        is_ready.then(|| &self.bytes[first * size..][..count * size])
    }

    /// Fills `values` with the elements from `first` on. `spare` is for the base's.
    pub fn load(&self, kernel: Kernel, first: usize, values: &mut [u8], spare: &mut Scratch) {
        let Self { elements, bytes, base } = *self;
        let (size, count) = (elements.size, values.len() / elements.width().bytes());
        load(kernel, elements, &bytes[first * size..][..count * size], values);
        if let Some(base) = base {
            let spare = spare.room(values.len());
            load(kernel, elements, &base[first * size..][..count * size], spare);
            with_element!(elements.width(), subtract(kernel, values, spare));
        }
    }

    /// The `len` elements from each of `starts` on, joined. A start may lie before the first
    /// element, where there are zeros.
    pub fn gather(&self, kernel: Kernel, starts: &[isize], len: usize) -> Vec<u8> {
        let size = self.elements.size;
        let pieces = |bytes: &[u8]| {
            let mut pieces = Vec::with_capacity(starts.len() * len * size);
            for &start in starts {
                let missing = start.min(0).unsigned_abs().min(len);
                pieces.resize(pieces.len() + missing * size, 0);
                pieces.extend_from_slice(
                    &bytes[start.max(0) as usize * size..][..(len - missing) * size],
                );
            }
            pieces
        };
        let (bytes, base) = (pieces(self.bytes), self.base.map(pieces));
        if self.borrow(0, 0).is_some() {
            return bytes;
        }
        let mut values = vec![0; starts.len() * len * self.elements.width().bytes()];
        let joined = Source { elements: self.elements, bytes: &bytes, base: base.as_deref() };
        joined.load(kernel, 0, &mut values, &mut Scratch::default());
        values
    }
}

pub(super) fn load(kernel: Kernel, elements: Elements, bytes: &[u8], values: &mut [u8]) {
    if elements.padding() > 0 {
        let pattern = from_fn(|i| match (i % 4, elements.is_big_endian) {
            (0, _) => 128,
            (byte, false) => (i / 4 * 3 + byte - 1) as u8,
            (byte, true) => (i / 4 * 3 + 3 - byte) as u8,
        });
        return kernel.regroup(bytes, values, [12, 16], &pattern);
    }
    values.copy_from_slice(bytes);
    swap_in_place(kernel, elements, values);
}

/// Undoes [`load`] for elements of three bytes.
pub(super) fn store_narrowed(kernel: Kernel, elements: Elements, values: &[u8], bytes: &mut [u8]) {
    let place = |byte| if elements.is_big_endian { 3 - byte } else { byte + 1 };
    kernel.regroup(values, bytes, [16, 12], &from_fn(|i| (i / 3 * 4 + place(i % 3)) as u8));
}

/// Changes between the elements' byte order and little-endian, for all other sizes.
pub(super) fn swap_in_place(kernel: Kernel, elements: Elements, values: &mut [u8]) {
    fn swap<E: Element>(kernel: Kernel, values: &mut [u8]) {
        map(kernel, values, E::swapped);
    }
    if elements.is_big_endian {
        with_element!(elements.width(), swap(kernel, values));
    }
}

/// Adds the elements in `base` back. `spare` is for their working form.
pub(super) fn add_base(
    kernel: Kernel,
    elements: Elements,
    values: &mut [u8],
    base: &[u8],
    spare: &mut Scratch,
) {
    fn add<E: Element>(kernel: Kernel, values: &mut [u8], base: &[u8]) {
        combine(kernel, values, base, E::plus);
    }
    let spare = spare.room(values.len());
    load(kernel, elements, base, spare);
    with_element!(elements.width(), add(kernel, values, spare));
}

fn subtract<E: Element>(kernel: Kernel, values: &mut [u8], base: &[u8]) {
    combine(kernel, values, base, E::minus);
}
