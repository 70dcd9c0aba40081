//! What literals and matches cost, at the prices that codes for the last ones would charge.

use super::{Recent, source_of};
use crate::block::cost::{BIT, Prices};
use crate::kernel::{Magnitude, Token};

/// In sixteenths of a bit.
pub(super) type Price = u32;
pub(super) const PRICE_OF_BIT: Price = 16;

/// A match of this length is taken without looking further, which bounds the work at a place.
pub(super) const LONG_ENOUGH: usize = 64;

/// How often each byte of each stream has been used lately.
pub(super) struct Usage {
    literals: [i32; 256],
    tokens: [i32; 256],
    counts: [i32; 256],
    lens: [i32; 256],
    magnitudes: [i32; 256],
}

impl Usage {
    /// A guess, from the bytes that begin the block.
    pub fn new(first: &[u8]) -> Self {
        let falling = std::array::from_fn(|index| 16 >> (index / 16).min(5));
        let (literals, tokens, magnitudes) = ([0; 256], [1; 256], [1; 256]);
        let mut usage = Self { literals, tokens, counts: falling, lens: falling, magnitudes };
        first.iter().step_by(4).for_each(|&byte| usage.literals[usize::from(byte)] += 1);
        usage
    }

    /// Lets what is older count for less.
    pub fn fade(&mut self) {
        let Self { literals, tokens, counts, lens, magnitudes } = self;
        for stream in [literals, tokens, counts, lens, magnitudes] {
            stream.iter_mut().for_each(|count| *count -= *count / 16);
        }
    }

    #[inline(always)]
    pub fn add(&mut self, literals: &[u8], len: u32, distance: u32, recent: Recent) {
        literals.iter().for_each(|&byte| self.literals[usize::from(byte)] += 1);
        let (count, source) = (literals.len() as u32, source_of(distance, recent));
        self.tokens[usize::from(Token::new(source, count, len).0)] += 1;
        self.counts[count.min(255) as usize] += i32::from(count >= Token::MANY.into());
        self.lens[len.min(255) as usize] += i32::from(len >= Token::LONG.into());
        self.magnitudes[usize::from(Magnitude::split(distance).0.0)] += i32::from(source == 0);
    }
}

pub(super) struct Tariff {
    literals: [Price; 256],
    /// What one more literal adds to the price of their count. That may be less than nothing.
    longer_run: [Price; 256],
    magnitudes: [Price; 256],
    /// By the top half of the token, the price of each length.
    lens: [[Price; LONG_ENOUGH]; 16],
}

impl Tariff {
    #[inline(always)]
    pub fn new(usage: &Usage) -> Self {
        let prices = |counts| {
            Prices::estimate(counts).each().map(|cost| cost as Price * PRICE_OF_BIT / BIT as Price)
        };
        let (tokens, counts, long) =
            (prices(&usage.tokens), prices(&usage.counts), prices(&usage.lens));
        let mut lens = [[0; LONG_ENOUGH]; 16];
        for (top, lens) in (0..).zip(&mut lens) {
            for (len, price) in (0..).zip(lens).skip(Token::MIN_LEN.into()) {
                let more = if len < Token::LONG.into() { 0 } else { long[len as usize] };
                *price = tokens[usize::from(Token::new(top / 4, (top % 4).into(), len).0)] + more;
            }
        }
        let run =
            |count: usize| if count < Token::MANY.into() { 0 } else { counts[count.min(255)] };
        let longer_run = std::array::from_fn(|count| run(count + 1).wrapping_sub(run(count)));
        Self {
            literals: prices(&usage.literals),
            longer_run,
            magnitudes: prices(&usage.magnitudes),
            lens,
        }
    }

    /// `price` with a literal added, after `count` others.
    #[inline(always)]
    pub fn with_literal(&self, price: Price, byte: u8, count: u32) -> Price {
        (price + self.literals[usize::from(byte)])
            .wrapping_add(self.longer_run[count.min(255) as usize])
    }

    #[inline(always)]
    pub fn of_new_distance(&self, distance: u32) -> Price {
        let (magnitude, _) = Magnitude::split(distance);
        self.magnitudes[usize::from(magnitude.0)] + magnitude.bits() * PRICE_OF_BIT
    }

    /// For each length, the price of all of a match but its distance.
    #[inline(always)]
    pub fn of_lens(&self, source: usize, count: u32) -> &[Price; LONG_ENOUGH] {
        &self.lens[(4 * source + count.min(Token::MANY.into()) as usize) % 16]
    }
}
