//! The model for strings that repeat: LZ77, as in DEFLATE. A block becomes literals, and matches
//! that copy from earlier in its *window*, which is the base's bytes, if any, and then the block.
//!
//! `probe` says whether a search is worth its time. `greedy` and `optimal` find the matches, and
//! `streams` writes them down. The decoder gets whole streams, so its loop only copies.

mod greedy;
mod leads;
mod optimal;
mod probe;
mod streams;
mod tariff;
mod unpack;

use std::hint::select_unpredictable;
use std::ops::Range;

pub(in crate::block) use probe::{estimate, estimate_rows, is_moved_in};
use streams::Streams;
use unpack::Unpacker;

use super::{read_count, write_count};
use crate::bits::{BitReader, BitWriter};
use crate::block::Damage;
use crate::block::level::Parser;
use crate::kernel::{Kernel, Magnitude, Matches, Progress, TOKEN_OVERHANG, Token};
use crate::memory::Scratch;

/// [`join`] wants this many bytes of any value after the streams.
pub(in crate::block) const OVERHANG: usize = 2 * TOKEN_OVERHANG;

/// A count or length whose byte has this value is three bytes of another stream.
const HUGE: u32 = 255;

/// How many matches back a distance can be taken from.
const HISTORY: usize = 3;

/// The distances of the last matches, the latest first.
type Recent = [u32; HISTORY];

/// Those that count as coming before a block's first match.
const FIRST_DISTANCES: Recent = [1, 4, 8];

/// What a token says of `distance`.
#[inline(always)]
fn source_of(distance: u32, [last, second, third]: Recent) -> u8 {
    let older = select_unpredictable(distance == second, 2, 3 * u8::from(distance == third));
    select_unpredictable(distance == last, 1, older)
}

/// The lengths of the streams: literals, tokens, counts, lengths, huge numbers, the distances'
/// magnitudes, and their bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::block) struct Counts([usize; Self::STREAMS]);

impl Counts {
    const STREAMS: usize = 7;

    /// No streams for `len` bytes can be longer.
    fn most(len: usize) -> Self {
        let tokens = len / usize::from(Token::MIN_LEN);
        let bits = (tokens * Magnitude::MOST_BITS as usize).div_ceil(8);
        Self([len, tokens, len / 4, len / 16, len / 64, tokens, bits])
    }

    pub fn stream_lens(self) -> impl Iterator<Item = usize> {
        self.0.into_iter()
    }

    pub fn write(self, len: usize, writer: &mut BitWriter) {
        self.stream_lens()
            .zip(Self::most(len).0)
            .for_each(|(count, most)| write_count(writer, count, most));
    }

    pub fn read(reader: &mut BitReader, len: usize) -> Option<Self> {
        let mut counts = Self::most(len);
        for count in &mut counts.0 {
            *count = read_count(reader, *count)?;
        }
        Some(counts)
    }

    /// Where the streams lie when they are joined.
    fn ranges(self) -> [Range<usize>; Self::STREAMS] {
        let mut end = 0;
        self.0.map(|len| {
            end += len;
            end - len..end
        })
    }
}

/// Turns blocks into streams, in memory that it keeps.
#[derive(Default)]
pub(in crate::block) struct Splitter {
    greedy: greedy::Tables,
    optimal: optimal::Memory,
    streams: Scratch,
}

impl Splitter {
    /// The streams for the block from `start` of `window` on.
    pub fn split<'a>(
        &'a mut self,
        kernel: Kernel,
        parser: Parser,
        window: &'a [u8],
        start: usize,
    ) -> (Counts, [&'a [u8]; Counts::STREAMS]) {
        let mut streams = Streams::new(kernel, &window[start..], &mut self.streams);
        let add = &mut |matches: &Matches| streams.add(matches);
        match parser {
            Parser::Quick => self.greedy.parse::<greedy::Quick>(kernel, window, start, add),
            Parser::Greedy => self.greedy.parse::<greedy::Wide>(kernel, window, start, add),
            Parser::Optimal => self.optimal.parse(kernel, window, start, add),
        }
        let streams = streams.finish();
        (Counts(streams.map(<[u8]>::len)), streams)
    }
}

/// Fills `window` from `start` on, and shows that to `inspect` in parts. `streams` has them all
/// end to end, and then the [`OVERHANG`].
pub(in crate::block) fn join(
    kernel: Kernel,
    counts: Counts,
    streams: &[u8],
    window: &mut [u8],
    start: usize,
    inspect: &mut dyn FnMut(&[u8]),
) -> Result<(), Damage> {
    /// The checksum is quickest on long parts that are still in the cache.
    const INSPECTED: usize = 32 << 10;
    let (mut done, mut inspected, mut matches) =
        (Progress { taken: 0, end: start }, start, Matches::default());
    kernel.vectorized(
        #[inline(always)]
        || {
            let mut unpacker = Unpacker::new(kernel, counts, streams)?;
            while unpacker.next(&mut matches)? {
                // The literals come first, and whether they have run out is seen at the end.
                done = kernel.copy_matches(&matches, streams, window, done).ok_or(Damage::Reach)?;
                if done.end - inspected >= INSPECTED {
                    inspect(&window[inspected..done.end]);
                    inspected = done.end;
                }
            }
            Ok(())
        },
    )?;
    let last = streams[..counts.0[0]].get(done.taken..);
    let last = last.filter(|last| last.len() == window.len() - done.end).ok_or(Damage::Streams)?;
    window[done.end..].copy_from_slice(last);
    inspect(&window[inspected..]);
    Ok(())
}
