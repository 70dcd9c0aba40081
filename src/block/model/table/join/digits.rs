//! The digits of a tile's numbers, by loops that run on vectors.

use super::MOST_TILE_ROWS;
use crate::block::model::table::description::Radix;

/// Most numbers have no more digits than the first, and none more than the second.
pub(super) const FEW: usize = 8;
pub(super) const ALL: usize = 24;

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The same number of digits for the magnitude of each number, with zeros before them.
pub(super) struct Digits {
    fours: [u16; MOST_TILE_ROWS * ALL / 4],
    /// With room to read past the last.
    bytes: [u8; (MOST_TILE_ROWS + 2) * ALL],
}

impl Digits {
    pub fn new() -> Self {
        Self { fours: [0; _], bytes: [0; _] }
    }

    /// The `LEN` digits of `row` on, and as many bytes again as any part of them could need.
    #[inline(always)]
    pub fn from<const LEN: usize>(&self, row: usize) -> &[u8; 2 * ALL + FEW] {
        self.bytes[row % MOST_TILE_ROWS * LEN..].first_chunk().expect("room after every row")
    }

    /// Which of the digits of `row` are from the first that is not zero to the last. For zero, the
    /// range runs backwards over all.
    #[inline(always)]
    pub fn significant<const LEN: usize>(&self, row: usize) -> (usize, usize) {
        let words = self.from::<LEN>(row)[..LEN].as_chunks().0.iter();
        let words = words.map(|&word| u64::from_le_bytes(word) ^ ZEROS);
        let further = |zeros: u32, more: u32| if more == 64 { zeros + 64 } else { more };
        let leading = words.clone().rev().map(u64::trailing_zeros).fold(0, further);
        let trailing = words.map(u64::leading_zeros).fold(0, further);
        (leading as usize / 8, LEN - trailing as usize / 8)
    }

    /// No number may have more than `LEN` digits.
    #[inline(always)]
    pub fn set_decimal<const LEN: usize>(&mut self, numbers: &[i64]) {
        const EIGHT: u64 = 100_000_000;
        let halves = |eight: u64| [(eight as u32 / 10_000) as u16, (eight as u32 % 10_000) as u16];
        let fours = &mut self.fours[..numbers.len() * LEN / 4];
        let (pairs, numbers) =
            (fours.as_chunks_mut().0, numbers.iter().map(|number| number.unsigned_abs()));
        if LEN == FEW {
            pairs.iter_mut().zip(numbers).for_each(|(pair, number)| *pair = halves(number));
        } else {
            for (pairs, number) in pairs.as_chunks_mut().0.iter_mut().zip(numbers) {
                *pairs = [
                    halves(number / EIGHT / EIGHT),
                    halves(number / EIGHT % EIGHT),
                    halves(number % EIGHT),
                ];
            }
        }
        for (digits, &four) in self.bytes.as_chunks_mut().0.iter_mut().zip(&*fours) {
            // The last multiplication divides both halves by ten at once.
            let twos = u32::from(four / 100) | u32::from(four % 100) << 16;
            let tens = ((twos * 103) >> 10) & 0x000F_000F;
            *digits = (tens | (twos - 10 * tens) << 8 | ZEROS as u32).to_le_bytes();
        }
    }

    /// Sets the last 16 of [`ALL`] digits.
    #[inline(always)]
    pub fn set_hex(&mut self, numbers: &[i64], radix: Radix) {
        const ONES: u64 = u64::MAX / 0xFF;
        let to_letter = u64::from(radix.digits()[10] - b'9' - 1);
        let rows = self.bytes.as_chunks_mut::<ALL>().0.iter_mut();
        for (row, number) in rows.zip(numbers.iter().map(|number| number.unsigned_abs())) {
            let halves = [number >> 32, number & 0xFFFF_FFFF];
            for (digits, half) in row.as_chunks_mut().0[1..].iter_mut().zip(halves) {
                let fours = (half << 16 | half) & 0xFFFF_0000_FFFF;
                let twos = (fours << 8 | fours) & 0x00FF_00FF_00FF_00FF;
                let ones = (twos << 4 | twos) & (0x0F * ONES);
                let letters = ((ones + 6 * ONES) >> 4) & ONES;
                *digits = (ones + ZEROS + letters * to_letter).to_be_bytes();
            }
        }
    }
}
