//! Dropping a fill value and putting it back, in plain Rust. Bit `i % 8` of a bitmap's
//! byte `i / 8` is set if element `i` is kept.

use crate::kernel::width::Element;

pub fn mark_others<E: Element>(elements: &[u8], fill: E, bitmap: &mut [[u8; 8]]) -> usize {
    for (batch, word) in elements.chunks(64 * E::BYTES).zip(&mut *bitmap) {
        let mut flags = [0; 64];
        for (flag, element) in flags.iter_mut().zip(batch.chunks_exact(E::BYTES)) {
            *flag = u8::from(E::read(element) != fill);
        }
        for (byte, &eight) in word.iter_mut().zip(flags.as_chunks().0) {
            // The multiplication gathers the low bits of eight bytes in the top byte.
            *byte = (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        }
    }
    bitmap.len()
}

pub fn compact<E: Element>(elements: &[u8], bitmap: &[[u8; 8]], kept: &mut [u8]) -> (usize, usize) {
    let mut end = 0;
    for (batch, &word) in elements.chunks(64 * E::BYTES).zip(bitmap) {
        for place in set_bits(word) {
            kept[end..][..E::BYTES].copy_from_slice(&batch[place * E::BYTES..][..E::BYTES]);
            end += E::BYTES;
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
    let mut taken = 0;
    for (batch, &word) in elements.chunks_mut(64 * E::BYTES).zip(bitmap) {
        batch.chunks_exact_mut(E::BYTES).for_each(|element| fill.write(element));
        for place in set_bits(word) {
            batch[place * E::BYTES..][..E::BYTES].copy_from_slice(&kept[taken..][..E::BYTES]);
            taken += E::BYTES;
        }
    }
    (bitmap.len(), taken)
}

fn set_bits(word: [u8; 8]) -> impl Iterator<Item = usize> {
    let mut rest = u64::from_le_bytes(word);
    std::iter::from_fn(move || {
        let place = (rest != 0).then_some(rest.trailing_zeros() as usize);
        rest &= rest.wrapping_sub(1);
        place
    })
}
