//! Coding bands through the lanes, with the kernel that a table was made for.

use super::lanes::{Band, Lanes, MAX_BAND_BYTES, OVERHANG};
#[cfg(target_arch = "aarch64")]
use super::neon;
use super::pairs::Alphabet;
use super::portable;
use super::select::{Isa, Kernel};
#[cfg(target_feature = "simd128")]
use super::simd128;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::words::WordBytes;
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512};
use crate::code::{ByteCode, Lookup};

impl Lanes {
    /// Encodes `bands`, last first, and returns how many bytes of `out` the words fill.
    /// Every byte in `bands` must have a code.
    pub fn encode(&mut self, table: &EncodeTable, bands: &[Band], out: &mut [u8]) -> usize {
        assert!(out.len() >= Self::room_for(bands.len()));
        match &table.0 {
            Encoding::Portable(table) => portable::encode(table, bands, self, out),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the table came from a kernel that the CPU has, and `out` has room.
            Encoding::Avx2(table) => unsafe { avx2::encode(table, bands, self, out) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the table came from a kernel that the CPU has, and `out` has room.
            Encoding::Avx512(table) => unsafe { avx512::encode(table, bands, self, out) },
            #[cfg(target_arch = "aarch64")]
            // SAFETY: the table came from a kernel that the CPU has, and `out` has room.
            Encoding::Neon(table) => unsafe { neon::encode(table, bands, self, out) },
            #[cfg(target_feature = "simd128")]
            // SAFETY: `out` has room.
            Encoding::Simd128(table) => unsafe { simd128::encode(table, bands, self, out) },
        }
    }

    /// Decodes `bands` with the words in `stack[..top]`, and returns the new top, unless
    /// the words run out. At least [`OVERHANG`] bytes of any value must follow `top`.
    pub fn decode(
        &mut self,
        table: &DecodeTable,
        stack: &[u8],
        mut top: usize,
        mut bands: &mut [Band],
    ) -> Option<usize> {
        while !bands.is_empty() {
            // The kernels check nothing, so they get only bands that cannot exhaust the stack.
            let count =
                (bands.len() / table.bands_out).min(top / MAX_BAND_BYTES).max(1) * table.bands_out;
            let batch = bands.split_off_mut(..count)?;
            top = if top >= MAX_BAND_BYTES {
                self.decode_batch(table, stack, top, batch)
            } else {
                let mut padded = [0; 2 * MAX_BAND_BYTES + OVERHANG];
                padded[MAX_BAND_BYTES..][..top].copy_from_slice(&stack[..top]);
                let padded_top = self.decode_batch(table, &padded, MAX_BAND_BYTES + top, batch);
                padded_top.checked_sub(MAX_BAND_BYTES)?
            };
        }
        Some(top)
    }

    fn decode_batch(
        &mut self,
        table: &DecodeTable,
        stack: &[u8],
        top: usize,
        bands: &mut [Band],
    ) -> usize {
        assert!(
            top >= bands.len() / table.bands_out * MAX_BAND_BYTES && top + OVERHANG <= stack.len()
        );
        match &table.form {
            Decoding::Portable(table) => portable::decode(table, stack, top, self, bands),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the table came from a kernel that the CPU has; `top` is checked above.
            Decoding::Avx2(table) => unsafe { avx2::decode(table, stack, top, self, bands) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the table came from a kernel that the CPU has; `top` is checked above.
            Decoding::Avx512(table) => unsafe { avx512::decode(table, stack, top, self, bands) },
            #[cfg(target_arch = "aarch64")]
            // SAFETY: the table came from a kernel that the CPU has; `top` is checked above.
            Decoding::Neon(table) => unsafe { neon::decode(table, stack, top, self, bands) },
            #[cfg(target_feature = "simd128")]
            // SAFETY: `top` is checked above.
            Decoding::Simd128(table) => unsafe { simd128::decode(table, stack, top, self, bands) },
        }
    }
}

/// A code in the form that one kernel encodes with.
pub(crate) struct EncodeTable(Encoding);

enum Encoding {
    Portable([u16; 256]),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::EncodeTable),
    #[cfg(target_arch = "x86_64")]
    Avx512(WordBytes),
    #[cfg(target_arch = "aarch64")]
    Neon(WordBytes),
    #[cfg(target_feature = "simd128")]
    Simd128([u16; 256]),
}

impl EncodeTable {
    /// From [`ByteCode::packed_words`].
    pub fn new(kernel: Kernel, words: &[u16; 256]) -> Self {
        Self(match kernel.isa() {
            Isa::Portable => Encoding::Portable(*words),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => Encoding::Avx2(avx2::EncodeTable::new(words)),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => Encoding::Avx512(WordBytes::new(words)),
            #[cfg(target_arch = "aarch64")]
            Isa::Neon => Encoding::Neon(WordBytes::new(words)),
            #[cfg(target_feature = "simd128")]
            Isa::Simd128 => Encoding::Simd128(*words),
        })
    }
}

/// A code in the form that one kernel decodes with.
pub(crate) struct DecodeTable {
    form: Decoding,
    /// The bands that one band of the lanes fills.
    bands_out: usize,
}

#[allow(clippy::large_enum_variant, reason = "the large variants are the usual ones")]
enum Decoding {
    Portable(Lookup),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::DecodeTable),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::DecodeTable),
    #[cfg(target_arch = "aarch64")]
    Neon(neon::DecodeTable),
    #[cfg(target_feature = "simd128")]
    Simd128(Lookup),
}

impl DecodeTable {
    pub fn new(kernel: Kernel, code: &ByteCode) -> Self {
        let form = match kernel.isa() {
            Isa::Portable => Decoding::Portable(Lookup::new(code)),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => Decoding::Avx2(avx2::DecodeTable::new(code)),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => Decoding::Avx512(avx512::DecodeTable::new(code, None)),
            #[cfg(target_arch = "aarch64")]
            Isa::Neon => Decoding::Neon(neon::DecodeTable::new(code)),
            #[cfg(target_feature = "simd128")]
            Isa::Simd128 => Decoding::Simd128(Lookup::new(code)),
        };
        Self { form, bands_out: 1 }
    }

    /// A table that writes each symbol as its two bytes, if the kernel can do that on the way.
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub fn unpacking(kernel: Kernel, code: &ByteCode, pairs: &Alphabet) -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        if kernel.isa() == Isa::Avx512 {
            let form = Decoding::Avx512(avx512::DecodeTable::new(code, Some(pairs.values)));
            return Some(Self { form, bands_out: 2 });
        }
        None
    }

    pub fn unpacks(&self) -> bool {
        self.bands_out == 2
    }
}
