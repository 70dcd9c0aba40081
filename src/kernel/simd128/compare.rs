//! Comparing strings with WebAssembly's vectors.

use std::arch::wasm32::*;

use super::load;
use crate::kernel::compare::{Compare, Comparing, SPAN};

#[derive(Clone, Copy)]
struct Simd128;

impl Compare for Simd128 {
    #[inline(always)]
    fn common(self, a: &[u8; SPAN], b: &[u8; SPAN]) -> usize {
        let equal = |at: usize| u32::from(u8x16_bitmask(u8x16_eq(load(&a[at..]), load(&b[at..]))));
        (equal(16) << 16 | equal(0)).trailing_ones() as usize
    }
}

pub fn comparing<W: Comparing>(work: W) -> W::Output {
    work.run(Simd128)
}
