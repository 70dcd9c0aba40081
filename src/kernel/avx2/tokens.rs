//! Unpacking tokens with AVX2, eight to a vector.

use std::arch::x86_64::*;

use super::{load, store};
use crate::kernel::matches::Matches;
use crate::kernel::nibble::DEAL;
use crate::kernel::tokens::{Magnitude, MatchSet, TOKEN_OVERHANG, Token, TokenStreams};

const EVERY_BYTE: u64 = 0x0101_0101_0101_0101;

with_features!(
    pub fn unpack_tokens(
        tokens: &[u8],
        streams: &mut TokenStreams,
        matches: &mut Matches,
        repeats: &mut MatchSet,
    ) -> usize {
        let (groups, _) = tokens.as_chunks::<32>();
        let (counts, lens) = (matches.counts.as_chunks_mut().0, matches.lens.as_chunks_mut().0);
        let many = _mm256_set1_epi8(Token::MANY as i8);
        let count_of = |tokens| _mm256_and_si256(_mm256_srli_epi16(tokens, 4), many);
        widen(groups, count_of, Token::MANY, &mut streams.counts, counts);
        let len_of = |tokens| {
            let field = _mm256_and_si256(tokens, _mm256_set1_epi8(15));
            _mm256_add_epi8(field, _mm256_set1_epi8(Token::MIN_LEN as i8))
        };
        widen(groups, len_of, Token::LONG, &mut streams.lens, lens);

        let magnitudes: &[u8; TOKEN_OVERHANG] =
            streams.magnitudes.first_chunk().expect("the overhang");
        let bits: &[u8; TOKEN_OVERHANG] =
            streams.bits[streams.bits_taken / 8..].first_chunk().expect("the overhang");
        let (mut taken, mut position) = (0, streams.bits_taken % 8);
        for ((group, distances), repeats) in
            groups.iter().zip(matches.distances.as_chunks_mut::<32>().0).zip(repeats)
        {
            let tokens = load(group);
            *repeats =
                _mm256_movemask_epi8(_mm256_or_si256(tokens, _mm256_add_epi8(tokens, tokens)))
                    as u32;
            for (mask, distances) in
                (!*repeats).to_le_bytes().into_iter().zip(distances.as_chunks_mut().0)
            {
                let magnitudes = deal(magnitudes, &mut taken, mask);
                // The multiplication adds to each byte all those below it.
                let widths = _mm_cvtsi128_si64(magnitudes) as u64 >> 3 & (31 * EVERY_BYTE);
                let ends = (widths + position as u64 % 8).wrapping_mul(EVERY_BYTE);
                let starts = spread(_mm_cvtsi64_si128(ends.wrapping_sub(widths) as i64));
                // No position comes near the mask, which only spares a check.
                let raw = bits_at(load(&bits[(position / 8) % (TOKEN_OVERHANG - 32)..]), starts);
                store_eight(distances, join(spread(magnitudes), raw));
                position = position / 8 * 8 + (ends >> 56) as usize;
            }
        }
        streams.magnitudes = &streams.magnitudes[taken..];
        streams.bits_taken = streams.bits_taken / 8 * 8 + position;
        32 * groups.len()
    }

    /// Fills `numbers` with each token's `field`, or the next of `stream` where that is `full`.
    #[inline]
    fn widen(
        groups: &[[u8; 32]],
        field: impl Fn(__m256i) -> __m256i,
        full: u8,
        stream: &mut &[u8],
        numbers: &mut [[u32; 32]],
    ) {
        let (bytes, mut taken) = (stream.first_chunk().expect("the overhang"), 0);
        for (group, numbers) in groups.iter().zip(numbers) {
            let (fields, mut own) = (field(load(group)), [0; 32]);
            let is_full = _mm256_cmpeq_epi8(fields, _mm256_set1_epi8(full as i8));
            store(&mut own, _mm256_andnot_si256(is_full, fields));
            let masks = _mm256_movemask_epi8(is_full).to_le_bytes();
            for part in 0..4 {
                let dealt = _mm_or_si128(
                    load_eight(&own[8 * part..]),
                    deal(bytes, &mut taken, masks[part]),
                );
                store_eight(&mut numbers.as_chunks_mut().0[part], spread(dealt));
            }
        }
        *stream = &stream[taken..];
    }

    /// The next of `bytes` in the places that `mask` sets, and zeros in the others.
    #[inline]
    fn deal(bytes: &[u8; TOKEN_OVERHANG], taken: &mut usize, mask: u8) -> __m128i {
        // A batch takes at most 256, so the cast only spares a check.
        let next = load_eight(&bytes[usize::from(*taken as u8)..]);
        let dealt = _mm_shuffle_epi8(next, load_eight(&DEAL[0].0[usize::from(mask)]));
        *taken += mask.count_ones() as usize;
        dealt
    }

    #[inline]
    fn spread(bytes: __m128i) -> __m256i {
        _mm256_cvtepu8_epi32(bytes)
    }

    /// The 32 bits of `bits` from each of `starts` on.
    #[inline]
    fn bits_at(bits: __m256i, starts: __m256i) -> __m256i {
        let (word, shift) =
            (_mm256_srli_epi32(starts, 5), _mm256_and_si256(starts, _mm256_set1_epi32(31)));
        let low = _mm256_permutevar8x32_epi32(bits, word);
        let high = _mm256_permutevar8x32_epi32(bits, _mm256_add_epi32(word, _mm256_set1_epi32(1)));
        let rest = _mm256_sub_epi32(_mm256_set1_epi32(32), shift);
        _mm256_or_si256(_mm256_srlv_epi32(low, shift), _mm256_sllv_epi32(high, rest))
    }

    /// [`Magnitude::join`] for eight.
    #[inline]
    fn join(magnitudes: __m256i, raw: __m256i) -> __m256i {
        let (widths, bias) =
            (_mm256_srli_epi32(magnitudes, 3), _mm256_set1_epi32(Magnitude::BIAS as i32));
        let top = _mm256_or_si256(
            _mm256_and_si256(magnitudes, _mm256_set1_epi32(7)),
            _mm256_set1_epi32(8),
        );
        let raw = _mm256_andnot_si256(_mm256_sllv_epi32(_mm256_set1_epi32(-1), widths), raw);
        _mm256_sub_epi32(_mm256_or_si256(_mm256_sllv_epi32(top, widths), raw), bias)
    }

    #[inline]
    fn load_eight(bytes: &[u8]) -> __m128i {
        _mm_cvtsi64_si128(i64::from_le_bytes(*bytes.first_chunk().expect("eight bytes")))
    }

    #[inline]
    fn store_eight(to: &mut [u32; 8], vector: __m256i) {
        // SAFETY: the array has 32 bytes, and the store needs no alignment.
        unsafe { _mm256_storeu_si256(to.as_mut_ptr().cast(), vector) }
    }
);
