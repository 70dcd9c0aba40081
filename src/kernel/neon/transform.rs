//! Byte planes with NEON.

use std::arch::aarch64::*;

use super::{load, store};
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
