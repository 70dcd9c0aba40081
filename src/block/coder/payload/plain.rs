//! Code words one after another in a single bit stream: for short blocks, for bytes that do
//! not fill a band, and for the lanes to carry.

use crate::bits::{BitReader, BitWriter};
use crate::code::{ByteCode, Lookup, MAX_LEN};

/// Each word must be found before the next. So from this many symbols on, the sizes of the
/// first three quarters go first, and all four are decoded side by side.
const MIN_QUARTERED: usize = 256;

/// One peek holds this many of the longest words.
const WORDS_PER_PEEK: usize = 5;

/// The symbols in each of the first three quarters, and the bits of the fields for their sizes.
fn quarters(len: usize, may_quarter: bool) -> Option<(usize, u32)> {
    (may_quarter && len >= MIN_QUARTERED).then(|| (len / 4, (len / 4 * MAX_LEN).ilog2() + 1))
}

pub(super) fn bit_len(code: &ByteCode, symbols: &[u8]) -> usize {
    symbols.iter().map(|&symbol| usize::from(code.lengths()[usize::from(symbol)])).sum()
}

#[inline(always)]
pub(super) fn encode(
    words: &[u16; 256],
    mut symbols: &[u8],
    may_quarter: bool,
    writer: &mut BitWriter,
) {
    if let Some((quarter, width)) = quarters(symbols.len(), may_quarter) {
        let fields = writer.bit_len();
        (0..3).for_each(|_| writer.put(0, width));
        for field in (fields..).step_by(width as usize).take(3) {
            let start = writer.bit_len();
            put_words(words, symbols.split_off(..quarter).expect("four quarters"), writer);
            writer.patch(field, (writer.bit_len() - start) as u32, width);
        }
    }
    put_words(words, symbols, writer);
}

#[inline(always)]
fn put_words(words: &[u16; 256], symbols: &[u8], writer: &mut BitWriter) {
    let join = |(bits, width): (u64, u32), &symbol: &u8| {
        let word = words[usize::from(symbol)];
        (bits << (word & 15) | u64::from(word >> 4), width + u32::from(word & 15))
    };
    let (groups, rest) = symbols.as_chunks::<WORDS_PER_PEEK>();
    writer.put_all(groups.iter().map(|group| group.iter().fold((0, 0), join)));
    rest.iter().for_each(|&symbol| writer.put_packed(words[usize::from(symbol)]));
}

/// Returns whether each quarter ended where the next began.
#[inline(always)]
pub(super) fn decode(
    lookup: &Lookup,
    reader: &mut BitReader,
    may_quarter: bool,
    mut symbols: &mut [u8],
) -> bool {
    let Some((quarter, width)) = quarters(symbols.len(), may_quarter) else {
        decode_side_by_side(lookup, [reader], [symbols]);
        return true;
    };
    let sizes = [(); 3].map(|()| reader.take(width));
    let mut readers = sizes.map(|size| {
        let start = reader.clone();
        reader.skip(size);
        start
    });
    let ends = [readers[1].position(), readers[2].position(), reader.position()];
    let parts = [(); 4].map(|()| symbols.split_off_mut(..quarter).expect("four quarters"));
    let [first, second, third] = &mut readers;
    decode_side_by_side(lookup, [first, second, third, reader], parts);
    decode_side_by_side(lookup, [reader], [symbols]);
    readers.map(|reader| reader.position()) == ends
}

/// Fills parts of one length.
#[inline(always)]
fn decode_side_by_side<const N: usize>(
    lookup: &Lookup,
    readers: [&mut BitReader; N],
    parts: [&mut [u8]; N],
) {
    let mut parts = parts.map(<[u8]>::as_chunks_mut::<WORDS_PER_PEEK>);
    let mut own = readers.each_ref().map(|reader| BitReader::clone(reader));
    let decode = |reader: &mut BitReader, symbols: &mut [u8]| {
        // The lowest bit is never read, and marks how far the window has moved.
        let mut window = reader.peek() | 1;
        for symbol in symbols {
            let entry = lookup.get((window >> (64 - MAX_LEN)) as usize);
            *symbol = entry.symbol();
            window = window.wrapping_shl(entry.length().into());
        }
        reader.skip(window.trailing_zeros());
    };
    for group in 0..parts[0].0.len() {
        for (reader, (groups, _)) in own.iter_mut().zip(&mut parts) {
            decode(reader, &mut groups[group]);
        }
    }
    for ((reader, mut own), (_, rest)) in readers.into_iter().zip(own).zip(parts) {
        decode(&mut own, rest);
        *reader = own;
    }
}
