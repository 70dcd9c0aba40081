//! Lane decoding with AVX-512. The tables and all 128 lanes stay in registers.
//!
//! A lane's next 16 bits are its *window*. Shuffles find the length of the code word
//! that begins it; the word plus an offset for that length is the symbol's rank.

use std::arch::x86_64::*;

use super::{EVEN_BYTES, Table, in_register, load, store, to_lanes, to_vectors};
use crate::code::{ByteCode, MAX_LEN};
use crate::kernel::avx2::{prefetch_above, prefetch_below};
use crate::kernel::lanes::{Band, Lanes};

/// The longest word whose length one shuffle of 128 entries can find.
const SHORT: usize = 7;

pub struct DecodeTable {
    /// Per 7-bit prefix, the length if all words are short, or else eight times its
    /// class. A class is a length, or one of the three prefixes at most within which
    /// the length changes.
    by_prefix: [u8; 128],
    /// Per class and the next 3 bits, the length. Ten bits are enough, since the
    /// longest words come in pairs.
    by_class: [u8; 128],
    /// Per length, what to add to a word to get its rank, modulo 256.
    offsets: [u8; 16],
    by_rank: [u8; 256],
    is_long: bool,
    is_wide: bool,
    /// If each symbol is written as two bytes, the values that its halves stand for.
    pairs: Option<[u8; 16]>,
}

impl DecodeTable {
    pub fn new(code: &ByteCode, pairs: Option<[u8; 16]>) -> Self {
        let mut table = Self {
            by_prefix: [0; 128],
            by_class: std::array::from_fn(|index| index as u8 / 8),
            offsets: [0; 16],
            by_rank: [0; 256],
            is_long: code.longest() > SHORT || pairs.is_some(),
            is_wide: code.by_rank().len() > 128,
            pairs,
        };
        table.by_rank[..code.by_rank().len()].copy_from_slice(code.by_rank());
        let mut by_ten_bits = [0; 1024];
        let start = |length: usize| code.first_word(length) << 10 >> length;
        for length in 1..=MAX_LEN {
            by_ten_bits[start(length)..start(length + 1)].fill(length as u8);
            table.offsets[length] =
                code.first_rank(length).wrapping_sub(code.first_word(length)) as u8;
        }
        let mut mixed_class = MAX_LEN as u8;
        for (entry, lengths) in table.by_prefix.iter_mut().zip(by_ten_bits.as_chunks::<8>().0) {
            let mut class = lengths[0];
            if lengths[7] != class {
                mixed_class += 1;
                class = mixed_class;
                table.by_class[8 * usize::from(class)..][..8].copy_from_slice(lengths);
            }
            *entry = if table.is_long { 8 * class } else { class };
        }
        table
    }
}

with_features!(
    /// With a table for pairs, each band of the lanes fills two of `bands`.
    ///
    /// # Safety
    ///
    /// `stack` must hold a band's most bytes per band below `top`, and the overhang above.
    pub unsafe fn decode(
        table: &DecodeTable,
        stack: &[u8],
        top: usize,
        lanes: &mut Lanes,
        bands: &mut [Band],
    ) -> usize {
        // SAFETY: the caller's promise is passed on.
        unsafe {
            match (table.is_long, table.is_wide, table.pairs.is_some()) {
                (false, _, false) => {
                    decode_bands::<false, false, 1>(table, stack, top, lanes, bands)
                }
                (true, false, false) => {
                    decode_bands::<true, false, 1>(table, stack, top, lanes, bands)
                }
                (true, true, false) => {
                    decode_bands::<true, true, 1>(table, stack, top, lanes, bands)
                }
                (_, false, true) => decode_bands::<true, false, 2>(table, stack, top, lanes, bands),
                (_, true, true) => decode_bands::<true, true, 2>(table, stack, top, lanes, bands),
            }
        }
    }

    /// # Safety
    ///
    /// As for [`decode`].
    unsafe fn decode_bands<const LONG: bool, const WIDE: bool, const OUT: usize>(
        table: &DecodeTable,
        stack: &[u8],
        mut top: usize,
        lanes: &mut Lanes,
        bands: &mut [Band],
    ) -> usize {
        /// Bits of the second operand where the third is set, and else of the first.
        const SELECT: i32 = 0xD8;
        let (by_prefix, by_class) =
            (Table::narrow(&table.by_prefix), Table::narrow(&table.by_class));
        let offsets = load([table.offsets; 4].as_flattened());
        let (by_rank, even_bytes) = (Table::new(&table.by_rank), load(&EVEN_BYTES));
        let (zero, seven) = (_mm512_setzero_si512(), _mm512_set1_epi16(7));
        let (fifteen, sixteen) = (_mm512_set1_epi16(15), _mm512_set1_epi16(16));
        let (mut first, mut second) = (to_vectors(lanes.first), to_vectors(lanes.second));
        let mut used = to_vectors(lanes.used);
        let alphabet = load([table.pairs.unwrap_or_default(); 4].as_flattened());
        for bands in bands.as_chunks_mut::<OUT>().0 {
            // Each step is taken for all four vectors in turn: their chains are too long
            // for the CPU to overlap by itself. Only the low byte of a length counts.
            let (mut windows, mut lengths, mut ranks) = ([zero; 4], [zero; 4], [zero; 4]);
            for v in (0..4).rev() {
                windows[v] = _mm512_shldv_epi16(first[v], second[v], used[v]);
            }
            for v in (0..4).rev() {
                lengths[v] = by_prefix.get::<false>(_mm512_srli_epi16(windows[v], 9));
            }
            for v in (0..4).rev().filter(|_| LONG) {
                let next_three = _mm512_srli_epi16(windows[v], 6);
                lengths[v] = by_class
                    .get::<false>(_mm512_ternarylogic_epi32(lengths[v], next_three, seven, SELECT));
            }
            for v in (0..4).rev() {
                let moved = _mm512_add_epi16(used[v], lengths[v]);
                let spent = _mm512_test_epi16_mask(moved, sixteen);
                used[v] = _mm512_and_si512(moved, fifteen);
                top -= 2 * spent.count_ones() as usize;
                // SAFETY: `top` falls by at most 64 bytes here, a quarter of a band's most.
                let fresh = unsafe { _mm512_loadu_si512(stack.as_ptr().add(top).cast()) };
                first[v] = _mm512_mask_mov_epi16(first[v], spent, second[v]);
                second[v] = _mm512_mask_expand_epi16(second[v], spent, in_register(fresh));
            }
            for v in 0..4 {
                let word = _mm512_shldv_epi16(zero, windows[v], lengths[v]);
                ranks[v] = _mm512_add_epi16(word, _mm512_shuffle_epi8(offsets, lengths[v]));
            }
            for half in 0..2 {
                let ranks =
                    _mm512_permutex2var_epi8(ranks[2 * half], even_bytes, ranks[2 * half + 1]);
                let symbols = by_rank.get::<WIDE>(ranks);
                match &mut bands[..] {
                    [band] => store(&mut band[64 * half..], symbols),
                    bands => store_pairs(&mut bands[half], symbols, alphabet),
                }
            }
            prefetch_below(stack.as_ptr().wrapping_add(top));
            bands.iter().for_each(|band| prefetch_above(band.as_ptr()));
        }
        *lanes = Lanes { first: to_lanes(first), second: to_lanes(second), used: to_lanes(used) };
        top
    }

    /// Here the stores overlap with decoding. In a pass of their own, they take nearly as long.
    #[inline]
    fn store_pairs(band: &mut Band, symbols: __m512i, alphabet: __m512i) {
        // Unpacking works within 128-bit quarters; this order makes it come out straight.
        let symbols = _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), symbols);
        let value =
            |half| _mm512_shuffle_epi8(alphabet, _mm512_and_si512(half, _mm512_set1_epi8(15)));
        let (first, second) = (value(symbols), value(_mm512_srli_epi16(symbols, 4)));
        store(band, _mm512_unpacklo_epi8(first, second));
        store(&mut band[64..], _mm512_unpackhi_epi8(first, second));
    }
);
