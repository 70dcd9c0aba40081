//! The numbers that a dataset keeps with the filter: nothing, the level, or the level and then the
//! least and the most bytes in a chunk.
//!
//! HDF5 neither tells a filter how long a chunk is, nor checks what it gets back: it reads past
//! the end of a short one. So the filter notes the length when the dataset is created.

use std::ffi::c_int;
use std::fmt;

use huff::Level;

use crate::error::Error;

const DEFAULT_LEVEL: u32 = 6;

const SHUFFLE: c_int = 2;
const FLETCHER32: c_int = 3;
const FLETCHER32_LEN: u64 = 4;

/// A filter that we do not know may double a chunk, and add this much. HDF5's own add far less.
const UNKNOWN_HEADER_LEN: u64 = 64 << 10;

pub struct Parameters {
    /// Only writing checks it, so that a later release may add levels.
    level: u32,
    pub lengths: Lengths,
}

impl Parameters {
    pub fn parse(values: &[u32]) -> Result<Self, Error> {
        match *values {
            [] => Ok(Self { level: DEFAULT_LEVEL, lengths: Lengths::ANY }),
            [level] => Ok(Self { level, lengths: Lengths::ANY }),
            [level, least, most] => Ok(Self { level, lengths: Lengths { least, most } }),
            _ => Err(Error::ParameterCount(values.len())),
        }
    }

    pub fn values(&self) -> [u32; 3] {
        [self.level, self.lengths.least, self.lengths.most]
    }

    /// The digits mean what they do to the command.
    pub fn level(&self) -> Result<Level, Error> {
        match self.level {
            0 => Ok(Level::HuffmanOnly),
            1..=2 => Ok(Level::Fast),
            3..=7 => Ok(Level::Default),
            8..=9 => Ok(Level::Best),
            level => Err(Error::Level(level)),
        }
    }
}

/// How long a chunk can be when it reaches this filter.
#[derive(Clone, Copy)]
pub struct Lengths {
    least: u32,
    most: u32,
}

impl Lengths {
    /// Not empty, since a length of zero tells HDF5 that the filter has failed.
    const ANY: Self = Self { least: 1, most: u32::MAX };

    pub fn after(chunk_len: u64, earlier_filters: &[c_int]) -> Result<Self, Error> {
        let (mut least, mut most) = (chunk_len, chunk_len);
        for &filter in earlier_filters {
            (least, most) = match filter {
                SHUFFLE => (least, most),
                FLETCHER32 => {
                    (least.saturating_add(FLETCHER32_LEN), most.saturating_add(FLETCHER32_LEN))
                }
                _ => (1, most.saturating_mul(2).saturating_add(UNKNOWN_HEADER_LEN)),
            };
        }
        let least = least.try_into().map_err(|_| Error::HugeChunk)?;
        Ok(Self { least, most: most.try_into().unwrap_or(u32::MAX) })
    }

    pub fn check(self, len: u64) -> Result<usize, Error> {
        if (self.least.into()..=self.most.into()).contains(&len) {
            Ok(len as usize)
        } else {
            Err(Error::Length { len, expected: self })
        }
    }
}

impl fmt::Display for Lengths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { least, most } = self;
        if least == most { write!(f, "{least}") } else { write!(f, "{least} to {most}") }
    }
}
