//! Comparing strings with NEON.

use std::arch::aarch64::*;

use crate::kernel::compare::{Compare, Comparing, SPAN};
use crate::kernel::matches::Matches;
use crate::kernel::tokens::{MatchSet, TokenStreams};

/// Made only by the function below, which runs only where there is NEON.
#[derive(Clone, Copy)]
struct Neon;

impl Compare for Neon {
    #[inline(always)]
    fn common(self, a: &[u8; SPAN], b: &[u8; SPAN]) -> usize {
        // Narrowing leaves four bits of each byte's verdict.
        // SAFETY: `self` proves that the CPU has the instructions, and both halves have 16 bytes.
        let [low, high] = [0, 16].map(|half| unsafe {
            let equal = vceqq_u8(vld1q_u8(a[half..].as_ptr()), vld1q_u8(b[half..].as_ptr()));
            vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(equal), 4)), 0)
        });
        (u128::from(high) << 64 | u128::from(low)).trailing_ones() as usize / 4
    }
}

#[target_feature(enable = "neon")]
pub fn comparing<W: Comparing>(work: W) -> W::Output {
    work.run(Neon)
}

/// NEON has no shuffle of words across 32 bytes, so the portable loop does it all.
#[target_feature(enable = "neon")]
pub fn unpack_tokens(_: &[u8], _: &mut TokenStreams, _: &mut Matches, _: &mut MatchSet) -> usize {
    0
}
