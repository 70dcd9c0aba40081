//! The hot loops, once per instruction set, behind safe functions.
//!
//! Every kernel gives the same bytes as the portable one. A [`Kernel`] can only be
//! had by asking the CPU, so holding one proves that its instructions exist.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod coding;
mod lanes;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod nibble;
mod portable;
mod select;
#[cfg(all(test, unix))]
mod tests;
mod width;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod words;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod zip;

pub(crate) use coding::{DecodeTable, EncodeTable};
pub(crate) use lanes::{LANES, Lanes};
use select::Isa;
pub use select::{Kernel, KernelError};
pub(crate) use width::{Element, Width, with_element};

use crate::code::ByteSet;

/// Calls the function of this name in the kernel's own module.
macro_rules! dispatch {
    ($kernel:expr, $function:ident $(::<$($generic:ty),*>)? ($($argument:expr),*)) => {
        match $kernel.isa() {
            Isa::Portable => portable::$function $(::<$($generic),*>)? ($($argument),*),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the kernel proves that the CPU has these instructions.
            Isa::Avx2 => unsafe { avx2::$function $(::<$($generic),*>)? ($($argument),*) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the kernel proves that the CPU has these instructions.
            Isa::Avx512 => unsafe { avx512::$function $(::<$($generic),*>)? ($($argument),*) },
            #[cfg(target_arch = "aarch64")]
            // SAFETY: the kernel proves that the CPU has these instructions.
            Isa::Neon => unsafe { neon::$function $(::<$($generic),*>)? ($($argument),*) },
        }
    };
}

impl Kernel {
    /// Runs `work` compiled for this kernel's instructions, for plain loops that the
    /// compiler vectorises by itself. Only code that is inlined into it gains.
    #[inline(always)]
    pub(crate) fn vectorized<T>(self, work: impl FnOnce() -> T) -> T {
        dispatch!(self, vectorized(work))
    }

    /// Adds every value in `bytes` to `set`. Fastest when few are new.
    pub(crate) fn mark_present(self, bytes: &[u8], set: &mut ByteSet) {
        let (rows, rest) = bytes.as_chunks();
        dispatch!(self, mark_present(rows, set));
        rest.iter().for_each(|&byte| set.insert(byte));
    }

    /// Deals `bytes` out to 1, 2, 4 or 8 planes of equal length, one byte each in turn.
    pub(crate) fn split(self, bytes: &[u8], planes: &mut [&mut [u8]]) {
        fn run<const W: usize>(kernel: Kernel, bytes: &[u8], planes: &mut [&mut [u8]]) {
            let planes: &mut [&mut [u8]; W] =
                planes.try_into().expect("a plane count of 2, 4 or 8");
            let (groups, _) = bytes.as_chunks::<W>();
            let done = dispatch!(kernel, split(groups, planes));
            portable::split(
                &groups[done..],
                &mut planes.each_mut().map(|plane| &mut plane[done..]),
            );
        }
        match planes.len() {
            1 => planes[0].copy_from_slice(bytes),
            2 => run::<2>(self, bytes, planes),
            4 => run::<4>(self, bytes, planes),
            _ => run::<8>(self, bytes, planes),
        }
    }

    /// Undoes [`split`](Self::split).
    pub(crate) fn merge(self, planes: &[&[u8]], bytes: &mut [u8]) {
        fn run<const W: usize>(kernel: Kernel, planes: &[&[u8]], bytes: &mut [u8]) {
            let planes: [&[u8]; W] = planes.try_into().expect("a plane count of 2, 4 or 8");
            let (groups, _) = bytes.as_chunks_mut::<W>();
            let done = dispatch!(kernel, merge(planes, groups));
            portable::merge(planes.map(|plane| &plane[done..]), &mut groups[done..]);
        }
        match planes.len() {
            1 => bytes.copy_from_slice(planes[0]),
            2 => run::<2>(self, planes, bytes),
            4 => run::<4>(self, planes, bytes),
            _ => run::<8>(self, planes, bytes),
        }
    }

    /// Adds to each element the sum that now stands `stride` bytes before it. `carry`
    /// holds the 8 bytes before `bytes`, and is moved on to its last 8.
    pub(crate) fn accumulate<E: Element>(
        self,
        bytes: &mut [u8],
        stride: Width,
        carry: &mut [u8; 8],
    ) {
        let done = dispatch!(self, accumulate::<E>(bytes, stride, carry));
        portable::accumulate::<E>(&mut bytes[done..], stride, carry);
    }
}
