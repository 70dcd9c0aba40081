//! Hashing a few bytes.

/// An odd number with well-mixed bits.
const MIXER: u64 = 0x9E37_79B1_85EB_CA87;

#[inline(always)]
pub(in crate::block) fn word(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(*bytes[at..at + 8].first_chunk().expect("eight bytes"))
}

/// Adds a word to a hash, whose top bits are its best.
#[inline(always)]
pub(in crate::block) fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(29) ^ word).wrapping_mul(MIXER)
}

/// A number of `bits` bits for the first `len` bytes of `word`.
#[inline(always)]
pub(in crate::block) fn slot_of_word(word: u64, len: usize, bits: u32) -> usize {
    // The shift drops the other bytes in the same multiplication.
    (word.wrapping_mul(MIXER << (64 - 8 * len)) >> (64 - bits)) as usize
}

/// Likewise for the first `LEN` of `bytes`, which are at least eight.
#[inline(always)]
pub(in crate::block) fn slot<const LEN: usize>(bytes: &[u8], bits: u32) -> usize {
    if LEN <= 8 {
        return slot_of_word(word(bytes, 0), LEN, bits);
    }
    let words = (0..LEN.div_ceil(8)).map(|part| word(bytes, (8 * part).min(LEN - 8)));
    (words.fold(0, mix) >> (64 - bits)) as usize
}
