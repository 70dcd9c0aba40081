//! Lane decoding with AVX2, in two passes so that each fits in the registers: from
//! bits to ranks, then from ranks to symbols.

use std::arch::x86_64::*;

use super::{
    Pair, load, load_halves, load_table, powers, prefetch_above, prefetch_below, store, to_lanes,
    to_pairs,
};
use crate::code::ByteCode;
use crate::kernel::lanes::{Band, Lanes};
use crate::kernel::nibble::{DEAL, LengthTables, WORDS};

pub struct DecodeTable {
    lengths: LengthTables,
    /// The symbols in order of rank, in slices of 16. Within each 128 ranks, a slice is
    /// XORed with the one before, so that XORing all slices up to a rank's own gives
    /// its symbol.
    steps: [[u8; 16]; 16],
    step_count: usize,
}

impl DecodeTable {
    pub fn new(code: &ByteCode) -> Self {
        let mut steps = [[0; 16]; 16];
        steps.as_flattened_mut()[..code.by_rank().len()].copy_from_slice(code.by_rank());
        for half in steps.chunks_mut(8) {
            for step in (1..8).rev() {
                let [own, before] = [half[step], half[step - 1]].map(u128::from_le_bytes);
                half[step] = (own ^ before).to_le_bytes();
            }
        }
        Self {
            lengths: LengthTables::new(code),
            steps,
            step_count: code.by_rank().len().div_ceil(16),
        }
    }
}

with_features!(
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
        let top = unsafe {
            match table.lengths.longest {
                ..=5 => decode_ranks::<5>(&table.lengths, stack, top, lanes, bands),
                6..=9 => decode_ranks::<9>(&table.lengths, stack, top, lanes, bands),
                _ => decode_ranks::<11>(&table.lengths, stack, top, lanes, bands),
            }
        };
        bands.iter_mut().for_each(|band| to_symbols(&table.steps[..table.step_count], band));
        top
    }

    /// The lengths of the words that begin 32 inverted windows.
    #[inline]
    fn lengths<const LONGEST: usize>(tables: &LengthTables, windows: Pair) -> __m256i {
        let fifteen = _mm256_set1_epi8(15);
        let look_up = |table: &[u8; 16], index| _mm256_shuffle_epi8(load_table(table), index);
        let eight_bits =
            _mm256_packus_epi16(_mm256_srli_epi16(windows[0], 8), _mm256_srli_epi16(windows[1], 8));
        let first_nibble = _mm256_and_si256(_mm256_srli_epi16(eight_bits, 4), fifteen);
        let mut lengths = look_up(&tables.least, first_nibble);
        if LONGEST > 5 {
            const BIT_COUNTS: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
            let beyond = look_up(&tables.is_beyond, _mm256_and_si256(eight_bits, fifteen));
            let passed = _mm256_and_si256(look_up(&tables.ends_within, first_nibble), beyond);
            lengths = _mm256_add_epi8(lengths, look_up(&BIT_COUNTS, passed));
        }
        if LONGEST > 9 {
            let ten_bits = _mm256_packus_epi16(
                _mm256_srli_epi16(windows[0], 6),
                _mm256_srli_epi16(windows[1], 6),
            );
            // Flipping the top bits makes the signed comparison an unsigned one.
            let ten_bits = _mm256_xor_si256(ten_bits, _mm256_set1_epi8(i8::MIN));
            for bound in tables.long_below {
                let is_longer =
                    _mm256_cmpgt_epi8(_mm256_set1_epi8(bound as i8 ^ i8::MIN), ten_bits);
                lengths = _mm256_sub_epi8(lengths, is_longer);
            }
        }
        lengths
    }

    /// # Safety
    ///
    /// As for [`decode`].
    unsafe fn decode_ranks<const LONGEST: usize>(
        tables: &LengthTables,
        stack: &[u8],
        mut top: usize,
        lanes: &mut Lanes,
        bands: &mut [Band],
    ) -> usize {
        let fifteen = _mm256_set1_epi8(15);
        let rank_sums = load_table(&tables.rank_sums);
        let mut first = to_pairs(lanes.first.map(|word| !word));
        let mut second = to_pairs(lanes.second.map(|word| !word));
        let mut used: Band = lanes.used.map(|used| used as u8);
        for band in bands {
            prefetch_below(stack.as_ptr().wrapping_add(top));
            prefetch_above(band.as_ptr());
            // Each step is taken for the whole band in turn: the chains are too long for the CPU
            // to overlap by itself.
            let (mut windows, mut all_lengths) = ([[fifteen; 2]; 4], [fifteen; 4]);
            for part in (0..4).rev() {
                let scale = powers(load(&used[32 * part..]));
                for v in 0..2 {
                    windows[part][v] = _mm256_or_si256(
                        _mm256_mullo_epi16(first[part][v], scale[v]),
                        _mm256_mulhi_epu16(second[part][v], scale[v]),
                    );
                }
            }
            for part in (0..4).rev() {
                all_lengths[part] = lengths::<LONGEST>(tables, windows[part]);
            }
            for part in (0..4).rev() {
                let (first, second) = (&mut first[part], &mut second[part]);
                let (before, lengths) = (load(&used[32 * part..]), all_lengths[part]);
                let moved = _mm256_add_epi8(before, lengths);
                store(&mut used[32 * part..], _mm256_and_si256(moved, fifteen));
                let spent = _mm256_cmpgt_epi8(moved, fifteen);
                let mask = _mm256_movemask_epi8(spent) as u32;
                let spent =
                    [_mm256_unpacklo_epi8(spent, spent), _mm256_unpackhi_epi8(spent, spent)];
                top -= 2 * mask.count_ones() as usize;
                let deal = |eight: usize| &DEAL[WORDS].0[usize::from((mask >> (8 * eight)) as u8)];
                let fresh = |eight: usize| {
                    let at = top + 2 * (mask % (1 << (8 * eight))).count_ones() as usize;
                    // SAFETY: `top` fell by at most 64 bytes, a quarter of a band's most,
                    // and `at` is no higher than it was before.
                    unsafe { &*stack.as_ptr().add(at).cast::<[u8; 16]>() }
                };
                for v in 0..2 {
                    let dealt = _mm256_shuffle_epi8(
                        load_halves(fresh(v), fresh(v + 2)),
                        load_halves(deal(v), deal(v + 2)),
                    );
                    first[v] = _mm256_blendv_epi8(first[v], second[v], spent[v]);
                    // Takes in the fresh words and inverts them in one go.
                    second[v] = _mm256_xor_si256(_mm256_or_si256(second[v], spent[v]), dealt);
                }
            }
            for (part, (windows, lengths)) in windows.into_iter().zip(all_lengths).enumerate() {
                let steps = powers(lengths);
                let words = _mm256_packus_epi16(
                    _mm256_mulhi_epu16(windows[0], steps[0]),
                    _mm256_mulhi_epu16(windows[1], steps[1]),
                );
                store(
                    &mut band[32 * part..],
                    _mm256_sub_epi8(_mm256_shuffle_epi8(rank_sums, lengths), words),
                );
            }
        }
        *lanes = Lanes {
            first: to_lanes(first).map(|word| !word),
            second: to_lanes(second).map(|word| !word),
            used: used.map(u16::from),
        };
        top
    }

    #[inline]
    fn to_symbols(steps: &[[u8; 16]], band: &mut Band) {
        let mut ranks = [_mm256_setzero_si256(); 4];
        for (part, ranks) in ranks.iter_mut().enumerate() {
            *ranks = load(&band[32 * part..]);
        }
        let (low, high) = steps.split_at(steps.len().min(8));
        let mut symbols = look_up_half(low, ranks);
        if !high.is_empty() {
            let flipped = ranks.map(|ranks| _mm256_xor_si256(ranks, _mm256_set1_epi8(i8::MIN)));
            for (symbols, more) in symbols.iter_mut().zip(look_up_half(high, flipped)) {
                *symbols = _mm256_xor_si256(*symbols, more);
            }
        }
        for (part, symbols) in symbols.into_iter().enumerate() {
            store(&mut band[32 * part..], symbols);
        }
    }

    /// A negative index looks up zero: the other half's ranks, and those that are passed.
    #[inline]
    fn look_up_half(steps: &[[u8; 16]], mut indices: [__m256i; 4]) -> [__m256i; 4] {
        let mut symbols = indices;
        for symbols in &mut symbols {
            *symbols = _mm256_shuffle_epi8(load_table(&steps[0]), *symbols);
        }
        for step in &steps[1..] {
            for (symbols, index) in symbols.iter_mut().zip(&mut indices) {
                *index = _mm256_subs_epi8(*index, _mm256_set1_epi8(16));
                *symbols =
                    _mm256_xor_si256(*symbols, _mm256_shuffle_epi8(load_table(step), *index));
            }
        }
        symbols
    }
);
