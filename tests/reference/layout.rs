//! The layout's fields from "lanes" on, which are the same for every model.

use super::conventions::{BAND, BitStream};
use super::table::{Table, stock_lengths};
use super::{Result, require};

pub struct Layout {
    pub is_classic: bool,
    pub has_lanes: bool,
    pub plain_bands: usize,
    pub tables: Vec<Table>,
    pub segments: Vec<Segment>,
}

pub struct Segment {
    pub len: usize,
    pub kind: SegmentKind,
}

#[derive(Clone, Copy)]
pub enum SegmentKind {
    Stored,
    Run(u8),
    Huffman(usize),
}

impl Layout {
    /// `stream_lens` are the model's.
    pub fn read(
        bits: &mut BitStream,
        is_classic: bool,
        has_stock: bool,
        stream_lens: &[usize],
    ) -> Result<Self> {
        let has_lanes = bits.bit()?;
        let plain_bands = if has_lanes && !is_classic { bits.gamma()? - 1 } else { 0 };
        let table_count = bits.gamma()? - 1;
        require(table_count <= 256, "too many tables")?;
        let tables = (0..table_count).map(|_| Table::read(bits, is_classic));
        let stock = if has_stock { stock_lengths() } else { Vec::new() };
        let tables = tables.chain(stock.iter().map(|lengths| Table::stock(lengths)));
        let tables = tables.collect::<Result<Vec<_>>>()?;

        let mut segments = Vec::new();
        for mut rest in stream_lens.iter().copied() {
            while rest > 0 {
                let segment = segment(bits, rest, &tables)?;
                rest -= segment.len;
                segments.push(segment);
            }
        }
        Ok(Self { is_classic, has_lanes, plain_bands, tables, segments })
    }
}

/// The next segment of a stream that has `rest` bytes still to be covered.
fn segment(bits: &mut BitStream, rest: usize, tables: &[Table]) -> Result<Segment> {
    let bands = bits.gamma()?;
    require(bands <= rest.div_ceil(BAND), "segment longer than its stream")?;
    let len = rest.min(bands * BAND);
    let kind = if bits.bit()? {
        let index = bits.field(tables.len().next_power_of_two().ilog2())?;
        let table = tables.get(index).ok_or("no such table")?;
        require(len.is_multiple_of(table.bytes_per_symbol()), "odd segment of pairs")?;
        SegmentKind::Huffman(index)
    } else if bits.bit()? {
        SegmentKind::Run(bits.field(8)? as u8)
    } else {
        SegmentKind::Stored
    };
    Ok(Segment { len, kind })
}
