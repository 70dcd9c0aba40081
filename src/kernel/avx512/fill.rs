//! Dropping a fill value and putting it back, with AVX-512's own instructions for that.

use std::arch::x86_64::*;

use super::{in_register, load, store};
use crate::kernel::width::{Element, Width};

with_features!(
    #[inline]
    fn repeated<E: Element>(value: E) -> __m512i {
        let mut bytes = [0; 64];
        bytes.chunks_exact_mut(E::BYTES).for_each(|element| value.write(element));
        load(&bytes)
    }

    pub fn mark_others<E: Element>(elements: &[u8], fill: E, bitmap: &mut [[u8; 8]]) -> usize {
        let fills = repeated(fill);
        for (batch, word) in elements.chunks_exact(64 * E::BYTES).zip(&mut *bitmap) {
            for (vector, bits) in batch.chunks_exact(64).zip(word.chunks_exact_mut(8 / E::BYTES)) {
                let mask: u64 = match E::WIDTH {
                    Width::One => _mm512_cmpneq_epi8_mask(load(vector), fills),
                    Width::Two => _mm512_cmpneq_epi16_mask(load(vector), fills).into(),
                    Width::Four => _mm512_cmpneq_epi32_mask(load(vector), fills).into(),
                    Width::Eight => _mm512_cmpneq_epi64_mask(load(vector), fills).into(),
                };
                bits.copy_from_slice(&mask.to_le_bytes()[..8 / E::BYTES]);
            }
        }
        bitmap.len()
    }

    /// The bits for the elements of vector `index` in a batch.
    #[inline]
    fn mask_of<E: Element>(word: [u8; 8], index: usize) -> u64 {
        let count = 64 / E::BYTES;
        u64::from_le_bytes(word) >> (index * count) & u64::MAX >> (64 - count)
    }

    pub fn compact<E: Element>(
        elements: &[u8],
        bitmap: &[[u8; 8]],
        kept: &mut [u8],
    ) -> (usize, usize) {
        let mut end = 0;
        for (done, (batch, &word)) in elements.chunks_exact(64 * E::BYTES).zip(bitmap).enumerate() {
            if end + batch.len() > kept.len() {
                return (done, end);
            }
            for (index, vector) in batch.chunks_exact(64).enumerate() {
                let (mask, vector) = (mask_of::<E>(word, index), load(vector));
                // Merging into the source avoids a false dependency on AMD.
                let packed = match E::WIDTH {
                    Width::One => _mm512_mask_compress_epi8(vector, mask, vector),
                    Width::Two => _mm512_mask_compress_epi16(vector, mask as u32, vector),
                    Width::Four => _mm512_mask_compress_epi32(vector, mask as u16, vector),
                    Width::Eight => _mm512_mask_compress_epi64(vector, mask as u8, vector),
                };
                store(&mut kept[end..], in_register(packed));
                end += mask.count_ones() as usize * E::BYTES;
            }
        }
        (bitmap.len(), end)
    }

    pub fn expand<E: Element>(
        kept: &[u8],
        bitmap: &[[u8; 8]],
        fill: E,
        elements: &mut [u8],
    ) -> (usize, usize) {
        let (fills, mut taken) = (repeated(fill), 0);
        let batches = elements.chunks_exact_mut(64 * E::BYTES);
        for (done, (batch, &word)) in batches.zip(bitmap).enumerate() {
            if taken + batch.len() > kept.len() {
                return (done, taken);
            }
            for (index, vector) in batch.chunks_exact_mut(64).enumerate() {
                let (mask, next) = (mask_of::<E>(word, index), in_register(load(&kept[taken..])));
                let dealt = match E::WIDTH {
                    Width::One => _mm512_mask_expand_epi8(fills, mask, next),
                    Width::Two => _mm512_mask_expand_epi16(fills, mask as u32, next),
                    Width::Four => _mm512_mask_expand_epi32(fills, mask as u16, next),
                    Width::Eight => _mm512_mask_expand_epi64(fills, mask as u8, next),
                };
                store(vector, dealt);
                taken += mask.count_ones() as usize * E::BYTES;
            }
        }
        (bitmap.len(), taken)
    }
);
