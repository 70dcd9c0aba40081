//! Subtracting from each value a weighted sum of earlier ones, and adding it back.
//!
//! A value must be known before the next can be predicted. So the values are cut into stretches
//! that know nothing of each other, and one vector holds the same place of each.

use std::array::from_fn;
use std::ops::Range;

use crate::block::model::numbers::recipe::{Elements, Prediction};
use crate::kernel::{Element, Kernel, Width};

/// Weights are in units of two to the minus this.
pub(super) const WEIGHT_BITS: u32 = 12;

const STRETCHES: usize = Prediction::STRETCHES;
/// A number of each stretch.
type Across = [i32; STRETCHES];
/// The places that are turned around at a time.
const TILE: usize = 512;

/// An earlier value that goes into a prediction.
struct Tap {
    distance: usize,
    anchor: usize,
    weights: Across,
}

/// The distance of the value in the record before that has the same channel as a tap. It stands in
/// for a tap that would lie before its stretch, as the pixel to the left does for one above a picture.
pub(super) fn anchor(distance: usize, channels: usize) -> usize {
    channels + distance % channels
}

/// How values fall into stretches and sections. Lengths are in values, and are whole records.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub prediction: Prediction,
    pub channels: usize,
    count: usize,
    stretch: usize,
    section: usize,
}

impl Cut {
    pub fn new(prediction: Prediction, channels: usize, count: usize) -> Self {
        let stretch = (count / channels).div_ceil(STRETCHES);
        let section = stretch.div_ceil(prediction.sections) * channels;
        Self { prediction, channels, count, stretch: stretch * channels, section }
    }

    /// The places of each section of each stretch, in order. The last ones may be empty.
    pub fn sections(self) -> impl Iterator<Item = Range<usize>> {
        let place = move |stretch: usize, section: usize| {
            (stretch * self.stretch + (section * self.section).min(self.stretch)).min(self.count)
        };
        let sections = self.prediction.sections;
        (0..STRETCHES * sections).map(move |index| {
            place(index / sections, index % sections)..place(index / sections, index % sections + 1)
        })
    }
}

/// `weights` has those of each tap, for each channel, for each of the [`Cut::sections`].
pub(super) fn subtract(
    kernel: Kernel,
    cut: Cut,
    weights: &[i16],
    values: Elements,
    bytes: &mut [u8],
) {
    dispatch::<false>(kernel, cut, weights, values, bytes);
}

/// Undoes [`subtract`].
pub(super) fn add(kernel: Kernel, cut: Cut, weights: &[i16], values: Elements, bytes: &mut [u8]) {
    dispatch::<true>(kernel, cut, weights, values, bytes);
}

fn dispatch<const ADDS: bool>(
    kernel: Kernel,
    cut: Cut,
    weights: &[i16],
    values: Elements,
    bytes: &mut [u8],
) {
    let run = match (values.width(), values.padding()) {
        (Width::One, _) => run::<u8, 0, ADDS>,
        (Width::Two, _) => run::<u16, 0, ADDS>,
        (_, 0) => run::<u32, 0, ADDS>,
        _ => run::<u32, 8, ADDS>,
    };
    run(kernel, cut, weights, bytes);
}

fn run<E: Element, const PADDING: u32, const ADDS: bool>(
    kernel: Kernel,
    cut: Cut,
    weights: &[i16],
    bytes: &mut [u8],
) {
    let Cut { prediction, channels, stretch, section, .. } = cut;
    let (taps, reach) = (prediction.taps(), prediction.reach(channels));
    let flip =
        if prediction.is_unsigned { i32::MIN >> (32 + PADDING - 8 * E::BYTES as u32) } else { 0 };
    // The values so far slide through this, and begin with zeros.
    let (mut window, mut end) = (vec![[0; STRETCHES]; 2 * reach + TILE], reach);
    let mut stretches = bytes.chunks_mut((stretch * E::BYTES).max(1));
    let mut stretches: [&mut [u8]; STRETCHES] = from_fn(|_| stretches.next().unwrap_or_default());
    let (set, mut tile) = (channels * taps, [[0; STRETCHES]; TILE]);
    for (index, start) in (0..stretch).step_by(section.max(1)).enumerate() {
        let tap = |(at, distance): (usize, usize)| Tap {
            distance,
            anchor: anchor(distance, channels),
            weights: from_fn(|own| weights[(own * prediction.sections + index) * set + at].into()),
        };
        let all_taps: Vec<_> =
            (0..channels).flat_map(|_| prediction.distances()).enumerate().map(tap).collect();
        for first in (start..stretch.min(start + section)).step_by(TILE) {
            let tile = &mut tile[..TILE.min(stretch.min(start + section) - first)];
            if end + tile.len() > window.len() {
                window.copy_within(end - reach..end, 0);
                end = reach;
            }
            kernel.vectorized(
                #[inline(always)]
                || {
                    turn_in::<E, PADDING>(&stretches, first, tile);
                    let mut channel = first % channels;
                    for ((at, place), given) in (end..).zip(first..).zip(&mut *tile) {
                        let (earlier, taps) = (&window[..at], &all_taps[channel * taps..][..taps]);
                        let guess = match place < reach {
                            true => guess::<E>(earlier, taps, |tap| {
                                if tap.distance > place { tap.anchor } else { tap.distance }
                            }),
                            false => guess::<E>(earlier, taps, |tap| tap.distance),
                        };
                        let wrap =
                            |sum: i32| (E::cut((sum << PADDING) as u64).signed() >> PADDING) as i32;
                        if ADDS {
                            let number = from_fn(|own| wrap(given[own].wrapping_add(guess[own])));
                            (window[at], *given) = (number, from_fn(|own| number[own] ^ flip));
                        } else {
                            let number: Across = from_fn(|own| given[own] ^ flip);
                            (window[at], *given) =
                                (number, from_fn(|own| number[own].wrapping_sub(guess[own])));
                        }
                        channel = if channel + 1 == channels { 0 } else { channel + 1 };
                    }
                    turn_out::<E, PADDING>(tile, first, &mut stretches);
                },
            );
            end += tile.len();
        }
    }
}

/// The prediction for what follows `earlier`. Only its bits within an `E` are right.
#[inline(always)]
fn guess<E: Element>(earlier: &[Across], taps: &[Tap], distance: impl Fn(&Tap) -> usize) -> Across {
    const HALF: i32 = 1 << (WEIGHT_BITS - 1);
    // The nearest comes last, since it is the one that has to be waited for.
    let terms = taps
        .iter()
        .rev()
        .map(|tap| (earlier[earlier.len().wrapping_sub(distance(tap))], tap.weights));
    if E::BYTES <= 2 {
        let mut sums = [HALF; STRETCHES];
        for (values, weights) in terms {
            sums = from_fn(|own| sums[own].wrapping_add(values[own].wrapping_mul(weights[own])));
        }
        from_fn(|own| sums[own] >> WEIGHT_BITS)
    } else {
        let mut sums = [i64::from(HALF); STRETCHES];
        for (values, weights) in terms {
            sums = from_fn(|own| sums[own] + i64::from(values[own]) * i64::from(weights[own]));
        }
        from_fn(|own| (sums[own] as u64 >> WEIGHT_BITS) as i32)
    }
}

/// What a short stretch lacks is left as it was, and changes nothing before it.
#[inline(always)]
fn turn_in<E: Element, const PADDING: u32>(
    stretches: &[&mut [u8]; STRETCHES],
    first: usize,
    tile: &mut [Across],
) {
    for (own, stretch) in stretches.iter().enumerate() {
        let values = stretch.get(first * E::BYTES..).unwrap_or_default().chunks_exact(E::BYTES);
        for (across, value) in tile.iter_mut().zip(values) {
            across[own] = (E::read(value).signed() >> PADDING) as i32;
        }
    }
}

#[inline(always)]
fn turn_out<E: Element, const PADDING: u32>(
    tile: &[Across],
    first: usize,
    stretches: &mut [&mut [u8]; STRETCHES],
) {
    for (own, stretch) in stretches.iter_mut().enumerate() {
        let values =
            stretch.get_mut(first * E::BYTES..).unwrap_or_default().chunks_exact_mut(E::BYTES);
        for (across, value) in tile.iter().zip(values) {
            E::cut((across[own] << PADDING) as u64).write(value);
        }
    }
}
