//! A table's compact header: which bytes have a code, and how long each code is.

use crate::bits::{BitReader, BitWriter};
use crate::code::{ByteCode, ByteSet, MAX_LEN};

/// The lengths are themselves Huffman-coded, with words of at most 7 bits whose
/// lengths are stored in fields of this width.
const FIELD_BITS: u32 = 3;
const INNER_MAX_LEN: usize = (1 << FIELD_BITS) - 1;
type InnerCode = ByteCode<16>;

#[inline(always)]
pub(super) fn write(code: &ByteCode, writer: &mut BitWriter) {
    let lengths = code.lengths();
    writer.put((lengths[0] > 0).into(), 1);
    // Going by sets spares a branch on each of the 256 values.
    let changes =
        std::array::from_fn(|value| (lengths[value] > 0) != (lengths[value.saturating_sub(1)] > 0));
    let mut start = 0;
    ByteSet::from_flags(&changes).for_each(|end| {
        writer.put_gamma(u32::from(end) - start);
        start = end.into();
    });
    writer.put_gamma(256 - start);

    let uses: [u64; MAX_LEN] = std::array::from_fn(|i| code.symbols_of_length(i + 1).len() as u64);
    let inner = InnerCode::optimal(&uses, INNER_MAX_LEN);
    for &length in &inner.lengths()[..MAX_LEN] {
        writer.put(length.into(), FIELD_BITS);
    }
    let words = inner.packed_words();
    ByteSet::from_flags(&lengths.map(|length| length > 0))
        .for_each(|value| writer.put_packed(words[usize::from(lengths[usize::from(value)]) - 1]));
}

#[inline(always)]
pub(super) fn read(reader: &mut BitReader) -> Option<ByteCode> {
    // Each run flips the bits of all values from its end on.
    let (mut has_code, mut end) = ([0u64.wrapping_sub(reader.take(1).into()); 4], 0);
    while end < 256 {
        end += reader.take_gamma()?;
        for (first, word) in (0..).step_by(64).zip(&mut has_code) {
            *word ^= u64::MAX.unbounded_shl(end.saturating_sub(first));
        }
    }
    let (mut values, mut count) = ([0; 256], 0);
    let has_code = has_code.map(u64::to_le_bytes).as_flattened().try_into().ok();
    ByteSet(has_code.filter(|_| end == 256)?).for_each(|value| {
        values[count] = value;
        count += 1;
    });

    let inner = InnerCode::from_lengths(&[(); MAX_LEN].map(|()| reader.take(FIELD_BITS) as u8))?;
    // Per 7 bits: the length that they stand for, and how many of them do.
    let mut lookup = [(0, 0); 1 << INNER_MAX_LEN];
    let mut rest = &mut lookup[..];
    for &symbol in inner.by_rank() {
        let bits = inner.lengths()[usize::from(symbol)];
        rest.split_off_mut(..1 << INNER_MAX_LEN >> bits)?.fill((symbol + 1, bits));
    }
    let mut lengths = [0; 256];
    for eight in values[..count].chunks(8) {
        let (mut window, mut taken) = (reader.peek(), 0);
        for &value in eight {
            let (length, bits) = lookup[(window >> (64 - INNER_MAX_LEN)) as usize];
            lengths[usize::from(value)] = length;
            window <<= bits;
            taken += u32::from(bits);
        }
        reader.skip(taken);
    }
    ByteCode::from_lengths(&lengths)
}
