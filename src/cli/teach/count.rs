//! Counting the symbols of a stream, in constant memory.

use std::io::Read;

use anyhow::{Result, bail};
use huff::code::Histogram;

use super::symbol::Symbol;

const BUFFER_BYTES: usize = 256 << 10;
const LONGEST_MARK: u64 = 4;
const COUNT_BYTES: &str = "leave out --chars to count bytes";

/// The bytes that occur, in order of value, with their counts.
pub(super) fn bytes(mut input: impl Read) -> Result<Vec<(Symbol, u64)>> {
    let (mut histogram, mut buffer) = (Histogram::default(), vec![0; BUFFER_BYTES]);
    while let count @ 1.. = input.read(&mut buffer)? {
        histogram.add(&buffer[..count]);
    }
    let counted = (0..=u8::MAX).zip(*histogram.counts()).filter(|&(_, count)| count > 0);
    Ok(counted.map(|(byte, count)| (Symbol::Byte(byte), count)).collect())
}

/// The characters of `text`, in order of code point, with their counts.
pub(super) fn text(text: &str) -> Vec<(Symbol, u64)> {
    let mut tally = Tally::new();
    text.chars().for_each(|character| tally.add(character));
    tally.counted()
}

/// Likewise for a stream in UTF-8, or in UTF-16 with a byte-order mark. The mark is not counted.
pub(super) fn characters(mut input: impl Read) -> Result<Vec<(Symbol, u64)>> {
    let mut start = Vec::new();
    input.by_ref().take(LONGEST_MARK).read_to_end(&mut start)?;
    // A terminal would wait for a second end of input if it were read again.
    let input = input.take(if (start.len() as u64) < LONGEST_MARK { 0 } else { u64::MAX });
    let tally = match &start[..] {
        [0xFF, 0xFE, 0, 0] | [0, 0, 0xFE, 0xFF] => {
            bail!("the byte-order mark is that of UTF-32; save the text as UTF-8 or UTF-16")
        }
        [0xFF, 0xFE, rest @ ..] => utf16(rest.chain(input), 2, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest.chain(input), 2, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest.chain(input), 3),
        unmarked => utf8(unmarked.chain(input), 0),
    };
    Ok(tally?.counted())
}

/// A count for every code point.
struct Tally(Vec<u64>);

impl Tally {
    fn new() -> Self {
        Self(vec![0; char::MAX as usize + 1])
    }

    fn add(&mut self, character: char) {
        self.0[character as usize] += 1;
    }

    fn counted(&self) -> Vec<(Symbol, u64)> {
        let counted = ('\0'..=char::MAX).map(|character| (character, self.0[character as usize]));
        counted
            .filter(|&(_, count)| count > 0)
            .map(|(character, count)| (Symbol::Text(character.into()), count))
            .collect()
    }
}

/// `offset` is where `input` begins in its file, for errors.
fn utf8(mut input: impl Read, mut offset: u64) -> Result<Tally> {
    let (mut tally, mut buffer) = (Tally::new(), vec![0; BUFFER_BYTES]);
    // `held` bytes of a character that a read cut in two wait at the buffer's start.
    let mut held = 0;
    loop {
        let count = input.read(&mut buffer[held..])?;
        let filled = &buffer[..held + count];
        let text = filled.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        text.chars().for_each(|character| tally.add(character));
        offset += text.len() as u64;
        let rest = text.len()..filled.len();
        if std::str::from_utf8(&filled[rest.clone()])
            .is_err_and(|error| error.error_len().is_some() || count == 0)
        {
            bail!("not UTF-8 at byte offset {offset}; {COUNT_BYTES}");
        }
        if count == 0 {
            return Ok(tally);
        }
        held = rest.len();
        buffer.copy_within(rest, 0);
    }
}

fn utf16(mut input: impl Read, mut offset: u64, unit: impl Fn([u8; 2]) -> u16) -> Result<Tally> {
    let (mut tally, mut buffer) = (Tally::new(), vec![0; BUFFER_BYTES]);
    let mut held = 0;
    loop {
        let count = input.read(&mut buffer[held..])?;
        let filled = held + count;
        let (pairs, _) = buffer[..filled].as_chunks();
        let mut used = 0;
        for decoded in char::decode_utf16(pairs.iter().copied().map(&unit)) {
            match decoded {
                Ok(character) => {
                    tally.add(character);
                    used += 2 * character.len_utf16();
                }
                // The next read may bring the other half.
                Err(_) if count > 0 && used + 2 == 2 * pairs.len() => break,
                Err(_) => {
                    let offset = offset + used as u64;
                    bail!("not UTF-16 at byte offset {offset}: a lone surrogate; {COUNT_BYTES}")
                }
            }
        }
        offset += used as u64;
        held = filled - used;
        match (count, held) {
            (0, 0) => return Ok(tally),
            (0, _) => bail!("not UTF-16 at byte offset {offset}: an odd last byte; {COUNT_BYTES}"),
            _ => buffer.copy_within(used..filled, 0),
        }
    }
}
