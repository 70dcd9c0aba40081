//! A block's tables, and the segments that use them.

use std::ops::Range;
use std::rc::Rc;

use super::{Stock, Table};
use crate::bits::{BitReader, BitWriter};
use crate::block::Damage;
use crate::block::coder::Dialect;
use crate::kernel::{Kernel, LANES};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::block) enum Coding {
    Stored,
    Run(u8),
    /// With the table of this index.
    Huffman(usize),
}

/// A stretch of one stream: whole bands, unless it ends the stream.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::block) struct Segment {
    pub stream: usize,
    pub range: Range<usize>,
    pub coding: Coding,
}

impl Segment {
    pub fn bytes<'a>(&self, streams: &[&'a [u8]]) -> &'a [u8] {
        &streams[self.stream][self.range.clone()]
    }
}

/// Which code words go through the lanes. The others are plain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::block) enum LaneUse {
    None,
    /// All whole bands, and the lanes end with zeros in them, as in the classic kinds.
    Padded,
    /// All but the last whole bands, and the lanes end with plain words in them.
    Carrying {
        plain_bands: usize,
    },
}

pub(in crate::block) struct Layout {
    pub dialect: Dialect,
    pub lanes: LaneUse,
    pub tables: Vec<Rc<Table>>,
    pub segments: Vec<Segment>,
}

/// A Huffman segment, and how many of its first bytes go through the lanes.
pub(super) struct Coded<'a> {
    pub segment: &'a Segment,
    pub table: usize,
    pub laned: usize,
}

impl Layout {
    pub const MAX_TABLES: usize = 256;

    /// The Huffman segments, as if all their whole bands went through the lanes.
    pub(super) fn whole_bands(&self) -> impl DoubleEndedIterator<Item = Coded<'_>> {
        self.segments.iter().filter_map(|segment| match segment.coding {
            Coding::Huffman(table) => {
                let band = self.tables[table].band_bytes();
                Some(Coded { segment, table, laned: segment.range.len() / band * band })
            }
            _ => None,
        })
    }

    pub(super) fn has_quarters(&self) -> bool {
        self.dialect != Dialect::Classic
    }

    pub fn band_count(&self) -> usize {
        self.whole_bands().map(|coded| coded.laned / self.tables[coded.table].band_bytes()).sum()
    }

    pub(super) fn coded(&self) -> Vec<Coded<'_>> {
        let mut coded = Vec::with_capacity(self.segments.len());
        coded.extend(self.whole_bands());
        let mut plain_bands = match self.lanes {
            LaneUse::None => usize::MAX,
            LaneUse::Padded => 0,
            LaneUse::Carrying { plain_bands } => plain_bands,
        };
        for coded in coded.iter_mut().rev() {
            let band = self.tables[coded.table].band_bytes();
            let bands = plain_bands.min(coded.laned / band);
            coded.laned -= bands * band;
            plain_bands -= bands;
        }
        coded
    }

    pub fn write(&self, kernel: Kernel, writer: &mut BitWriter) {
        writer.put((self.lanes != LaneUse::None).into(), 1);
        if let LaneUse::Carrying { plain_bands } = self.lanes {
            writer.put_gamma(plain_bands as u32 + 1);
        }
        let stock = if self.dialect == Dialect::Stocked { Stock::COUNT } else { 0 };
        let own = &self.tables[..self.tables.len() - stock];
        writer.put_gamma(own.len() as u32 + 1);
        for table in own {
            kernel.vectorized(
                #[inline(always)]
                || table.write(self.dialect, writer),
            );
        }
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
    }

    /// Reads the layout for streams of these lengths.
    pub fn read(
        kernel: Kernel,
        reader: &mut BitReader,
        dialect: Dialect,
        stream_lens: &[usize],
    ) -> Result<Self, Damage> {
        let count = |reader: &mut BitReader| {
            reader.take_gamma().map(|count| count as usize - 1).ok_or(Damage::Layout)
        };
        let lanes = match (reader.take_flag(), dialect) {
            (false, _) => LaneUse::None,
            (true, Dialect::Classic) => LaneUse::Padded,
            (true, _) => LaneUse::Carrying { plain_bands: count(reader)? },
        };
        let table_count = count(reader)?;
        if table_count > Self::MAX_TABLES {
            return Err(Damage::Layout);
        }
        let mut tables = Vec::with_capacity(table_count + Stock::COUNT);
        for _ in 0..table_count {
            tables.push(kernel.vectorized(
                #[inline(always)]
                || Table::read(reader, dialect),
            )?);
        }
        if dialect == Dialect::Stocked {
            tables.extend(Stock::tables());
        }
        let mut segments = Vec::with_capacity(stream_lens.len());
        for (stream, &len) in stream_lens.iter().enumerate() {
            let mut rest = 0..len;
            while !rest.is_empty() {
                let (range, coding) = read_segment(reader, &rest, &tables).ok_or(Damage::Layout)?;
                rest.start = range.end;
                segments.push(Segment { stream, range, coding });
            }
        }
        let layout = Self { dialect, lanes, tables, segments };
        match lanes {
            LaneUse::Carrying { plain_bands } if plain_bands > layout.band_count() => {
                Err(Damage::Layout)
            }
            _ => Ok(layout),
        }
    }
}

fn index_bits(table_count: usize) -> u32 {
    table_count.next_power_of_two().ilog2()
}

/// The segment that begins `rest` of a stream.
fn read_segment(
    reader: &mut BitReader,
    rest: &Range<usize>,
    tables: &[Rc<Table>],
) -> Option<(Range<usize>, Coding)> {
    let bands = reader.take_gamma()? as usize;
    let range = rest.start..rest.end.min(rest.start + bands * LANES);
    let coding = if reader.take_flag() {
        let table = reader.take(index_bits(tables.len())) as usize;
        range
            .len()
            .is_multiple_of(tables.get(table)?.bytes_per_symbol())
            .then_some(Coding::Huffman(table))?
    } else if reader.take_flag() {
        Coding::Run(reader.take(8) as u8)
    } else {
        Coding::Stored
    };
    (bands <= rest.len().div_ceil(LANES)).then_some((range, coding))
}
