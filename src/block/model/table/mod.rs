//! The model for tables in text. A block is cut into *cells*, each with the separator or line end
//! after it. So the decoder knows nothing of separators or quotes, and only puts cells in a row.
//!
//! A cell is a *form*, of which its column has a list, with a text or a number filled in. `split`
//! writes the columns onto six *sheets*, and `join` reads them. The other two models code the
//! sheets, in `parts`.

mod description;
mod join;
mod marks;
mod parts;
mod picture;
mod split;

use std::ops::Range;

pub(in crate::block) use join::Joiner;
use parts::Part;
pub(in crate::block) use split::{Shape, Splitter};

use super::{read_count, write_count};
use crate::bits::{BitReader, BitWriter};

const COLUMN_BITS: u32 = 12;
const MOST_COLUMNS: usize = 1 << COLUMN_BITS;
const MOST_PARTS: usize = 512;
/// In all columns that have numbers. The decoder prepares each of these.
const MOST_NUMERIC_FORMS: usize = 1 << 16;

/// The first four sheets have integers of 1, 2, 4 and 8 bytes.
const DESCRIPTION: usize = 4;
const STRINGS: usize = 5;
const SHEETS: usize = 6;

/// All that a payload says of a table before its Huffman tables.
#[derive(Debug, PartialEq, Eq)]
pub(in crate::block) struct Outline {
    columns: usize,
    rows: usize,
    /// The byte that ends each string.
    stop: u8,
    sheets: [Vec<Part>; SHEETS],
}

impl Outline {
    pub fn stream_lens(&self) -> Vec<usize> {
        self.sheets.iter().flatten().flat_map(|part| part.model.stream_lens()).collect()
    }

    pub fn write(&self, len: usize, writer: &mut BitWriter) {
        writer.put(self.columns as u32 - 1, COLUMN_BITS);
        write_count(writer, self.rows, len / self.columns);
        writer.put(self.stop.into(), 8);
        for parts in &self.sheets {
            writer.put_gamma(parts.len() as u32 + 1);
            parts.iter().for_each(|part| part.write(len, writer));
        }
    }

    pub fn read_columns(reader: &mut BitReader) -> usize {
        reader.take(COLUMN_BITS) as usize + 1
    }

    pub fn read(reader: &mut BitReader, len: usize) -> Option<Self> {
        let columns = Self::read_columns(reader);
        let (rows, stop) = (read_count(reader, len / columns)?, reader.take(8) as u8);
        let mut outline = Self { columns, rows, stop, sheets: Default::default() };
        for parts in &mut outline.sheets {
            let count = Some(reader.take_gamma()? as usize - 1).filter(|&n| n <= MOST_PARTS)?;
            *parts = (0..count).map(|_| Part::read(reader, len)).collect::<Option<_>>()?;
        }
        outline.fits(len).then_some(outline)
    }

    /// Whether it keeps the limits that bound the decoder's time and memory.
    fn fits(&self, len: usize) -> bool {
        self.sheets.iter().flatten().count() <= MOST_PARTS && self.ranges()[STRINGS].end <= 2 * len
    }

    /// Where the sheets lie when they are joined.
    fn ranges(&self) -> [Range<usize>; SHEETS] {
        let mut end = 0;
        self.sheets.each_ref().map(|parts| {
            let start = end;
            end += parts.iter().map(|part| part.len).sum::<usize>();
            start..end
        })
    }
}
