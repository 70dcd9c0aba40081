//! Estimates of coded sizes.
//!
//! They steer the encoder's choices, so they use only integers: the output must not
//! depend on the CPU. All loops here vectorise, if inlined into `Kernel::vectorized`.

use crate::code::{Counts, MAX_LEN, Tally};
use crate::kernel::{Kernel, is_all};

/// A size in 256ths of a bit.
pub(super) type Cost = i64;

pub(super) const BIT: Cost = 256;
pub(super) const BYTE: Cost = 8 * BIT;

/// The base-2 logarithm of `1 <= n < 2^24`, in 256ths.
#[inline(always)]
fn log2(n: i32) -> i32 {
    // The conversion is exact; it serves to find the top bit and the bits after it.
    let bits = (n as f32).to_bits() as i32 - (127 << 23);
    let fraction = bits >> 11 & 0xFFF;
    // A parabola makes up most of the gap between log2(1 + f) and f.
    ((bits >> 11) + ((fraction * (0x1000 - fraction) * 89) >> 20) + 8) >> 4
}

/// What each byte value costs under some code.
#[derive(Clone)]
pub(super) struct Prices([i16; 256]);

impl Prices {
    pub const FREE: Self = Self([0; 256]);

    /// About what a Huffman code built for these counts would charge.
    #[inline(always)]
    pub fn estimate<C: Copy + Into<i32>>(counts: &[C; 256]) -> Self {
        let (mut total, mut most) = (0, 0);
        for &count in counts {
            total += count.into();
            most = most.max(count.into());
        }
        // No word is shorter than a bit, so a majority takes just half of the code space.
        let space = if 2 * most > total { 2 * (total - most) } else { total };
        let whole = log2(2 * space + 1);
        let mut prices = [0; 256];
        for (price, &count) in prices.iter_mut().zip(counts) {
            let part = log2((2 * count.into()).max(1));
            let cheapest = if count.into() == 0 { 6 * BIT } else { BIT } as i32;
            *price = (whole - part).max(cheapest).min((MAX_LEN as i32 + 1) * BIT as i32) as i16;
        }
        Self(prices)
    }

    /// What a code with these lengths charges, and a steep price for values that it lacks.
    #[inline(always)]
    pub fn from_lengths(lengths: &[u8; 256]) -> Self {
        let price = |length| if length == 0 { 40 } else { i16::from(length) };
        Self(lengths.map(|length| price(length) * BIT as i16))
    }

    #[inline(always)]
    pub fn each(&self) -> [Cost; 256] {
        self.0.map(Cost::from)
    }

    /// The cost of bytes with these counts, which are below 32,768.
    #[inline(always)]
    pub fn of(&self, counts: &Counts) -> Cost {
        let mut sum = 0;
        for (&price, &count) in self.0.iter().zip(counts) {
            sum += i32::from(price) * i32::from(count as i16);
        }
        sum.into()
    }
}

/// How many byte values occur.
#[inline(always)]
pub(super) fn distinct<C: Copy + Into<i32>>(counts: &[C; 256]) -> Cost {
    counts.iter().map(|&count| i32::from(count.into() > 0)).sum::<i32>().into()
}

/// A code fits the sample that it was built from better than it fits the source, by
/// this much for each value that occurs: 1 / (2 ln 2) bits, after Miller and Madow.
pub(super) const OVERFIT: Cost = 185;

/// What a sample would cost under the best code for its source.
#[inline(always)]
pub(super) fn of_sample(counts: &Counts) -> Cost {
    // Values seen once stand in for those that were missed.
    let singles: i32 = counts.iter().map(|&count| i32::from(count == 1)).sum();
    Prices::estimate(counts).of(counts) + OVERFIT * (distinct(counts) + Cost::from(singles))
}

/// About what the coder makes of a whole stream.
pub(super) fn of_stream(kernel: Kernel, stream: &[u8]) -> Cost {
    kernel.vectorized(
        #[inline(always)]
        || {
            let (mut sum, mut table) = (0, 0);
            for chunk in stream.chunks(16 << 10).filter(|chunk| !is_all(chunk, chunk[0])) {
                let mut tally = Tally::new();
                tally.add(chunk);
                let counts = tally.total();
                sum += Prices::estimate(&counts).of(&counts);
                table = of_table(distinct(&counts));
            }
            (sum + table).min(stream.len() as Cost * BYTE)
        },
    )
}

/// What it takes to say which `count` of `total` places are meant, at best.
#[inline(always)]
pub(super) fn of_places(count: i32, total: i32) -> Cost {
    let part = |count: i32| Cost::from(count) * Cost::from(log2(total) - log2(count.max(1)));
    part(count) + part(total - count)
}

/// The bits that tell `count` things apart.
#[inline(always)]
pub(super) fn of_choice(count: usize) -> Cost {
    log2(count.clamp(1, (1 << 24) - 1) as i32).into()
}

/// About what it takes to store a table for this many values.
pub(super) fn of_table(distinct: Cost) -> Cost {
    (60 + 3 * distinct + distinct.min(256 - distinct).min(64)) * BIT
}

/// A number below `bound` that looks random, to place the piece `index` of a sample.
/// A fixed stride would see only one phase of data whose period divides it.
#[inline(always)]
pub(super) fn scatter(index: usize, bound: usize) -> usize {
    let mixed = (index as u32).wrapping_add(1).wrapping_mul(0x9E37_79B9);
    let mixed = (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B);
    ((u64::from(mixed) * bound as u64) >> 32) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_is_within_a_hundredth_of_a_bit() {
        for n in (1..1 << 24).step_by(97) {
            assert!((f64::from(log2(n)) / 256.0 - f64::from(n).log2()).abs() < 0.011, "{n}");
        }
    }
}
