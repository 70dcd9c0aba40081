//! A match as a token of one byte, with the rest in other streams, and reading those in batches.

use super::dispatch::dispatch;
use super::matches::{MATCH_BATCH, Matches};
use super::portable;
use super::select::Kernel;

/// From the top: 2 bits for the distance's source, 2 for the count of literals and 4 for the length.
#[derive(Clone, Copy)]
pub(crate) struct Token(pub u8);

impl Token {
    pub const MIN_LEN: u8 = 2;
    /// These say that the number is a byte of another stream.
    pub const MANY: u8 = 3;
    pub const LONG: u8 = Self::MIN_LEN + 15;

    #[inline(always)]
    pub fn new(source: u8, count: u32, len: u32) -> Self {
        let (count, len) = (count.min(Self::MANY.into()) as u8, len.min(Self::LONG.into()) as u8);
        Self(source << 6 | count << 4 | len.wrapping_sub(Self::MIN_LEN))
    }

    /// Zero for a new distance, or else how many matches back the one with the same is.
    #[inline(always)]
    pub fn source(self) -> u8 {
        self.0 >> 6
    }

    #[inline(always)]
    pub fn count(self) -> u8 {
        self.0 >> 4 & 3
    }

    #[inline(always)]
    pub fn len(self) -> u8 {
        (self.0 & 15) + Self::MIN_LEN
    }
}

/// A distance's magnitude, as in a tiny float: 5 bits for the number of raw bits that go with it,
/// and the 3 that follow its leading one. Its 3 lowest bits instead gave sizes 0.2% larger.
#[derive(Clone, Copy)]
pub(crate) struct Magnitude(pub u8);

impl Magnitude {
    /// Added first, so that a distance of 1 has those 3 bits too.
    pub(super) const BIAS: u32 = 7;
    /// Enough for a block after its base's bytes.
    pub const MOST_BITS: u32 = 18;

    /// That of `distance`, and the raw bits.
    #[inline(always)]
    pub fn split(distance: u32) -> (Self, u32) {
        let biased = distance + Self::BIAS;
        // The conversion is exact, and runs on vectors where counting zeros does not.
        let symbol = ((biased as i32 as f32).to_bits() >> 20) - ((127 + 3) << 3);
        (Self(symbol as u8), biased & ((1 << (symbol >> 3 & 31)) - 1))
    }

    #[inline(always)]
    pub fn bits(self) -> u32 {
        (self.0 >> 3).into()
    }

    /// The distance whose raw bits are the lowest of `raw`.
    #[inline(always)]
    pub(super) fn join(self, raw: u32) -> u32 {
        (u32::from(self.0 & 7 | 8) << self.bits() | raw & ((1 << self.bits()) - 1))
            .wrapping_sub(Self::BIAS)
    }
}

/// What is left of the streams that tokens draw on. Each runs on into other bytes, so reading too
/// far is noticed only afterwards.
#[derive(Clone, Copy)]
pub(crate) struct TokenStreams<'a> {
    pub counts: &'a [u8],
    pub lens: &'a [u8],
    /// None has more than [`Magnitude::MOST_BITS`], or the kernels may disagree.
    pub magnitudes: &'a [u8],
    /// From the lowest bit of each byte on.
    pub bits: &'a [u8],
    pub bits_taken: usize,
}

/// A batch reads less than this from any of the streams.
pub(crate) const TOKEN_OVERHANG: usize = 4 * MATCH_BATCH + 32;

/// A bit for each match of a batch.
pub(crate) type MatchSet = [u32; MATCH_BATCH / 32];

impl Kernel {
    /// Fills `matches` from at most a batch of `tokens`, and returns those whose distance is not
    /// new. Their distances are left at 1. Each of the `streams` must have [`TOKEN_OVERHANG`] bytes.
    pub(crate) fn unpack_tokens(
        self,
        tokens: &[u8],
        streams: &mut TokenStreams,
        matches: &mut Matches,
    ) -> MatchSet {
        let mut repeats = MatchSet::default();
        let done = dispatch!(self, unpack_tokens(tokens, streams, matches, &mut repeats));
        portable::unpack_tokens_from(done, tokens, streams, matches, &mut repeats);
        matches.len = tokens.len();
        repeats
    }
}
