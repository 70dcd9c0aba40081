//! The length of a row: the long lag at which the changes between neighbours repeat.

use super::period::{LAG_BATCH, add_distances};
use crate::block::model::numbers::search::spots::Spots;
use crate::block::model::numbers::steps::Source;
use crate::kernel::{Element, Kernel, with_element};
use crate::memory::Scratch;

/// In records. A little more allows for padding.
const LONGEST_ROW: usize = 16_384 + LAG_BATCH;
const MOST_CHANNELS: usize = 4;
/// Rows up to this many elements are sought first, and at many places: among long lags, some
/// always fit a few places by chance.
const SHORT_ROW: usize = 1024;
/// The places that are compared lie this far apart at least, to see more than one feature.
const SPACING: usize = 12;
const TILE: usize = 2048;
/// Comparing a stretch takes about as long as coding this many elements.
const ELEMENTS_PER_STRETCH: usize = 4096;
/// Chance alone puts the best of many lags this many hundredths below the mean, over the root of the
/// places.
const CHANCE: usize = 370;

#[derive(Clone, Copy)]
pub enum Reach {
    /// Short rows, with little effort.
    Brief,
    Short,
    Long,
}

/// The likeliest row lengths, in elements, if any stand out. `care` multiplies the work.
pub fn find(
    kernel: Kernel,
    care: usize,
    source: Source,
    spots: &Spots,
    stride: usize,
    reach: Reach,
) -> Vec<usize> {
    // A long record may be a short row already.
    let stride = if stride < 8 { stride } else { 1 };
    // The lags, how many stretches are compared, and at how many places each.
    let (lags, stretches, count) = match reach {
        Reach::Brief => (0..SHORT_ROW, 3, 32),
        Reach::Short => (0..SHORT_ROW, 12, 32),
        Reach::Long => (SHORT_ROW..LONGEST_ROW * stride.min(MOST_CHANNELS), 3, 48),
    };
    // A small block cannot pay for as many.
    let stretches = (stretches * care).min(care + source.len() / ELEMENTS_PER_STRETCH);
    let longest = lags.end.min(source.len() / 3) / LAG_BATCH * LAG_BATCH;
    if longest <= lags.start {
        return Vec::new();
    }
    let (distances, places) =
        RowFinder { kernel, source, spots, stride }.distances(longest, stretches, count);
    let hundredths = 100usize.saturating_sub(CHANCE / places.isqrt().max(1)) as u32;
    likeliest(kernel, distances, stride, lags.start, hundredths, 1 + care)
}

struct RowFinder<'a> {
    kernel: Kernel,
    source: Source<'a>,
    spots: &'a Spots,
    stride: usize,
}

impl RowFinder<'_> {
    /// For each lag from 1 to `longest`, how ill it fits at `count` places in each of some
    /// `stretches`. Also how many places that came to.
    fn distances(&self, longest: usize, stretches: usize, count: usize) -> (Vec<u16>, usize) {
        let Self { kernel, source, spots, stride } = *self;
        let (stretch, mut totals) = ((2 * count * SPACING).min(longest), vec![0; longest]);
        let starts = spots.places(source.len());
        let starts: Vec<_> = starts.filter(|&start| start >= longest + stride).collect();
        let step = starts.len().div_ceil(stretches).max(1);
        let (mut values, mut signs, mut spare) =
            (Vec::new(), vec![0; longest + stretch], Scratch::default());
        let mut compared = 0;
        for &start in starts.iter().skip(step / 2).step_by(step) {
            let first = start.min(source.len() - stretch) - longest - stride;
            let width = source.elements.width();
            for (index, signs) in signs.chunks_mut(TILE).enumerate() {
                values.resize((stride + signs.len()) * width.bytes(), 0);
                source.load(kernel, first + index * TILE, &mut values, &mut spare);
                with_element!(width, summarize(kernel, &values, stride, signs));
            }
            // Where nothing changes, every lag fits.
            let change =
                |from: usize| Some(from + signs.get(from..)?.iter().position(|&sign| sign != 0)?);
            let places =
                std::iter::successors(change(longest), |place| change(place + SPACING + place % 2));
            let places: Vec<_> = places.take(count).collect();
            add_distances(kernel, &signs, &places, &mut totals);
            compared += places.len();
        }
        totals.reverse();
        (totals, compared)
    }
}

/// Reduces each element's difference from the one `stride` before to its sign times its bits.
fn summarize<E: Element>(kernel: Kernel, values: &[u8], stride: usize, signs: &mut [u8]) {
    kernel.vectorized(
        #[inline(always)]
        || {
            let pairs = values[stride * E::BYTES..]
                .chunks_exact(E::BYTES)
                .zip(values.chunks_exact(E::BYTES));
            for (sign, (now, before)) in signs.iter_mut().zip(pairs) {
                let folded = E::read(now).minus(E::read(before)).zigzag();
                let (bits, is_negative) =
                    (folded.bit_len() as u8, folded.and(E::cut(1)) == E::cut(1));
                *sign = if is_negative { bits.wrapping_neg() } else { bits };
            }
        },
    );
}

/// Up to `most` lags above `floor`, whose `distances` are below some hundredths of the mean.
fn likeliest(
    kernel: Kernel,
    mut distances: Vec<u16>,
    stride: usize,
    floor: usize,
    hundredths: u32,
    most: usize,
) -> Vec<usize> {
    // Lags of whole records set the standard: all of those beat the others.
    let of_records = || distances.iter().skip(stride - 1).step_by(stride);
    // Near neighbours are alike too, but a row is a dip after the distances have risen.
    let mut highest = 0;
    let first_dip = of_records().position(|&distance| {
        highest = distance.max(highest);
        distance < highest - highest / 8
    });
    let skipped = first_dip.map_or(distances.len(), |records| records * stride).max(floor);
    let (sum, count) = of_records()
        .step_by(7)
        .fold((0, 0), |(sum, count), &distance| (sum + u32::from(distance), count + 1));
    let bound = sum / count * hundredths / 100;
    kernel.vectorized(
        #[inline(always)]
        || {
            let rest = &mut distances[skipped..];
            let mut rows = Vec::new();
            while rows.len() < most {
                let least = rest.iter().fold(u16::MAX, |least, &distance| distance.min(least));
                let has_it = |batch: &[u16]| {
                    batch.iter().fold(false, |any, &distance| any | (distance == least))
                };
                let Some(batch) =
                    rest.chunks(LAG_BATCH).position(has_it).filter(|_| u32::from(least) < bound)
                else {
                    break;
                };
                let start = batch * LAG_BATCH;
                let index =
                    start + rest[start..].iter().take_while(|&&distance| distance != least).count();
                rest[index] = u16::MAX;
                rows.push(skipped + index + 1);
            }
            rows
        },
    )
}
