//! Code words one after another in a single bit stream: for short blocks, where the
//! lanes' state would cost too much, and for bytes that do not fill a row.

use crate::bits::{BitReader, BitWriter};
use crate::code::{ByteCode, Lookup, MAX_LEN};

pub(super) fn encode(code: &ByteCode, bytes: &[u8], writer: &mut BitWriter) {
    let words = code.packed_words();
    let (pairs, rest) = bytes.as_chunks::<2>();
    for pair in pairs {
        let [first, second] = pair.map(|byte| u32::from(words[usize::from(byte)]));
        writer.put(first >> 4 << (second & 15) | second >> 4, (first & 15) + (second & 15));
    }
    rest.iter().for_each(|&byte| writer.put_packed(words[usize::from(byte)]));
}

pub(super) fn decode(lookup: &Lookup, reader: &mut BitReader, bytes: &mut [u8]) {
    // One peek holds five of the longest words.
    for five in bytes.chunks_mut(5) {
        let (mut window, mut taken) = (reader.peek(), 0);
        for byte in five {
            let entry = lookup.get((window >> (64 - MAX_LEN)) as usize);
            *byte = entry.symbol();
            window <<= entry.length();
            taken += u32::from(entry.length());
        }
        reader.skip(taken);
    }
}
