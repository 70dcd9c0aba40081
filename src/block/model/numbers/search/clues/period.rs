//! The distance at which bytes resemble each other, which is the length of a record.

use crate::block::model::numbers::recipe::MAX_RECORD;
use crate::block::model::numbers::search::spots::{SPOT, Spots};
use crate::kernel::Kernel;

/// Lags are compared this many at a time.
pub const LAG_BATCH: usize = 64;
/// Bytes that are further apart count as just unlike. Sixteen such distances fit a byte.
const FAR: u8 = 15;

/// Adds to each of `totals` how far the bytes at `places` are from those a lag before them.
/// The longest lag comes first, and no place lies before it.
pub fn add_distances(kernel: Kernel, bytes: &[u8], places: &[usize], totals: &mut [u16]) {
    let longest = totals.len();
    kernel.vectorized(
        #[inline(always)]
        || {
            for group in places.chunks(16) {
                let mut pairs: [(&[[u8; LAG_BATCH]], u8); 16] = Default::default();
                for (pair, &place) in pairs.iter_mut().zip(group) {
                    *pair = (bytes[place - longest..place].as_chunks().0, bytes[place]);
                }
                for (batch, totals) in totals.as_chunks_mut::<LAG_BATCH>().0.iter_mut().enumerate()
                {
                    let mut sums = [0u8; LAG_BATCH];
                    for &(history, here) in &pairs[..group.len()] {
                        for (sum, earlier) in sums.iter_mut().zip(history[batch]) {
                            *sum += (earlier.wrapping_sub(here) as i8).unsigned_abs().min(FAR);
                        }
                    }
                    for (total, sum) in totals.iter_mut().zip(sums) {
                        *total += u16::from(sum);
                    }
                }
            }
        },
    );
}

pub struct Profile {
    /// For each lag from 1 on.
    distances: [u16; MAX_RECORD],
    pub is_text: bool,
}

impl Profile {
    pub fn of(kernel: Kernel, block: &[u8], spots: &Spots) -> Self {
        let bytes_at = |start: usize| &block[start..block.len().min(start + SPOT)];
        let is_text = kernel.vectorized(
            #[inline(always)]
            || spots.some(32).all(|start| is_printable(bytes_at(start))),
        );
        // Each byte of a record must be among the places.
        let places: [usize; 32] = std::array::from_fn(|index| MAX_RECORD + index);
        let mut distances = [0; MAX_RECORD];
        // Only a deep dip counts in text, and few places show that.
        for start in spots.some(if is_text { spots.starts.len().div_ceil(14) } else { 32 }) {
            add_distances(kernel, bytes_at(start), &places, &mut distances);
        }
        distances.reverse();
        Self { distances, is_text }
    }

    /// The number of elements, from 2 to 8, that is likeliest to make a record.
    pub fn channels(&self, size: usize) -> usize {
        let counts = (2..=8).filter(|count| count * size <= MAX_RECORD);
        counts.min_by_key(|count| self.distances[count * size - 1]).expect("two elements fit")
    }

    /// Whether bytes are clearly more like those `longer` before them than those `shorter` before.
    pub fn favours(&self, longer: usize, shorter: usize) -> bool {
        let [longer, shorter] = [longer, shorter].map(|lag| u32::from(self.distances[lag - 1]));
        longer < shorter - shorter / 16
    }

    /// None if no lag stands out, unless the search `is_thorough`.
    pub fn period(&self, is_thorough: bool) -> Option<usize> {
        let at = |lag: usize| u32::from(self.distances[lag - 1]);
        let mean = (1..=MAX_RECORD).map(at).sum::<u32>() / MAX_RECORD as u32;
        // Lines of one length would be worth a search, but text is promised its speed.
        let longest = if self.is_text && !is_thorough { 8 } else { MAX_RECORD };
        let best = (1..=longest).min_by_key(|&lag| at(lag))?;
        let dip = mean.saturating_sub(at(best));
        // Text has small dips of its own, as where it is indented.
        let least_dip = if self.is_text { mean * 2 / 5 } else { mean / 32 };
        if dip <= least_dip && !is_thorough {
            return None;
        }
        // The multiples of a period do about as well as it does.
        (1..=best).find(|&lag| best % lag == 0 && at(lag) <= at(best) + dip / 3)
    }
}

/// Whether `bytes` are text in UTF-8 with no control characters but those for spacing.
#[inline(always)]
fn is_printable(bytes: &[u8]) -> bool {
    let (least, most) =
        bytes.iter().fold((u8::MAX, 0), |(least, most), &byte| (least.min(byte), most.max(byte)));
    let is_utf8 = || {
        // The characters at either end may be cut.
        let cut = bytes.iter().take(3).take_while(|byte| (0x80..0xC0).contains(*byte)).count();
        str::from_utf8(&bytes[cut..]).err().is_none_or(|error| error.error_len().is_none())
    };
    least >= b'\t' && (most < 0x7F || most > 0xC0 && is_utf8())
}
