//! Subtracting from each value a weighted sum of earlier ones, and adding it back.
//!
//! The values are cut into stretches that know nothing of each other, so that a kernel can work on
//! all at once.

use std::array::from_fn;
use std::ops::Range;

use crate::block::model::numbers::recipe::{Elements, Prediction};
use crate::kernel::{Element, Kernel, Predictor, STRETCHES, STRIP, Width};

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

    /// Gives `predictor` the taps for this `place` of every stretch.
    fn set_taps(self, predictor: &mut Predictor, place: usize, weights: &[i16]) {
        let Self { prediction, channels, .. } = self;
        let within =
            |distance| if distance > place { anchor(distance, channels) } else { distance };
        let distances: Vec<_> = prediction.distances().map(within).collect();
        predictor.set_taps(&distances, |channel, tap| {
            let section = |stretch: usize| stretch * prediction.sections + place / self.section;
            from_fn(|stretch| {
                weights[(section(stretch) * channels + channel) * distances.len() + tap]
            })
        });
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
    let run = match values.width() {
        Width::One => run::<u8, ADDS>,
        Width::Two => run::<u16, ADDS>,
        _ => run::<u32, ADDS>,
    };
    run(kernel, cut, weights, values, bytes);
}

fn run<E: Element, const ADDS: bool>(
    kernel: Kernel,
    cut: Cut,
    weights: &[i16],
    values: Elements,
    bytes: &mut [u8],
) {
    let Cut { prediction, channels, stretch, section, .. } = cut;
    let (reach, bits, padding) =
        (prediction.reach(channels), 8 * values.size as u32, values.padding());
    let flip = u32::from(prediction.is_unsigned) << (bits - 1);
    let (flip_in, flip_out) = if ADDS { (0, flip) } else { (flip, 0) };
    let mut predictor = Predictor::new(bits, channels, reach);
    let mut stretches = bytes.chunks_mut((stretch * E::BYTES).max(1));
    let mut stretches: [&mut [u8]; STRETCHES] = from_fn(|_| stretches.next().unwrap_or_default());
    let (mut strips, mut first) = ([[0; STRIP]; STRETCHES], 0);
    while first < stretch {
        if first.is_multiple_of(section) || first <= reach {
            cut.set_taps(&mut predictor, first, weights);
        }
        let changes = prediction.distances().filter(|&distance| distance > first);
        let len = changes
            .fold((first / section + 1) * section, usize::min)
            .min(stretch)
            .min(first + STRIP)
            - first;
        // What a short stretch lacks is left as it was, and changes nothing before it.
        let mut parts = stretches
            .each_mut()
            .map(|rest| rest.split_off_mut(..rest.len().min(len * E::BYTES)).unwrap_or_default());
        kernel.vectorized(
            #[inline(always)]
            || {
                for (strip, part) in strips.iter_mut().zip(&parts) {
                    for (number, value) in strip.iter_mut().zip(part.chunks_exact(E::BYTES)) {
                        *number = (E::read(value).into() as u32 >> padding ^ flip_in) as i32;
                    }
                }
            },
        );
        predictor.run::<ADDS>(kernel, &mut strips, len);
        kernel.vectorized(
            #[inline(always)]
            || {
                for (strip, part) in strips.iter().zip(&mut parts) {
                    for (&number, value) in strip.iter().zip(part.chunks_exact_mut(E::BYTES)) {
                        E::cut(((number as u32 ^ flip_out) << padding).into()).write(value);
                    }
                }
            },
        );
        first += len;
    }
}
