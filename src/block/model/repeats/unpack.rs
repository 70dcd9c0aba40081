//! From the model's streams back to matches, a batch at a time.

use super::{Counts, FIRST_DISTANCES, HISTORY, HUGE, Recent};
use crate::block::Damage;
use crate::kernel::{Kernel, MATCH_BATCH, Magnitude, MatchSet, Matches, Token, TokenStreams};

pub(super) struct Unpacker<'a> {
    kernel: Kernel,
    tokens: &'a [u8],
    huge: &'a [u8],
    streams: TokenStreams<'a>,
    /// What is left of those when they have been read to their ends, padding aside.
    ends: TokenStreams<'a>,
    recent: Recent,
}

impl<'a> Unpacker<'a> {
    /// `streams` has them all end to end, and then the overhang.
    #[inline(always)]
    pub fn new(kernel: Kernel, counts: Counts, streams: &'a [u8]) -> Result<Self, Damage> {
        let [_, tokens, counts, lens, huge, magnitudes, bits] = counts.ranges();
        let greatest =
            streams[magnitudes.clone()].iter().fold(0, |most, &magnitude| magnitude.max(most));
        if Magnitude(greatest).bits() > Magnitude::MOST_BITS {
            return Err(Damage::Reach);
        }
        let at = |[counts, lens, magnitudes]: [usize; 3], bits_taken| {
            let [counts, lens, magnitudes, bits] =
                [counts, lens, magnitudes, bits.start].map(|at| &streams[at..]);
            TokenStreams { counts, lens, magnitudes, bits, bits_taken }
        };
        Ok(Self {
            kernel,
            tokens: &streams[tokens],
            huge: &streams[huge],
            streams: at([counts.start, lens.start, magnitudes.start], 0),
            ends: at([counts.end, lens.end, magnitudes.end], 8 * bits.len()),
            recent: FIRST_DISTANCES,
        })
    }

    /// Fills `matches` with the next batch, and returns false if there is none.
    #[inline(always)]
    pub fn next(&mut self, matches: &mut Matches) -> Result<bool, Damage> {
        let (tokens, rest) = self.tokens.split_at(self.tokens.len().min(MATCH_BATCH));
        if tokens.is_empty() {
            return if self.is_spent() { Ok(false) } else { Err(Damage::Streams) };
        }
        self.tokens = rest;
        let repeats = self.kernel.unpack_tokens(tokens, &mut self.streams, matches);
        self.left().ok_or(Damage::Streams)?;
        self.read_huge(matches).ok_or(Damage::Streams)?;
        self.recall(tokens, repeats, &mut matches.distances);
        Ok(true)
    }

    /// The bytes that are left of three streams and the bits of the fourth, unless one has run out.
    fn left(&self) -> Option<[usize; 4]> {
        let (now, ends) = (&self.streams, &self.ends);
        Some([
            now.counts.len().checked_sub(ends.counts.len())?,
            now.lens.len().checked_sub(ends.lens.len())?,
            now.magnitudes.len().checked_sub(ends.magnitudes.len())?,
            ends.bits_taken.checked_sub(now.bits_taken)?,
        ])
    }

    fn is_spent(&self) -> bool {
        let TokenStreams { bits, bits_taken, .. } = self.streams;
        let is_padded = bits_taken % 8 == 0 || bits[bits_taken / 8] >> (bits_taken % 8) == 0;
        self.huge.is_empty() && matches!(self.left(), Some([0, 0, 0, 0..8])) && is_padded
    }

    #[inline(always)]
    fn read_huge(&mut self, Matches { counts, lens, len, .. }: &mut Matches) -> Option<()> {
        const GROUP: usize = 16;
        let has_huge = |counts: &[u32], lens: &[u32]| {
            counts.iter().zip(lens).fold(0, |most, (&count, &len)| count.max(len).max(most)) == HUGE
        };
        if !has_huge(&counts[..*len], &lens[..*len]) {
            return Some(());
        }
        for (counts, lens) in counts[..*len].chunks_mut(GROUP).zip(lens[..*len].chunks_mut(GROUP)) {
            if has_huge(counts, lens) {
                for number in counts
                    .iter_mut()
                    .zip(lens)
                    .flat_map(<[_; 2]>::from)
                    .filter(|number| **number == HUGE)
                {
                    let bytes = self.huge.split_off(..3)?;
                    *number = u32::from_le_bytes([bytes[0], bytes[1], bytes[2], 0]);
                }
            }
        }
        Some(())
    }

    /// Fills in the distances of the `repeats`.
    #[inline(always)]
    fn recall(&mut self, tokens: &[u8], repeats: MatchSet, distances: &mut [u32; MATCH_BATCH]) {
        // Only the first few can reach into the batch before.
        let first = tokens.len().min(HISTORY);
        for (&token, distance) in tokens[..first].iter().zip(&mut *distances) {
            if let Some(back) = Token(token).source().checked_sub(1) {
                *distance = self.recent[usize::from(back)];
            }
            self.recent = [*distance, self.recent[0], self.recent[1]];
        }
        for (start, pair) in (0..).step_by(64).zip(repeats.as_chunks::<2>().0) {
            let mut rest = u64::from(pair[1]) << 32 | u64::from(pair[0]);
            rest &= if start == 0 { u64::MAX << HISTORY } else { u64::MAX };
            while rest != 0 {
                let index = (start + rest.trailing_zeros() as usize) % MATCH_BATCH;
                distances[index] =
                    distances[(index - usize::from(Token(tokens[index]).source())) % MATCH_BATCH];
                rest &= rest - 1;
            }
        }
        if let Some(&[third, second, last]) = distances[..tokens.len()].last_chunk() {
            self.recent = [last, second, third];
        }
    }
}
