//! Comparing strings with AVX2.

use std::arch::x86_64::*;

use super::load;
use crate::kernel::compare::{Compare, Comparing, SPAN};

/// Made only by the function below, which runs only where there is AVX2.
#[derive(Clone, Copy)]
struct Avx2;

impl Compare for Avx2 {
    #[inline(always)]
    fn common(self, a: &[u8; SPAN], b: &[u8; SPAN]) -> usize {
        // SAFETY: `self` proves that the CPU has the instructions.
        let equal = unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(load(a), load(b))) };
        equal.trailing_ones() as usize
    }
}

with_features!(
    pub fn comparing<W: Comparing>(work: W) -> W::Output {
        work.run(Avx2)
    }
);
