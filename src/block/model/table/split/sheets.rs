//! Writing columns onto the sheets.

use super::forms::Forms;
use crate::block::model::table::description::{Guess, Series};
use crate::block::model::table::{SHEETS, STRINGS};

/// Less text shares a part with the next column, whose repeats it may then serve.
const MIN_TEXT_PART: usize = 8 << 10;

#[derive(Default)]
pub(super) struct Sheet {
    pub bytes: Vec<u8>,
    /// Where a part may end.
    pub ends: Vec<usize>,
}

impl Sheet {
    /// Its bytes, cut at one end in every `shared`, and so that no piece is over `longest`.
    pub fn pieces(&self, shared: usize, longest: usize) -> impl Iterator<Item = &[u8]> {
        let ends = self.ends.iter().skip(shared - 1).step_by(shared).copied();
        let cut = |start: &mut usize, end| Some(&self.bytes[std::mem::replace(start, end)..end]);
        let pieces = ends.chain([self.bytes.len()]).scan(0, cut);
        // A whole number of any sheet's integers.
        pieces.flat_map(move |piece| piece.chunks(longest / 8 * 8))
    }
}

#[derive(Default)]
pub(super) struct Sheets {
    pub all: [Sheet; SHEETS],
    /// What [`add_series`](Self::add_series) takes: each value less its guess.
    pub misses: Vec<i64>,
}

impl Sheets {
    pub fn add_strings(&mut self, strings: &[u8]) {
        let Sheet { bytes, ends } = &mut self.all[STRINGS];
        if strings.len() >= MIN_TEXT_PART
            && bytes.len() >= ends.last().unwrap_or(&0) + MIN_TEXT_PART / 8
        {
            ends.push(bytes.len());
        }
        bytes.extend_from_slice(strings);
        if strings.len() >= MIN_TEXT_PART {
            ends.push(bytes.len());
        }
    }

    #[inline(always)]
    pub fn add_ranks(&mut self, Forms { ranks, .. }: &Forms, guess: Guess) -> Series {
        self.misses.clear();
        let start = i64::from(ranks[0]);
        if guess == Guess::Above {
            self.misses.push(0);
            self.misses.extend(
                ranks[1..]
                    .iter()
                    .zip(ranks)
                    .map(|(&rank, &above)| i64::from(rank) - i64::from(above)),
            );
        } else {
            self.misses.extend(ranks.iter().map(|&rank| i64::from(rank)));
        }
        self.add_series(guess, start)
    }

    #[inline(always)]
    pub fn add_series(&mut self, guess: Guess, start: i64) -> Series {
        #[inline(always)]
        fn put<const SIZE: usize>(misses: &[i64], offset: i64, bytes: &mut Vec<u8>) {
            let end = bytes.len();
            bytes.resize(end + SIZE * misses.len(), 0);
            for (to, miss) in bytes[end..].as_chunks_mut::<SIZE>().0.iter_mut().zip(misses) {
                to.copy_from_slice(&miss.wrapping_sub(offset).to_le_bytes()[..SIZE]);
            }
        }
        let (sheet, offset) = placement(&self.misses);
        let Sheet { bytes, ends } = &mut self.all[sheet];
        match sheet {
            0 => put::<1>(&self.misses, offset, bytes),
            1 => put::<2>(&self.misses, offset, bytes),
            2 => put::<4>(&self.misses, offset, bytes),
            _ => put::<8>(&self.misses, offset, bytes),
        }
        ends.push(bytes.len());
        Series { sheet, count: self.misses.len(), guess, offset, start }
    }
}

/// The sheet for `misses`, and their offset. Each byte of an integer is coded by itself, so the
/// offset keeps the usual ones from straddling a carry.
#[inline(always)]
fn placement(misses: &[i64]) -> (usize, i64) {
    let (least, most) = misses
        .iter()
        .fold((i64::MAX, i64::MIN), |(least, most), &miss| (least.min(miss), most.max(miss)));
    let sheet_for = |offset: i64| {
        (0..3).find(|sheet| most.wrapping_sub(offset) as u64 >> (8 << sheet) == 0).unwrap_or(3)
    };
    let mut sample: Vec<_> = misses.iter().step_by(misses.len().div_ceil(64)).copied().collect();
    sample.sort_unstable();
    let [low, high] =
        [sample.len() / 16, sample.len() - 1 - sample.len() / 16].map(|index| sample[index]);
    // The low bytes that those need. Up to half of the spare room goes below them.
    let span = high.wrapping_sub(low) as u64;
    let mask = u64::MAX >> ((span | 1).leading_zeros() / 8 * 8);
    let below = ((mask - span) / 2).min(low.wrapping_sub(least) as u64);
    // The greatest offset that leaves no negative integer, and those bytes of `low` at `below`.
    let excess = least.wrapping_sub(low).wrapping_add_unsigned(below) as u64 & mask;
    let offset = least.wrapping_sub_unsigned(excess);
    match sheet_for(least) {
        sheet if sheet < sheet_for(offset) => (sheet, least),
        sheet => (sheet, offset),
    }
}
