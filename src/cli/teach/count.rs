//! Counting the symbols of a stream, in constant memory.

use std::io::Read;

use anyhow::{Result, bail};
use huff::code::Histogram;

use super::symbol::Symbol;

const BUFFER_BYTES: usize = 256 << 10;

/// The bytes that occur, in order of value, with their counts.
pub(super) fn bytes(mut input: impl Read) -> Result<Vec<(Symbol, u64)>> {
    let (mut histogram, mut buffer) = (Histogram::default(), vec![0; BUFFER_BYTES]);
    while let count @ 1.. = input.read(&mut buffer)? {
        histogram.add(&buffer[..count]);
    }
    let counted = (0..=u8::MAX).zip(*histogram.counts()).filter(|&(_, count)| count > 0);
    Ok(counted.map(|(byte, count)| (Symbol::Byte(byte), count)).collect())
}

/// The UTF-8 characters that occur, in order of code point, with their counts.
pub(super) fn characters(mut input: impl Read) -> Result<Vec<(Symbol, u64)>> {
    let (mut counts, mut buffer) = (vec![0u64; char::MAX as usize + 1], vec![0; BUFFER_BYTES]);
    // `held` bytes of a character that a read cut in two wait at the buffer's start.
    let (mut offset, mut held) = (0u64, 0);
    loop {
        let count = input.read(&mut buffer[held..])?;
        let filled = &buffer[..held + count];
        let text = filled.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        text.chars().for_each(|character| counts[character as usize] += 1);
        offset += text.len() as u64;
        let rest = text.len()..filled.len();
        if std::str::from_utf8(&filled[rest.clone()])
            .is_err_and(|error| error.error_len().is_some() || count == 0)
        {
            bail!("not UTF-8 at byte offset {offset}; leave out --chars to count bytes");
        }
        if count == 0 {
            break;
        }
        held = rest.len();
        buffer.copy_within(rest, 0);
    }
    let counted = ('\0'..=char::MAX).map(|character| (character, counts[character as usize]));
    Ok(counted
        .filter(|&(_, count)| count > 0)
        .map(|(character, count)| (Symbol::Text(character.into()), count))
        .collect())
}
