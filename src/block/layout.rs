//! The start of a coded block's payload: its tables, and the segments that use them.

use std::ops::Range;

use super::transform::{Shape, Transform};
use super::{Damage, lengths};
use crate::bits::{BitReader, BitWriter};
use crate::code::ByteCode;
use crate::kernel::LANES;

const MAX_TABLES: usize = 256;

const HEAD_BITS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coding {
    Stored,
    Run(u8),
    /// With the table of this index.
    Huffman(usize),
}

/// A stretch of one plane: whole rows, unless it ends the plane.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Segment {
    /// Counted from the start of the first plane, with the planes end to end.
    pub range: Range<usize>,
    pub coding: Coding,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Layout {
    pub shape: Shape,
    /// Whether whole rows go through the lanes, or all code words are plain.
    pub has_lanes: bool,
    pub tables: Vec<ByteCode>,
    pub segments: Vec<Segment>,
}

impl Layout {
    /// How many of a Huffman segment's first bytes go through the lanes.
    pub fn laned_len(&self, segment: &Segment) -> usize {
        if self.has_lanes { segment.range.len() / LANES * LANES } else { 0 }
    }

    /// The bytes kept as they are: those outside the planes, then stored segments.
    pub fn literal_len(&self) -> usize {
        let stored = self.segments.iter().filter(|segment| segment.coding == Coding::Stored);
        self.shape.head + self.shape.tail + stored.map(|segment| segment.range.len()).sum::<usize>()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut writer = BitWriter::default();
        writer.put(self.shape.head as u32, HEAD_BITS);
        writer.put(self.has_lanes.into(), 1);
        writer.put_gamma(self.tables.len() as u32 + 1);
        self.tables.iter().for_each(|table| lengths::write(table, &mut writer));
        for segment in &self.segments {
            writer.put_gamma(segment.range.len().div_ceil(LANES) as u32);
            match segment.coding {
                Coding::Stored => writer.put(0b00, 2),
                Coding::Run(byte) => writer.put(0b01 << 8 | u32::from(byte), 10),
                Coding::Huffman(table) => {
                    writer.put(1, 1);
                    writer.put(table as u32, index_bits(self.tables.len()));
                }
            }
        }
        writer.finish()
    }

    /// Reads the layout of a block of `block_len` bytes, and returns its size too.
    pub fn parse(
        payload: &[u8],
        transform: Transform,
        block_len: usize,
    ) -> Result<(Self, usize), Damage> {
        let mut reader = BitReader::new(payload);
        let shape =
            transform.shape(block_len, reader.take(HEAD_BITS) as usize).ok_or(Damage::Layout)?;
        let has_lanes = reader.take(1) == 1;
        let table_count = reader.take_gamma().map(|count| count as usize - 1);
        let table_count = table_count.filter(|&count| count <= MAX_TABLES).ok_or(Damage::Layout)?;
        let mut tables = Vec::with_capacity(table_count);
        for _ in 0..table_count {
            tables.push(lengths::read(&mut reader).ok_or(Damage::CodeLengths)?);
        }
        let mut segments = Vec::new();
        for mut plane in shape.planes() {
            while !plane.is_empty() {
                let segment =
                    parse_segment(&mut reader, &plane, table_count).ok_or(Damage::Layout)?;
                plane.start = segment.range.end;
                segments.push(segment);
            }
        }
        let size = reader.finish().ok_or(Damage::Layout)?;
        Ok((Self { shape, has_lanes, tables, segments }, size))
    }
}

fn index_bits(table_count: usize) -> u32 {
    table_count.next_power_of_two().ilog2()
}

/// The segment that begins `rest` of a plane.
fn parse_segment(
    reader: &mut BitReader,
    rest: &Range<usize>,
    table_count: usize,
) -> Option<Segment> {
    let rows = reader.take_gamma()? as usize;
    let coding = if reader.take(1) == 1 {
        let table = reader.take(index_bits(table_count)) as usize;
        (table < table_count).then_some(Coding::Huffman(table))?
    } else if reader.take(1) == 1 {
        Coding::Run(reader.take(8) as u8)
    } else {
        Coding::Stored
    };
    let range = rest.start..rest.end.min(rest.start + rows * LANES);
    (rows <= rest.len().div_ceil(LANES)).then_some(Segment { range, coding })
}
