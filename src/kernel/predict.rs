//! Weighted sums of earlier numbers, for several stretches side by side.
//!
//! A number must be known before the next can be predicted. So one vector holds the same place of
//! each stretch. *Narrow* numbers, of up to 16 bits, have the one before in their upper half, and
//! their weights are paired likewise: one multiplication then serves two taps.

use std::array::from_fn;

use super::dispatch::dispatch;
use super::select::Kernel;

pub(crate) const STRETCHES: usize = 8;
/// Weights are in units of two to the minus this.
pub(crate) const WEIGHT_BITS: u32 = 12;
/// The most places that are predicted in one call.
pub(crate) const STRIP: usize = 256;

/// Some neighbouring places of each stretch.
pub(super) type Strips = [[i32; STRIP]; STRETCHES];

/// A number of each stretch.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Across(pub [i32; STRETCHES]);

pub(super) struct Tap {
    pub distance: usize,
    pub weights: Across,
}

pub(crate) struct Predictor {
    /// The numbers so far slide through this, and begin with zeros.
    pub(super) window: Vec<Across>,
    pub(super) known: usize,
    reach: usize,
    /// Equally many for each channel in turn. Their distances are from 1 to `reach`.
    pub(super) taps: Vec<Tap>,
    pub(super) channels: usize,
    /// That of the next place.
    pub(super) channel: usize,
    /// Numbers are signed, and wrap around at so many bits.
    pub(super) bits: u32,
}

impl Predictor {
    pub fn new(bits: u32, channels: usize, reach: usize) -> Self {
        let window = vec![Across::default(); 2 * reach + STRIP];
        Self { window, known: reach, reach, taps: Vec::new(), channels, channel: 0, bits }
    }

    pub(super) fn is_narrow(&self) -> bool {
        self.bits <= 16
    }

    /// `weights` gives those of each stretch, for a channel and an index into `distances`.
    pub fn set_taps(
        &mut self,
        distances: &[usize],
        weights: impl Fn(usize, usize) -> [i16; STRETCHES],
    ) {
        // The kernels rely on this.
        assert!(distances.iter().all(|distance| (1..=self.reach).contains(distance)));
        self.taps.clear();
        for channel in 0..self.channels {
            let (start, mut index) = (self.taps.len(), 0);
            while let Some(&distance) = distances.get(index) {
                let is_pair = self.is_narrow() && distances.get(index + 1) == Some(&(distance + 1));
                let (low, high) =
                    (weights(channel, index), is_pair.then(|| weights(channel, index + 1)));
                let weight = |own: usize| match self.is_narrow() {
                    true => pair(low[own].into(), high.map_or(0, |high| high[own].into())),
                    false => low[own].into(),
                };
                self.taps.push(Tap { distance, weights: Across(from_fn(weight)) });
                index += 1 + usize::from(is_pair);
            }
            // The nearest comes last, since it is the one that has to be waited for.
            self.taps[start..].reverse();
        }
    }

    /// Subtracts the prediction from the next `len` numbers of each stretch, or `ADDS` it back.
    /// Only the low bits of the results count, and the rest of the strips is left with anything.
    pub fn run<const ADDS: bool>(&mut self, kernel: Kernel, strips: &mut Strips, len: usize) {
        if self.known + len > self.window.len() {
            self.window.copy_within(self.known - self.reach..self.known, 0);
            self.known = self.reach;
        }
        match ADDS {
            true => dispatch!(kernel, add_predictions(self, strips, len)),
            false => dispatch!(kernel, subtract_predictions(self, strips, len)),
        }
        (self.known, self.channel) = (self.known + len, (self.channel + len) % self.channels);
    }
}

#[inline(always)]
pub(super) fn pair(low: i32, high: i32) -> i32 {
    low & 0xFFFF | high << 16
}
