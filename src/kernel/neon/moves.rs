//! The byte moves of [`narrow`], with NEON.

use std::arch::aarch64::*;

use super::{load, masks_and_sizes, store};
use crate::kernel::narrow::{self, Narrow};
use crate::kernel::width::{Carry, Element, Width};

/// Made only by the moves below, which run only where there is NEON.
#[derive(Clone, Copy)]
struct Neon;

impl Narrow for Neon {
    type Vector = uint8x16_t;

    #[inline(always)]
    fn load(self, from: &[u8]) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { load(from) }
    }

    #[inline(always)]
    fn store(self, to: &mut [u8], vector: uint8x16_t) {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { store(to, vector) }
    }

    #[inline(always)]
    fn shuffle(self, vector: uint8x16_t, indices: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { vqtbl1q_u8(vector, indices) }
    }

    #[inline(always)]
    fn xor(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { veorq_u8(a, b) }
    }

    #[inline(always)]
    fn add<E: Element>(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { add::<E>(a, b) }
    }

    #[inline(always)]
    fn halves(self, vector: uint8x16_t) -> [uint8x16_t; 2] {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { [vandq_u8(vector, vdupq_n_u8(15)), vshrq_n_u8(vector, 4)] }
    }

    #[inline(always)]
    fn zip(self, a: uint8x16_t, b: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
        // SAFETY: `self` proves that the CPU has NEON.
        unsafe { (vzip1q_u8(a, b), vzip2q_u8(a, b)) }
    }

    #[inline(always)]
    fn bits(self, flags: uint8x16_t) -> u16 {
        // SAFETY: `self` proves that the CPU has NEON.
        let ([low, high], _) = unsafe { masks_and_sizes(flags) };
        (low | high << 8) as u16
    }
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

narrow::moves!(Neon, "neon");
