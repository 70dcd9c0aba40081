//! Lane encoding with AVX2.

use std::arch::x86_64::*;

use super::{load, load_halves, load_table, powers, to_lanes, to_pairs};
use crate::kernel::lanes::{Band, Lanes};
use crate::kernel::nibble::{GATHER, WORDS};
use crate::kernel::words::WordBytes;

/// For the byte values below 128 and for the rest, the table in slices of 16, without those
/// that have no code. Each is XORed with the one before, so that XORing all slices up to a
/// value's own gives its entry.
pub struct EncodeTable([Vec<Slice>; 2]);

struct Slice {
    /// Within its half.
    first_value: [u8; 16],
    /// The low and the high byte of each entry.
    bytes: [[u8; 16]; 2],
}

impl EncodeTable {
    pub fn new(words: &[u16; 256]) -> Self {
        let words = WordBytes::new(words);
        Self([0, 128].map(|half| {
            let (mut slices, mut before) = (Vec::with_capacity(8), [0; 2]);
            for first in (0..128).step_by(16) {
                let own = [&words.low, &words.high].map(|bytes| {
                    u128::from_le_bytes(*bytes[half + first..].first_chunk().expect("a slice"))
                });
                if own != [0; 2] {
                    let bytes = [0, 1].map(|byte| (own[byte] ^ before[byte]).to_le_bytes());
                    slices.push(Slice { first_value: [first as u8; 16], bytes });
                    before = own;
                }
            }
            slices
        }))
    }
}

with_features!(
    /// The low and the high byte of each symbol's entry.
    #[inline]
    fn look_up(table: &EncodeTable, band: &Band) -> [[__m256i; 2]; 4] {
        let mut entries = [[_mm256_setzero_si256(); 2]; 4];
        for (half, slices) in table.0.iter().enumerate() {
            let mut values = [_mm256_set1_epi8((half << 7) as i8); 4];
            for (part, values) in values.iter_mut().enumerate() {
                *values = _mm256_xor_si256(*values, load(&band[32 * part..]));
            }
            for slice in slices {
                let (low, high) = (load_table(&slice.bytes[0]), load_table(&slice.bytes[1]));
                for (values, entry) in values.into_iter().zip(&mut entries) {
                    // A negative index looks up zero: the other half's values, and earlier ones.
                    let index = _mm256_subs_epi8(values, load_table(&slice.first_value));
                    entry[0] = _mm256_xor_si256(entry[0], _mm256_shuffle_epi8(low, index));
                    entry[1] = _mm256_xor_si256(entry[1], _mm256_shuffle_epi8(high, index));
                }
            }
        }
        entries
    }

    /// # Safety
    ///
    /// `out` must have [`Lanes::room_for`] the bands.
    pub unsafe fn encode(
        table: &EncodeTable,
        bands: &[Band],
        lanes: &mut Lanes,
        out: &mut [u8],
    ) -> usize {
        let fifteen = _mm256_set1_epi8(15);
        let (mut first, mut second) = (to_pairs(lanes.first), to_pairs(lanes.second));
        // In bytes, and as `15 - used`: the exponent that places a doubled word.
        let mut held: Band = lanes.used.map(|used| 15 - used as u8);
        let mut top = 0;
        for band in bands.iter().rev() {
            for (part, [low, high]) in look_up(table, band).into_iter().enumerate() {
                let before = load(&held[32 * part..]);
                let moved = _mm256_add_epi8(before, _mm256_and_si256(low, fifteen));
                super::store(&mut held[32 * part..], _mm256_and_si256(moved, fifteen));
                let full = _mm256_cmpgt_epi8(moved, fifteen);
                let masks = _mm256_movemask_epi8(full).to_le_bytes().map(usize::from);
                let full = [_mm256_unpacklo_epi8(full, full), _mm256_unpackhi_epi8(full, full)];
                let low = _mm256_andnot_si256(fifteen, low);
                let words = [_mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high)];
                let scale = powers(before);

                let mut leaving = second[part];
                for v in 0..2 {
                    let gather =
                        load_halves(&GATHER[WORDS].0[masks[v]], &GATHER[WORDS].0[masks[v + 2]]);
                    leaving[v] = _mm256_shuffle_epi8(leaving[v], gather);
                    let doubled = _mm256_srli_epi16(words[v], 3);
                    let filled =
                        _mm256_or_si256(first[part][v], _mm256_mullo_epi16(doubled, scale[v]));
                    second[part][v] = _mm256_blendv_epi8(second[part][v], filled, full[v]);
                    first[part][v] =
                        _mm256_blendv_epi8(filled, _mm256_mulhi_epu16(doubled, scale[v]), full[v]);
                }
                let eights = [
                    _mm256_castsi256_si128(leaving[0]),
                    _mm256_castsi256_si128(leaving[1]),
                    _mm256_extracti128_si256(leaving[0], 1),
                    _mm256_extracti128_si256(leaving[1], 1),
                ];
                for (eight, mask) in eights.into_iter().zip(masks) {
                    // SAFETY: `top` grows by at most 16 bytes here, a sixteenth of a band's room.
                    unsafe { _mm_storeu_si128(out.as_mut_ptr().add(top).cast(), eight) };
                    top += 2 * mask.count_ones() as usize;
                }
            }
        }
        *lanes = Lanes {
            first: to_lanes(first),
            second: to_lanes(second),
            used: held.map(|held| 15 - u16::from(held)),
        };
        top
    }
);
