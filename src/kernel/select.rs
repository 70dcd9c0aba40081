//! Which kernels this CPU can run.

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
    #[cfg(target_feature = "simd128")]
    Simd128,
}

/// A set of inner loops that this CPU can run. All give the same bytes; the
/// default is the fastest.
///
/// ```
/// let kernel: huff::Kernel = "portable".parse()?;
/// assert!(huff::Kernel::available().any(|other| other == kernel));
/// # Ok::<(), huff::KernelError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(Isa);

const NAMES: [&str; 5] = ["portable", "avx2", "avx512", "neon", "simd128"];

impl Kernel {
    /// The kernels that this CPU can run, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let kernels = [
            (Isa::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Isa::Avx2, super::avx2::is_supported()),
            #[cfg(target_arch = "x86_64")]
            (Isa::Avx512, super::avx512::is_supported()),
            #[cfg(target_arch = "aarch64")]
            (Isa::Neon, super::neon::is_supported()),
            #[cfg(target_feature = "simd128")]
            (Isa::Simd128, true),
        ];
        kernels.into_iter().filter_map(|(isa, is_supported)| is_supported.then_some(Self(isa)))
    }

    /// `portable`, `avx2`, `avx512`, `neon`, or in WebAssembly `simd128`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Isa::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => "avx512",
            #[cfg(target_arch = "aarch64")]
            Isa::Neon => "neon",
            #[cfg(target_feature = "simd128")]
            Isa::Simd128 => "simd128",
        }
    }

    pub(super) fn isa(self) -> Isa {
        self.0
    }
}

impl Default for Kernel {
    fn default() -> Self {
        Self::available().last().unwrap_or(Self(Isa::Portable))
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Kernel {
    type Err = KernelError;

    fn from_str(name: &str) -> Result<Self, KernelError> {
        match Self::available().find(|kernel| kernel.name() == name) {
            Some(kernel) => Ok(kernel),
            None if NAMES.contains(&name) => Err(KernelError::Unsupported),
            None => Err(KernelError::Unknown),
        }
    }
}

/// Why a name gives no [`Kernel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum KernelError {
    /// No kernel has this name.
    Unknown,
    /// This CPU lacks the kernel's instructions.
    Unsupported,
}

impl fmt::Display for KernelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown => write!(f, "no such kernel; the kernels are {}", NAMES.join(", ")),
            Self::Unsupported => {
                let names: Vec<_> = Kernel::available().map(Kernel::name).collect();
                write!(f, "this CPU does not support that kernel; it has {}", names.join(", "))
            }
        }
    }
}

impl std::error::Error for KernelError {}
