//! From a kernel to its functions.

/// Calls the function of this name in the kernel's own module.
macro_rules! dispatch {
    ($kernel:expr, $function:ident $(::<$($generic:ty),*>)? ($($argument:expr),*)) => {{
        use $crate::kernel::{self, select::Isa};
        match $kernel.isa() {
            Isa::Portable => kernel::portable::$function $(::<$($generic),*>)? ($($argument),*),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the kernel proves that the CPU has these instructions.
            Isa::Avx2 => unsafe { kernel::avx2::$function $(::<$($generic),*>)? ($($argument),*) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the kernel proves that the CPU has these instructions.
            Isa::Avx512 => unsafe { kernel::avx512::$function $(::<$($generic),*>)? ($($argument),*) },
            #[cfg(target_arch = "aarch64")]
            // SAFETY: the kernel proves that the CPU has these instructions.
            Isa::Neon => unsafe { kernel::neon::$function $(::<$($generic),*>)? ($($argument),*) },
            #[cfg(target_feature = "simd128")]
            Isa::Simd128 => kernel::simd128::$function $(::<$($generic),*>)? ($($argument),*),
        }
    }};
}
pub(super) use dispatch;
