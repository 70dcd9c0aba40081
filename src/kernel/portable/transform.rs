//! The transforms' byte moves in plain Rust. They also finish the bytes that are too
//! few for a vector. Like the vector versions, each returns how much it did.

use crate::kernel::width::{Carry, Element};

pub fn split<const W: usize>(groups: &[[u8; W]], planes: &mut [&mut [u8]; W]) -> usize {
    for (place, plane) in planes.iter_mut().enumerate() {
        for (byte, group) in plane.iter_mut().zip(groups) {
            // A shift of the whole group vectorises, where indexing it does not.
            let mut wide = [0; 8];
            wide[..W].copy_from_slice(group);
            *byte = (u64::from_le_bytes(wide) >> (8 * place)) as u8;
        }
    }
    groups.len()
}

pub fn merge<const W: usize>(planes: [&[u8]; W], groups: &mut [[u8; W]]) -> usize {
    let planes = planes.map(|plane| &plane[..groups.len()]);
    for (index, group) in groups.iter_mut().enumerate() {
        let wide =
            (0..W).fold(0, |wide, place| wide | u64::from(planes[place][index]) << (8 * place));
        group.copy_from_slice(&wide.to_le_bytes()[..W]);
    }
    groups.len()
}

pub fn split_any(bytes: &[u8], planes: &mut [&mut [u8]]) -> usize {
    split_from(0, bytes, planes)
}

pub fn merge_any(planes: &[&[u8]], bytes: &mut [u8]) -> usize {
    merge_from(0, planes, bytes)
}

/// Splits groups of any width, from group `first` on.
pub fn split_from(first: usize, bytes: &[u8], planes: &mut [&mut [u8]]) -> usize {
    let width = planes.len();
    for (place, plane) in planes.iter_mut().enumerate() {
        for (byte, group) in
            plane[first..].iter_mut().zip(bytes[first * width..].chunks_exact(width))
        {
            *byte = group[place];
        }
    }
    bytes.len() / width
}

pub fn merge_from(first: usize, planes: &[&[u8]], bytes: &mut [u8]) -> usize {
    let width = planes.len();
    for (place, plane) in planes.iter().enumerate() {
        for (&byte, group) in
            plane[first..].iter().zip(bytes[first * width..].chunks_exact_mut(width))
        {
            group[place] = byte;
        }
    }
    bytes.len() / width
}

pub fn regroup(from: &[u8], to: &mut [u8], steps: [usize; 2], pattern: &[u8; 16]) -> usize {
    for (from, to) in from.chunks(steps[0]).zip(to.chunks_mut(steps[1])) {
        for (byte, &index) in to.iter_mut().zip(pattern) {
            *byte = from.get(usize::from(index)).copied().unwrap_or(0);
        }
    }
    to.len() / steps[1]
}

pub fn accumulate<E: Element>(bytes: &mut [u8], stride: usize, carry: &mut Carry) -> usize {
    for channel in (0..stride.min(bytes.len())).step_by(E::BYTES) {
        let mut sum = E::read(&carry[16 - stride + channel..][..E::BYTES]);
        for group in bytes[channel..].chunks_mut(stride) {
            let element = &mut group[..E::BYTES];
            sum = sum.plus(E::read(element));
            sum.write(element);
        }
    }
    let fresh = bytes.len().min(16);
    carry.rotate_left(fresh);
    carry[16 - fresh..].copy_from_slice(&bytes[bytes.len() - fresh..]);
    bytes.len()
}

pub fn unpack_pairs(values: &[u8; 16], symbols: &[u8], bytes: &mut [u8]) -> usize {
    for (pair, &symbol) in bytes.as_chunks_mut().0.iter_mut().zip(symbols) {
        *pair = [symbol & 15, symbol >> 4].map(|half| values[usize::from(half)]);
    }
    symbols.len()
}
