//! Models turn a block's bytes into streams, in which how often each byte occurs is all there is
//! to see, and back. They know nothing of tables or lanes.

pub(super) mod hash;
pub(super) mod numbers;
pub(super) mod repeats;
pub(super) mod table;

use std::ops::Range;

use crate::bits::{BitReader, BitWriter};

/// The bits that say which model follows.
pub(super) const TAG_BITS: u32 = 2;
pub(super) const NUMBERS: u32 = 0;
pub(super) const REPEATS: u32 = 1;
pub(super) const TABLE: u32 = 2;

/// A model, with all that its decoder needs beside the streams.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Model {
    Numbers(numbers::Outline),
    Repeats(repeats::Counts),
    Table(table::Outline),
}

impl Model {
    pub fn stream_lens(&self) -> Vec<usize> {
        match self {
            Self::Numbers(outline) => outline.stream_lens().collect(),
            Self::Repeats(counts) => counts.stream_lens().collect(),
            Self::Table(outline) => outline.stream_lens(),
        }
    }

    /// Which of `len` bytes the streams stand for. The few around them are kept as they are.
    pub fn body(&self, len: usize) -> Range<usize> {
        match self {
            Self::Numbers(outline) => outline.shape.body.clone(),
            Self::Repeats(_) | Self::Table(_) => 0..len,
        }
    }

    pub fn write(&self, len: usize, writer: &mut BitWriter) {
        match self {
            Self::Numbers(outline) => {
                writer.put(NUMBERS, TAG_BITS);
                outline.write(true, writer);
            }
            Self::Repeats(counts) => {
                writer.put(REPEATS, TAG_BITS);
                counts.write(len, writer);
            }
            Self::Table(outline) => {
                writer.put(TABLE, TAG_BITS);
                outline.write(len, writer);
            }
        }
    }

    pub fn read(reader: &mut BitReader, has_base: bool, len: usize) -> Option<Self> {
        match reader.take(TAG_BITS) {
            TABLE if !has_base => table::Outline::read(reader, len).map(Self::Table),
            tag => Self::read_flat(reader, tag, has_base, len),
        }
    }

    /// One of the models that a table's parts can have too.
    fn read_flat(reader: &mut BitReader, tag: u32, has_base: bool, len: usize) -> Option<Self> {
        match tag {
            NUMBERS => numbers::Outline::read(reader, true, has_base, len).map(Self::Numbers),
            REPEATS => repeats::Counts::read(reader, len).map(Self::Repeats),
            _ => None,
        }
    }
}

/// Writes a number from zero to `most`, in the bits that `most` needs.
fn write_count(writer: &mut BitWriter, count: usize, most: usize) {
    writer.put(count as u32, usize::BITS - most.leading_zeros());
}

fn read_count(reader: &mut BitReader, most: usize) -> Option<usize> {
    Some(reader.take(usize::BITS - most.leading_zeros()) as usize).filter(|&count| count <= most)
}
