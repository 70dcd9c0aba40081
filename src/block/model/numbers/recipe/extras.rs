//! The steps that only a block with flags can have, as descriptions and as bits.

use crate::bits::{BitReader, BitWriter};

use super::{Elements, MAX_RECORD};

const DISTANCE_BITS: u32 = 20;

/// Floats as whole numbers of a power of ten.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimals {
    /// The digits after the point, below 16.
    pub places: u8,
    /// Whether the integers have two bytes instead of four.
    pub is_narrow: bool,
}

impl Decimals {
    pub fn integers(self) -> Elements {
        Elements::plain(if self.is_narrow { 2 } else { 4 })
    }

    pub(super) fn write(self, writer: &mut BitWriter) {
        writer.put(u32::from(self.places) << 1 | u32::from(self.is_narrow), 5);
    }

    pub(super) fn read(reader: &mut BitReader) -> Self {
        Self { places: reader.take(4) as u8, is_narrow: reader.take_flag() }
    }
}

/// Each value less a weighted sum of earlier ones, the *taps*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Prediction {
    /// Each run of taps has a first distance, and a count that is zero if it is not used.
    pub runs: [(u32, u8); Self::MOST_RUNS],
    /// How many sets of weights each stretch has.
    pub sections: usize,
    /// Whether the values' top bit is flipped, so that they can be read as signed.
    pub is_unsigned: bool,
}

impl Prediction {
    pub const MOST_RUNS: usize = 4;
    pub const MOST_TAPS: usize = 64;
    /// The parts of a block that are predicted apart, and so can be decoded side by side.
    pub const STRETCHES: usize = crate::kernel::STRETCHES;

    /// Those that are used.
    pub fn runs(self) -> impl Iterator<Item = (usize, usize)> {
        let runs = self.runs.into_iter().filter(|&(_, count)| count > 0);
        runs.map(|(first, count)| (first as usize, count.into()))
    }

    pub fn distances(self) -> impl Iterator<Item = usize> {
        self.runs().flat_map(|(first, count)| first..first + count)
    }

    /// How far back a prediction may look.
    pub fn reach(self, channels: usize) -> usize {
        self.distances().fold(2 * channels, usize::max)
    }

    /// A value of `size` bytes as the number that is predicted.
    #[inline(always)]
    pub fn number(self, value: u32, size: usize) -> i32 {
        let unused = 32 - 8 * size as u32;
        (value << unused ^ u32::from(self.is_unsigned) << 31) as i32 >> unused
    }

    pub fn taps(self) -> usize {
        self.runs.iter().map(|&(_, count)| usize::from(count)).sum()
    }

    pub fn weights(self, channels: usize) -> usize {
        Self::STRETCHES * self.sections * channels * self.taps()
    }

    pub(super) fn fits(self, count: usize, channels: usize) -> bool {
        self.taps() <= Self::MOST_TAPS
            && self.distances().all(|distance| distance <= count / Self::STRETCHES)
            && self.weights(channels) <= count
    }

    pub(super) fn write(self, writer: &mut BitWriter) {
        writer.put(self.runs().count() as u32 - 1, 2);
        for (first, count) in self.runs() {
            writer.put(first as u32 - 1, DISTANCE_BITS);
            writer.put(count as u32 - 1, 6);
        }
        writer.put_gamma(self.sections as u32);
        writer.put(self.is_unsigned.into(), 1);
    }

    pub(super) fn read(reader: &mut BitReader) -> Option<Self> {
        let mut runs = [(0, 0); Self::MOST_RUNS];
        for run in &mut runs[..=reader.take(2) as usize] {
            *run = (reader.take(DISTANCE_BITS) + 1, reader.take(6) as u8 + 1);
        }
        // More could not fit, and might overflow a count of the weights.
        let sections = reader.take_gamma().filter(|&sections| sections <= 1024)? as usize;
        Some(Self { runs, sections, is_unsigned: reader.take_flag() })
    }
}

/// Groups of records, dealt out to classes by how large the values around them are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Contexts {
    pub classes: usize,
    /// The first class takes all grades up to this one.
    pub first_grade: u32,
    /// The records in a group.
    pub group: usize,
    /// How many values before a group count.
    pub left: usize,
    /// The distance to those that count too, one row before it.
    pub above: Option<usize>,
}

impl Contexts {
    pub const MOST_CLASSES: usize = 16;

    pub(super) fn fits(self, count: usize, planes: usize, channels: usize) -> bool {
        self.classes * planes <= 4 * MAX_RECORD
            && self
                .above
                .is_none_or(|above| (2 * self.group * channels..=count / 4).contains(&above))
    }

    pub(super) fn write(self, writer: &mut BitWriter) {
        writer.put(self.classes as u32 - 1, 4);
        writer.put(self.first_grade, 7);
        writer.put(self.group as u32 - 1, 6);
        writer.put(self.left as u32 - 1, 8);
        write_distance(self.above, writer);
    }

    pub(super) fn read(reader: &mut BitReader) -> Self {
        let (classes, first_grade) = (reader.take(4) as usize + 1, reader.take(7));
        let (group, left) = (reader.take(6) as usize + 1, reader.take(8) as usize + 1);
        Self { classes, first_grade, group, left, above: read_distance(reader) }
    }
}

pub(super) fn write_distance(distance: Option<usize>, writer: &mut BitWriter) {
    writer.put(distance.is_some().into(), 1);
    distance.inspect(|&distance| writer.put(distance as u32 - 1, DISTANCE_BITS));
}

pub(super) fn read_distance(reader: &mut BitReader) -> Option<usize> {
    reader.take_flag().then(|| reader.take(DISTANCE_BITS) as usize + 1)
}
