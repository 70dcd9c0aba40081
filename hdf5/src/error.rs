//! Why the filter fails.

use std::fmt;

use crate::parameters::Lengths;

pub enum Error {
    Huff(huff::Error),
    Level(u32),
    ParameterCount(usize),
    Length { len: u64, expected: Lengths },
    HugeChunk,
    Memory(usize),
    Properties,
    Panic,
}

impl From<huff::Error> for Error {
    fn from(error: huff::Error) -> Self {
        Self::Huff(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Huff(error) => error.fmt(f),
            Self::Level(level) => write!(f, "the level must be from 0 to 9, not {level}"),
            Self::ParameterCount(count) => {
                write!(f, "the only parameter is the level, but there are {count}")
            }
            Self::Length { len, expected } => {
                write!(f, "the chunk has {len} bytes, but the dataset's chunks have {expected}")
            }
            Self::HugeChunk => write!(f, "a chunk must be smaller than 4 GiB"),
            Self::Memory(len) => write!(f, "no memory for {len} bytes"),
            Self::Properties => write!(f, "cannot get or set the dataset's properties"),
            Self::Panic => write!(f, "internal error"),
        }
    }
}
