//! The lanes' state as bits, with none wasted.
//!
//! Any bits are a valid state. So the encoder *reads* the state that it begins with from the
//! plain words, and writes the one that it ends with in their place. The decoder does the
//! reverse, and gets the plain words back. The lanes then cost no space at all.

use super::lanes::{LANES, Lanes};
use crate::bits::{BitReader, BitWriter};

/// The part of a state that has a fixed size: each lane's second word, and its count.
pub(crate) const FIXED_BYTES: usize = 2 * LANES + LANES / 2;

/// What a state takes for all but the unluckiest counts: 8.5 more bits a lane, on average.
pub(crate) const USUAL_BITS: usize = 8 * FIXED_BYTES + 9 * LANES;

/// The state in `fixed` and the next bits of `rest`.
#[inline(always)]
pub(crate) fn read(fixed: &[u8; FIXED_BYTES], rest: &mut BitReader) -> Lanes {
    let (words, counts) = fixed.split_at(2 * LANES);
    let mut lanes = Lanes::END;
    for (second, &word) in lanes.second.iter_mut().zip(words.as_chunks().0) {
        *second = u16::from_le_bytes(word);
    }
    for (used, &count) in lanes.used.as_chunks_mut().0.iter_mut().zip(counts) {
        *used = [15 - u16::from(count & 15), 15 - u16::from(count >> 4)];
    }
    for (first, used) in lanes.first.as_chunks_mut().0.iter_mut().zip(lanes.used.as_chunks::<2>().0)
    {
        let widths = used.map(|used| 16 - u32::from(used));
        let bits = rest.take(widths[0] + widths[1]);
        *first = [(bits >> widths[1]) as u16, (bits % (1 << widths[1])) as u16];
    }
    lanes
}

/// The state at the end of a payload: the rest, padded, and then the fixed part.
#[inline(always)]
pub(crate) fn to_stored(lanes: &Lanes) -> Vec<u8> {
    let mut writer = BitWriter::default();
    write_rest(lanes, &mut writer);
    let mut bytes = writer.finish();
    bytes.extend(fixed_part(lanes));
    bytes
}

/// The state at the end of `bytes`, and where it begins.
#[inline(always)]
pub(crate) fn from_stored(bytes: &[u8]) -> Option<(Lanes, usize)> {
    let (before, fixed) = bytes.split_last_chunk::<FIXED_BYTES>()?;
    let counts =
        fixed[2 * LANES..].iter().map(|&count| usize::from(count & 15) + usize::from(count >> 4));
    let start = before.len().checked_sub((LANES + counts.sum::<usize>()).div_ceil(8))?;
    let mut rest = BitReader::new(&bytes[start..]);
    let lanes = read(fixed, &mut rest);
    rest.finish().map(|_| (lanes, start))
}

/// The plain words that the lanes have carried, then those in `more`, and their length in bits.
#[inline(always)]
pub(crate) fn unload(lanes: &Lanes, more: &[u8]) -> (Vec<u8>, usize) {
    let mut writer = BitWriter::after(&fixed_part(lanes));
    write_rest(lanes, &mut writer);
    writer.copy(&mut BitReader::new(more), 8 * more.len());
    let bit_len = writer.bit_len();
    (writer.finish(), bit_len)
}

#[inline(always)]
fn fixed_part(lanes: &Lanes) -> [u8; FIXED_BYTES] {
    let mut fixed = [0; FIXED_BYTES];
    let (words, counts) = fixed.split_at_mut(2 * LANES);
    for (word, second) in words.as_chunks_mut().0.iter_mut().zip(lanes.second) {
        *word = second.to_le_bytes();
    }
    for (count, &[even, odd]) in counts.iter_mut().zip(lanes.used.as_chunks().0) {
        *count = (15 - even as u8) | (15 - odd as u8) << 4;
    }
    fixed
}

#[inline(always)]
fn write_rest(lanes: &Lanes, writer: &mut BitWriter) {
    let pairs = lanes.first.as_chunks::<2>().0.iter().zip(lanes.used.as_chunks::<2>().0);
    writer.put_all(pairs.map(|(first, used)| {
        let [even, odd] = [0, 1].map(|lane| u64::from(first[lane] & u16::MAX >> used[lane]));
        (even << (16 - used[1]) | odd, u32::from(32 - used[0] - used[1]))
    }));
}
