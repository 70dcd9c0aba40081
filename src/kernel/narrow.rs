//! Byte moves that are written once, for any kernel that has 16-byte shuffles.
//!
//! Each function leaves what does not fill its vectors, and returns how much it did.

use std::array::from_fn;

use super::nibble::{DEAL, GATHER};
use super::width::{Carry, Element};
use super::zip::zip_rounds;

/// Proves that the CPU has these operations on vectors of 16 bytes.
pub(super) trait Narrow: Copy {
    type Vector: Copy;

    /// The first 16 bytes of `from`.
    fn load(self, from: &[u8]) -> Self::Vector;
    fn store(self, to: &mut [u8], vector: Self::Vector);
    /// An index with its top bit set gives zero.
    fn shuffle(self, vector: Self::Vector, indices: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add<E: Element>(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The low four bits of each byte, and the high four.
    fn halves(self, vector: Self::Vector) -> [Self::Vector; 2];
    fn zip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// A bit for each byte that is all ones; the others are zero.
    fn bits(self, flags: Self::Vector) -> u16;
}

/// The elements that one shuffle moves.
const fn step<E: Element>() -> usize {
    if E::BYTES == 1 { 8 } else { 16 / E::BYTES }
}

#[inline(always)]
pub(super) fn mark_others<N: Narrow, E: Element>(
    cpu: N,
    elements: &[u8],
    fill: E,
    bitmap: &mut [[u8; 8]],
) -> usize {
    for (batch, word) in elements.chunks_exact(64 * E::BYTES).zip(&mut *bitmap) {
        let mut flags = [0; 64];
        for (flag, element) in flags.iter_mut().zip(batch.chunks_exact(E::BYTES)) {
            *flag = u8::from(E::read(element) != fill).wrapping_neg();
        }
        for (bits, flags) in word.as_chunks_mut().0.iter_mut().zip(flags.as_chunks::<16>().0) {
            *bits = cpu.bits(cpu.load(flags)).to_le_bytes();
        }
    }
    bitmap.len()
}

/// Returns the bitmap's words that are done, and the bytes of `kept` that they gave.
#[inline(always)]
pub(super) fn compact<N: Narrow, E: Element>(
    cpu: N,
    elements: &[u8],
    bitmap: &[[u8; 8]],
    kept: &mut [u8],
) -> (usize, usize) {
    let (table, step, mut end) = (&GATHER[usize::from(E::WIDTH.log2())].0, step::<E>(), 0);
    for (index, &word) in bitmap.iter().enumerate() {
        let (start, reach) = (index * 64 * E::BYTES, 64 * E::BYTES + 8);
        let (Some(batch), true) = (elements.get(start..start + reach), end + reach <= kept.len())
        else {
            return (index, end);
        };
        let word = u64::from_le_bytes(word);
        for first in (0..64 / step).map(|part| part * step) {
            let mask = (word >> first) as usize % (1 << step);
            let vector = cpu.shuffle(cpu.load(&batch[first * E::BYTES..]), cpu.load(&table[mask]));
            cpu.store(&mut kept[end..], vector);
            end += mask.count_ones() as usize * E::BYTES;
        }
    }
    (bitmap.len(), end)
}

/// Returns the bitmap's words that are done, and the bytes of `kept` that they took.
#[inline(always)]
pub(super) fn expand<N: Narrow, E: Element>(
    cpu: N,
    kept: &[u8],
    bitmap: &[[u8; 8]],
    fill: E,
    elements: &mut [u8],
) -> (usize, usize) {
    let (table, step, mut taken) = (&DEAL[usize::from(E::WIDTH.log2())].0, step::<E>(), 0);
    let mut fills = [0; 16];
    fills.chunks_exact_mut(E::BYTES).for_each(|element| fill.write(element));
    let fills = cpu.load(&fills);
    for (index, &word) in bitmap.iter().enumerate() {
        let (start, reach) = (index * 64 * E::BYTES, 64 * E::BYTES + 8);
        let (Some(batch), true) =
            (elements.get_mut(start..start + reach), taken + reach <= kept.len())
        else {
            return (index, taken);
        };
        let word = u64::from_le_bytes(word);
        for first in (0..64 / step).map(|part| part * step) {
            let mask = (word >> first) as usize % (1 << step);
            // The shuffle gives zeros between the kept, which the second XOR turns into fills.
            let dealt =
                cpu.shuffle(cpu.xor(cpu.load(&kept[taken..]), fills), cpu.load(&table[mask]));
            cpu.store(&mut batch[first * E::BYTES..], cpu.xor(dealt, fills));
            taken += mask.count_ones() as usize * E::BYTES;
        }
    }
    (bitmap.len(), taken)
}

/// Splits groups of any width, 16 at a time. They are padded to `W` bytes, or cut into
/// columns of that many, which makes it a transposition by zipping.
#[inline(always)]
pub(super) fn split_any<N: Narrow>(cpu: N, bytes: &[u8], planes: &mut [&mut [u8]]) -> usize {
    #[inline(always)]
    fn run<N: Narrow, const W: usize>(cpu: N, bytes: &[u8], planes: &mut [&mut [u8]]) -> usize {
        let (width, batches) = (planes.len(), batches(bytes.len(), planes.len()));
        let pad = cpu.load(&from_fn::<_, 16, _>(|i| (i / W * width + i % W) as u8));
        for column in columns(width) {
            for batch in 0..batches {
                let from = &bytes[16 * width * batch + column..];
                let mut vectors = [pad; W];
                for (index, vector) in vectors.iter_mut().enumerate() {
                    let groups = cpu.load(&from[index * (16 / W) * width..]);
                    *vector = if W < 16 { cpu.shuffle(groups, pad) } else { groups };
                }
                let vectors = zip_rounds(vectors, 4, |a, b| cpu.zip(a, b));
                for (plane, vector) in planes[column..].iter_mut().zip(vectors) {
                    cpu.store(&mut plane[16 * batch..], vector);
                }
            }
        }
        16 * batches
    }
    match planes.len() {
        ..=4 => run::<N, 4>(cpu, bytes, planes),
        5..=8 => run::<N, 8>(cpu, bytes, planes),
        _ => run::<N, 16>(cpu, bytes, planes),
    }
}

/// Undoes [`split_any`]. A store may spill into the next group, which is written after it.
#[inline(always)]
pub(super) fn merge_any<N: Narrow>(cpu: N, planes: &[&[u8]], bytes: &mut [u8]) -> usize {
    #[inline(always)]
    fn run<N: Narrow, const W: usize>(cpu: N, planes: &[&[u8]], bytes: &mut [u8]) -> usize {
        let (width, batches) = (planes.len(), batches(bytes.len(), planes.len()));
        let unpad = cpu.load(&from_fn::<_, 16, _>(|i| (i / width * W + i % width) as u8));
        for column in columns(width) {
            let sources: [&[u8]; W] = from_fn(|index| planes[(column + index).min(width - 1)]);
            for batch in 0..batches {
                let mut vectors = [unpad; W];
                for (vector, plane) in vectors.iter_mut().zip(sources) {
                    *vector = cpu.load(&plane[16 * batch..]);
                }
                let vectors = zip_rounds(vectors, W.ilog2(), |a, b| cpu.zip(a, b));
                let to = &mut bytes[16 * width * batch + column..];
                for (index, groups) in vectors.into_iter().enumerate() {
                    let groups = if W < 16 { cpu.shuffle(groups, unpad) } else { groups };
                    cpu.store(&mut to[index * (16 / W) * width..], groups);
                }
            }
        }
        16 * batches
    }
    match planes.len() {
        ..=4 => run::<N, 4>(cpu, planes, bytes),
        5..=8 => run::<N, 8>(cpu, planes, bytes),
        _ => run::<N, 16>(cpu, planes, bytes),
    }
}

/// The batches of 16 groups after which there is room for a vector's overhang.
fn batches(len: usize, width: usize) -> usize {
    len.saturating_sub(if width < 16 { 16 } else { 0 }) / (16 * width)
}

/// Where each 16 bytes of a group begin. The last overlap those before.
fn columns(width: usize) -> impl Iterator<Item = usize> {
    (0..width).step_by(16).map(move |column| column.min(width.saturating_sub(16)))
}

/// Rearranges each `steps[0]` bytes of `from` into `steps[1]` bytes of `to`, by `pattern`.
#[inline(always)]
pub(super) fn regroup<N: Narrow>(
    cpu: N,
    from: &[u8],
    to: &mut [u8],
    steps: [usize; 2],
    pattern: &[u8; 16],
) -> usize {
    let whole = |len: usize, step: usize| (len + step).saturating_sub(16) / step;
    let count = whole(from.len(), steps[0]).min(whole(to.len(), steps[1]));
    let pattern = cpu.load(pattern);
    for index in 0..count {
        let vector = cpu.shuffle(cpu.load(&from[index * steps[0]..]), pattern);
        cpu.store(&mut to[index * steps[1]..], vector);
    }
    count
}

/// Sums each vector in a few doubling steps. Only the last addition waits for the vector before.
#[inline(always)]
pub(super) fn accumulate<N: Narrow, E: Element>(
    cpu: N,
    bytes: &mut [u8],
    stride: usize,
    carry: &mut Carry,
) -> usize {
    #[inline(always)]
    fn run<N: Narrow, E: Element, const STEPS: usize>(
        cpu: N,
        parts: &mut [[u8; 16]],
        stride: usize,
        carry: &mut Carry,
    ) {
        let indices =
            |index: &dyn Fn(usize) -> usize| cpu.load(&from_fn::<_, 16, _>(|i| index(i) as u8));
        let shifts: [_; STEPS] = from_fn(|step| indices(&|i| i.wrapping_sub(stride << step)));
        let (repeat_last, mut sums) = (indices(&|i| 16 - stride + i % stride), cpu.load(carry));
        for part in parts {
            let mut own = cpu.load(part);
            for shift in shifts {
                own = cpu.add::<E>(own, cpu.shuffle(own, shift));
            }
            sums = cpu.add::<E>(own, cpu.shuffle(sums, repeat_last));
            cpu.store(part, sums);
        }
        cpu.store(carry, sums);
    }
    let (parts, _) = bytes.as_chunks_mut();
    match stride {
        1 => run::<N, E, 4>(cpu, parts, stride, carry),
        2..4 => run::<N, E, 3>(cpu, parts, stride, carry),
        4..8 => run::<N, E, 2>(cpu, parts, stride, carry),
        _ => run::<N, E, 1>(cpu, parts, stride, carry),
    }
    16 * parts.len()
}

#[inline(always)]
pub(super) fn unpack_pairs<N: Narrow>(
    cpu: N,
    values: &[u8; 16],
    symbols: &[u8],
    bytes: &mut [u8],
) -> usize {
    let (values, (parts, _)) = (cpu.load(values), symbols.as_chunks::<16>());
    for (symbols, bytes) in parts.iter().zip(bytes.as_chunks_mut::<32>().0) {
        let [first, second] = cpu.halves(cpu.load(symbols));
        let (low, high) = cpu.zip(cpu.shuffle(values, first), cpu.shuffle(values, second));
        cpu.store(bytes, low);
        cpu.store(&mut bytes[16..], high);
    }
    16 * parts.len()
}

/// Defines all these moves for a kernel that has no wider vectors, from its [`Narrow`]. That
/// kernel imports this module, [`Carry`] and [`Element`].
#[cfg(not(target_arch = "x86_64"))]
macro_rules! moves {
    ($cpu:ident, $feature:literal) => {
        #[target_feature(enable = $feature)]
        pub fn accumulate<E: Element>(bytes: &mut [u8], stride: usize, carry: &mut Carry) -> usize {
            narrow::accumulate::<_, E>($cpu, bytes, stride, carry)
        }

        #[target_feature(enable = $feature)]
        pub fn mark_others<E: Element>(elements: &[u8], fill: E, bitmap: &mut [[u8; 8]]) -> usize {
            narrow::mark_others($cpu, elements, fill, bitmap)
        }

        #[target_feature(enable = $feature)]
        pub fn compact<E: Element>(
            elements: &[u8],
            bitmap: &[[u8; 8]],
            kept: &mut [u8],
        ) -> (usize, usize) {
            narrow::compact::<_, E>($cpu, elements, bitmap, kept)
        }

        #[target_feature(enable = $feature)]
        pub fn expand<E: Element>(
            kept: &[u8],
            bitmap: &[[u8; 8]],
            fill: E,
            elements: &mut [u8],
        ) -> (usize, usize) {
            narrow::expand($cpu, kept, bitmap, fill, elements)
        }

        #[target_feature(enable = $feature)]
        pub fn split_any(bytes: &[u8], planes: &mut [&mut [u8]]) -> usize {
            narrow::split_any($cpu, bytes, planes)
        }

        #[target_feature(enable = $feature)]
        pub fn merge_any(planes: &[&[u8]], bytes: &mut [u8]) -> usize {
            narrow::merge_any($cpu, planes, bytes)
        }

        #[target_feature(enable = $feature)]
        pub fn regroup(from: &[u8], to: &mut [u8], steps: [usize; 2], pattern: &[u8; 16]) -> usize {
            narrow::regroup($cpu, from, to, steps, pattern)
        }

        #[target_feature(enable = $feature)]
        pub fn unpack_pairs(values: &[u8; 16], symbols: &[u8], bytes: &mut [u8]) -> usize {
            narrow::unpack_pairs($cpu, values, symbols, bytes)
        }
    };
}
#[cfg(not(target_arch = "x86_64"))]
pub(super) use moves;
