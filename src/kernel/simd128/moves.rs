//! The byte moves of [`narrow`] and [`zip`], with WebAssembly's vectors.

use std::arch::wasm32::*;

use super::{load, store, unzip, zip};
use crate::kernel::narrow::{self, Narrow};
use crate::kernel::width::{Carry, Element, Width};
use crate::kernel::zip;

#[derive(Clone, Copy)]
struct Simd128;

impl Narrow for Simd128 {
    type Vector = v128;

    #[inline(always)]
    fn load(self, from: &[u8]) -> v128 {
        load(from)
    }

    #[inline(always)]
    fn store(self, to: &mut [u8], vector: v128) {
        store(to, vector);
    }

    #[inline(always)]
    fn shuffle(self, vector: v128, indices: v128) -> v128 {
        u8x16_swizzle(vector, indices)
    }

    #[inline(always)]
    fn xor(self, a: v128, b: v128) -> v128 {
        v128_xor(a, b)
    }

    #[inline(always)]
    fn add<E: Element>(self, a: v128, b: v128) -> v128 {
        match E::WIDTH {
            Width::One => u8x16_add(a, b),
            Width::Two => u16x8_add(a, b),
            Width::Four => u32x4_add(a, b),
            Width::Eight => u64x2_add(a, b),
        }
    }

    #[inline(always)]
    fn halves(self, vector: v128) -> [v128; 2] {
        [v128_and(vector, u8x16_splat(15)), u8x16_shr(vector, 4)]
    }

    #[inline(always)]
    fn zip(self, a: v128, b: v128) -> (v128, v128) {
        zip(a, b)
    }

    #[inline(always)]
    fn bits(self, flags: v128) -> u16 {
        u8x16_bitmask(flags)
    }
}

narrow::moves!(Simd128, "simd128");

pub fn split<const W: usize>(groups: &[[u8; W]], planes: &mut [&mut [u8]; W]) -> usize {
    zip::split(groups, planes, load, store, unzip)
}

pub fn merge<const W: usize>(planes: [&[u8]; W], groups: &mut [[u8; W]]) -> usize {
    zip::merge(planes, groups, load, store, zip)
}
