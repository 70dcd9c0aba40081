//! The transforms' byte moves in plain Rust. They also finish the bytes that are too
//! few for a vector. Like the vector versions, each returns how much it did.

use crate::kernel::width::{Element, Width};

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

pub fn accumulate<E: Element>(bytes: &mut [u8], stride: Width, carry: &mut [u8; 8]) -> usize {
    let stride = stride.bytes();
    for channel in (0..stride).step_by(E::BYTES) {
        let mut sum = E::read(&carry[8 - stride + channel..][..E::BYTES]);
        for group in bytes.chunks_exact_mut(stride) {
            let element = &mut group[channel..][..E::BYTES];
            sum = sum.plus(E::read(element));
            sum.write(element);
        }
    }
    let fresh = bytes.len().min(8);
    carry.rotate_left(fresh);
    carry[8 - fresh..].copy_from_slice(&bytes[bytes.len() - fresh..]);
    bytes.len()
}
