//! The hot loops, once per instruction set, behind safe functions.
//!
//! Every kernel gives the same bytes as the portable one. A [`Kernel`] can only be
//! had by asking the CPU, so holding one proves that its instructions exist.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
pub(crate) mod carry;
mod coding;
mod compare;
mod dispatch;
mod lanes;
mod matches;
mod moves;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64", target_feature = "simd128"))]
mod narrow;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64", target_feature = "simd128"))]
#[cfg_attr(target_feature = "simd128", allow(dead_code, reason = "it needs no `LengthTables`"))]
mod nibble;
mod pairs;
mod portable;
mod predict;
mod select;
#[cfg(target_feature = "simd128")]
mod simd128;
#[cfg(all(test, any(unix, target_family = "wasm")))]
mod tests;
mod tokens;
mod width;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod words;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64", target_feature = "simd128"))]
mod zip;

pub(crate) use coding::{DecodeTable, EncodeTable};
pub(crate) use compare::{Compare, Comparing, SPAN};
use dispatch::dispatch;
pub(crate) use lanes::{LANES, Lanes};
pub(crate) use matches::{MATCH_BATCH, Matches, Progress};
pub(crate) use pairs::Alphabet;
pub(crate) use predict::{Predictor, STRETCHES, STRIP, WEIGHT_BITS};
pub use select::{Kernel, KernelError};
pub(crate) use tokens::{Magnitude, MatchSet, TOKEN_OVERHANG, Token, TokenStreams};
pub(crate) use width::{Carry, Element, Width, with_element};

use crate::code::ByteSet;

impl Kernel {
    /// Runs `work` compiled for this kernel's instructions, for plain loops that the
    /// compiler vectorises by itself. Only code that is inlined into it gains.
    #[inline(always)]
    pub(crate) fn vectorized<T>(self, work: impl FnOnce() -> T) -> T {
        dispatch!(self, vectorized(work))
    }

    /// Adds every value in `bytes` to `set`. Fastest when few are new.
    pub(crate) fn mark_present(self, bytes: &[u8], set: &mut ByteSet) {
        let (bands, rest) = bytes.as_chunks();
        dispatch!(self, mark_present(bands, set));
        rest.iter().for_each(|&byte| set.insert(byte));
    }
}

/// Whether `bytes` are all `byte`.
#[inline(always)]
pub(crate) fn is_all(bytes: &[u8], byte: u8) -> bool {
    // The first test nearly always decides; the second has no early exit, to vectorise.
    bytes.first_chunk().is_none_or(|start| *start == [byte; 16])
        && bytes.iter().fold(0, |differences, other| differences | other ^ byte) == 0
}
