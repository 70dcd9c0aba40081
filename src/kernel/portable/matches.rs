//! Finding and copying repeats in plain Rust.

use std::hint::select_unpredictable;

use crate::kernel::compare::{Compare, Comparing, SPAN};
use crate::kernel::matches::{MATCH_BATCH, Matches, Progress};
use crate::kernel::tokens::{Magnitude, MatchSet, Token, TokenStreams};

#[derive(Clone, Copy)]
struct Words;

impl Compare for Words {
    #[inline(always)]
    fn common(self, a: &[u8; SPAN], b: &[u8; SPAN]) -> usize {
        let ((a, _), (b, _)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
        let equal = |half: usize| {
            (u128::from_le_bytes(a[half]) ^ u128::from_le_bytes(b[half])).trailing_zeros() / 8
        };
        (if equal(0) < 16 { equal(0) } else { 16 + equal(1) }) as usize
    }
}

pub fn comparing<W: Comparing>(work: W) -> W::Output {
    work.run(Words)
}

pub fn unpack_tokens(
    tokens: &[u8],
    streams: &mut TokenStreams,
    matches: &mut Matches,
    repeats: &mut MatchSet,
) -> usize {
    unpack_tokens_from(0, tokens, streams, matches, repeats)
}

pub fn unpack_tokens_from(
    first: usize,
    tokens: &[u8],
    streams: &mut TokenStreams,
    matches: &mut Matches,
    repeats: &mut MatchSet,
) -> usize {
    // Whether a stream is needed is hard to predict, so it is read either way.
    let next_if = |is_needed: bool, stream: &mut &[u8], otherwise: u8| {
        let byte = select_unpredictable(is_needed, stream[0], otherwise);
        *stream = &stream[is_needed.into()..];
        byte
    };
    let TokenStreams { mut counts, mut lens, mut magnitudes, bits, mut bits_taken } = *streams;
    for (index, token) in (first..MATCH_BATCH).zip(tokens[first..].iter().copied().map(Token)) {
        matches.counts[index] =
            next_if(token.count() == Token::MANY, &mut counts, token.count()).into();
        matches.lens[index] = next_if(token.len() == Token::LONG, &mut lens, token.len()).into();
        let magnitude = Magnitude(next_if(token.source() == 0, &mut magnitudes, 0));
        let raw = u32::from_le_bytes(*bits[bits_taken / 8..].first_chunk().expect("the overhang"));
        matches.distances[index] = magnitude.join(raw >> (bits_taken % 8));
        bits_taken += magnitude.bits() as usize;
        repeats[index / 32] |= u32::from(token.source() > 0) << (index % 32);
    }
    *streams = TokenStreams { counts, lens, magnitudes, bits, bits_taken };
    tokens.len()
}

/// Changes no byte after the last match.
pub fn copy_matches(
    matches: impl Iterator<Item = [usize; 3]>,
    literals: &[u8],
    window: &mut [u8],
    Progress { mut taken, mut end }: Progress,
) -> Option<Progress> {
    for [count, len, distance] in matches {
        window
            .get_mut(end..)?
            .get_mut(..count)?
            .copy_from_slice(literals.get(taken..)?.get(..count)?);
        (taken, end) = (taken + count, end + count);
        let source =
            end.checked_sub(distance).filter(|_| distance > 0 && len <= window.len() - end)?;
        // A string that overlaps its source repeats it, and each copy doubles what there is to copy.
        let last = end + len;
        while end < last {
            let count = (end - source).min(last - end);
            window.copy_within(source..source + count, end);
            end += count;
        }
    }
    Some(Progress { taken, end })
}
