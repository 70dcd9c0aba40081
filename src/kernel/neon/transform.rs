//! Byte planes and running sums with NEON.

use std::arch::aarch64::*;
use std::array::from_fn;

use super::{load, store};
use crate::kernel::width::{Element, Width};
use crate::kernel::zip;

#[target_feature(enable = "neon")]
pub fn split<const W: usize>(groups: &[[u8; W]], planes: &mut [&mut [u8]; W]) -> usize {
    let unzip = |a, b| (vuzp1q_u8(a, b), vuzp2q_u8(a, b));
    zip::split(groups, planes, |from| load(from), |to, v| store(to, v), unzip)
}

#[target_feature(enable = "neon")]
pub fn merge<const W: usize>(planes: [&[u8]; W], groups: &mut [[u8; W]]) -> usize {
    let interleave = |a, b| (vzip1q_u8(a, b), vzip2q_u8(a, b));
    zip::merge(planes, groups, |from| load(from), |to, v| store(to, v), interleave)
}

#[inline]
#[target_feature(enable = "neon")]
fn add<E: Element>(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
    match E::WIDTH {
        Width::One => vaddq_u8(a, b),
        Width::Two => {
            vreinterpretq_u8_u16(vaddq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b)))
        }
        Width::Four => {
            vreinterpretq_u8_u32(vaddq_u32(vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b)))
        }
        Width::Eight => {
            vreinterpretq_u8_u64(vaddq_u64(vreinterpretq_u64_u8(a), vreinterpretq_u64_u8(b)))
        }
    }
}

/// Sums each vector in a few doubling steps. Only the last addition waits for the
/// vector before.
#[target_feature(enable = "neon")]
pub fn accumulate<E: Element>(bytes: &mut [u8], stride: Width, carry: &mut [u8; 8]) -> usize {
    let zero = vdupq_n_u8(0);
    let repeat_last =
        load(&from_fn::<_, 16, _>(|i| (16 - stride.bytes() + i % stride.bytes()) as u8));
    let mut before = vqtbl1q_u8(load([*carry; 2].as_flattened()), repeat_last);
    let (parts, _) = bytes.as_chunks_mut::<16>();
    for part in parts.iter_mut() {
        let mut sums = load(part);
        if stride <= Width::One {
            sums = add::<E>(sums, vextq_u8(zero, sums, 15));
        }
        if stride <= Width::Two {
            sums = add::<E>(sums, vextq_u8(zero, sums, 14));
        }
        if stride <= Width::Four {
            sums = add::<E>(sums, vextq_u8(zero, sums, 12));
        }
        sums = add::<E>(sums, vextq_u8(zero, sums, 8));
        store(part, add::<E>(sums, before));
        before = add::<E>(before, vqtbl1q_u8(sums, repeat_last));
    }
    if let Some(last) = parts.as_flattened().last_chunk() {
        *carry = *last;
    }
    16 * parts.len()
}
