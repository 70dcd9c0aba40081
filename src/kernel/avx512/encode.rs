//! Lane encoding with AVX-512. The table and all 128 lanes stay in registers.

use std::arch::x86_64::*;

use super::{Table, load, to_lanes, to_vectors};
use crate::kernel::avx2::{prefetch_above, prefetch_below};
use crate::kernel::lanes::{Band, Lanes};
use crate::kernel::words::WordBytes;

with_features!(
    /// # Safety
    ///
    /// `out` must have [`Lanes::room_for`] the bands.
    pub unsafe fn encode(
        table: &WordBytes,
        bands: &[Band],
        lanes: &mut Lanes,
        out: &mut [u8],
    ) -> usize {
        // SAFETY: the caller's promise is passed on.
        unsafe {
            match table.is_ascii {
                true => encode_bands::<false>(table, bands, lanes, out),
                false => encode_bands::<true>(table, bands, lanes, out),
            }
        }
    }

    /// # Safety
    ///
    /// As for [`encode`].
    unsafe fn encode_bands<const WIDE: bool>(
        table: &WordBytes,
        bands: &[Band],
        lanes: &mut Lanes,
        out: &mut [u8],
    ) -> usize {
        let (low_table, high_table) = (Table::new(&table.low), Table::new(&table.high));
        // Unpacking works within 128-bit quarters; this order makes it come out straight.
        let unpack_order = _mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7);
        let (zero, fifteen) = (_mm512_setzero_si512(), _mm512_set1_epi16(15));
        let (mut first, mut second) = (to_vectors(lanes.first), to_vectors(lanes.second));
        let mut used = to_vectors(lanes.used);
        let mut top = 0;
        for band in bands.iter().rev() {
            prefetch_below(band.as_ptr());
            prefetch_above(out.as_ptr().wrapping_add(top));
            for half in 0..2 {
                let bytes = _mm512_permutexvar_epi64(unpack_order, load(&band[64 * half..]));
                let (low, high) = (low_table.get::<WIDE>(bytes), high_table.get::<WIDE>(bytes));
                let entries = [_mm512_unpacklo_epi8(low, high), _mm512_unpackhi_epi8(low, high)];
                for (v, entry) in (2 * half..).zip(entries) {
                    let word = _mm512_srli_epi16(entry, 4);
                    // The length is the entry's low nibble. A lane whose count wraps is full.
                    let moved = _mm512_and_si512(_mm512_sub_epi16(used[v], entry), fifteen);
                    let full = _mm512_cmpgt_epi16_mask(moved, used[v]);
                    // Merging into the source avoids a false dependency on AMD.
                    let leaving = _mm512_mask_compress_epi16(second[v], full, second[v]);
                    // SAFETY: `top` grows by at most 64 bytes here, a quarter of a band's room.
                    unsafe { _mm512_storeu_si512(out.as_mut_ptr().add(top).cast(), leaving) };
                    top += 2 * full.count_ones() as usize;

                    let filled = _mm512_or_si512(first[v], _mm512_shrdv_epi16(zero, word, used[v]));
                    second[v] = _mm512_mask_mov_epi16(second[v], full, filled);
                    first[v] = _mm512_mask_srlv_epi16(filled, full, word, used[v]);
                    used[v] = moved;
                }
            }
        }
        *lanes = Lanes { first: to_lanes(first), second: to_lanes(second), used: to_lanes(used) };
        top
    }
);
