//! Cutting a block into rows of cells. Any cut is lossless, so nothing here can be wrong for a
//! file, only less good.

use std::ops::Range;

use super::Shape;
use crate::block::model::table::marks::Marks;
use crate::kernel::Kernel;

/// Some bytes of a longer text, which lets a whole word be read at their start.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    rest: &'a [u8],
    len: usize,
}

impl<'a> Cell<'a> {
    #[inline(always)]
    pub fn new(text: &'a [u8], range: Range<usize>) -> Self {
        Self { rest: &text[range.start..], len: range.end - range.start }
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        &self.rest[..self.len]
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn part(self, range: Range<usize>) -> Self {
        Self::new(self.rest, range)
    }

    /// Its first eight bytes, with zeros for those that it lacks.
    #[inline(always)]
    pub fn head(self) -> u64 {
        let word = match self.rest.first_chunk() {
            Some(&word) => u64::from_le_bytes(word),
            None => self.rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        word & ((1u128 << (8 * self.len.min(8))) - 1) as u64
    }
}

impl PartialEq for Cell<'_> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len
            && self.head() == other.head()
            && (self.len <= 8 || self.bytes() == other.bytes())
    }
}

pub(super) struct Grid<'a> {
    block: &'a [u8],
    pub shape: Shape,
    pub rows: usize,
    /// Where the first row begins, and then where each cell ends.
    ends: Vec<u32>,
}

impl<'a> Grid<'a> {
    /// A short row gets empty cells, and a long one keeps the rest in its last. A line with nothing
    /// for the columns joins the cell before it, so that only one column pays. None if there would
    /// be more cells than bytes.
    #[inline(always)]
    pub fn cut(kernel: Kernel, block: &'a [u8], shape: Shape) -> Option<Self> {
        let expected = block.len() / shape.row_len * shape.columns;
        let mut ends = Vec::with_capacity(block.len().min(expected + expected / 8));
        ends.push(0);
        // The index of the first end in this line.
        let mut line = 1;
        breaks(kernel, block, shape).each(
            #[inline(always)]
            |at| {
                let (end, cells) = (at as u32 + 1, ends.len() - line + 1);
                if block[at] != shape.line_end {
                    if cells < shape.columns {
                        ends.push(end);
                    }
                    return;
                }
                let start = ends[line - 1] as usize;
                let is_blank = at - start < cells + usize::from(block[..at].ends_with(b"\r"));
                // The first line is a header, or began in the block before.
                if start == 0 || shape.columns > 1 && (cells == 1 || is_blank) {
                    ends.truncate(line);
                    ends[line - 1] = end;
                } else if line <= block.len() {
                    line += shape.columns;
                    ends.resize(line, end);
                } else {
                    ends.truncate(line);
                }
            },
        );
        ends.truncate(line);
        let rows = (line - 1) / shape.columns;
        (rows > 1 && line <= block.len()).then_some(Self { block, shape, rows, ends })
    }

    /// What comes before the first row, and after the last.
    pub fn margins(&self) -> [&'a [u8]; 2] {
        [
            &self.block[..self.ends[0] as usize],
            &self.block[self.ends[self.ends.len() - 1] as usize..],
        ]
    }

    #[inline(always)]
    pub fn cell(&self, row: usize, column: usize) -> Cell<'a> {
        let ends = &self.ends[row * self.shape.columns + column..][..2];
        Cell::new(self.block, ends[0] as usize..ends[1] as usize)
    }

    #[inline(always)]
    pub fn column(&self, column: usize) -> impl ExactSizeIterator<Item = Cell<'a>> + Clone {
        (0..self.rows).map(
            #[inline(always)]
            move |row| self.cell(row, column),
        )
    }
}

/// The separators and line ends that are not in quoted fields.
///
/// A quote opens a field only at its start, and closes it only at its end. So a stray one, or a
/// text that begins inside a field, misleads for one field at most.
#[inline(always)]
pub(super) fn breaks(kernel: Kernel, text: &[u8], shape: Shape) -> Marks {
    let [separators, line_ends, quotes] =
        [shape.separator, shape.line_end, b'"'].map(|byte| Marks::of(kernel, text, byte));
    let mut breaks = separators.with(&line_ends);
    let is_edge = |byte: u8| byte == shape.separator || byte == b'\n' || byte == b'\r';
    let (mut open, mut doubled) = (None, usize::MAX);
    quotes.each(
        #[inline(always)]
        |at| {
            let next = text.get(at + 1).copied().unwrap_or(b'\n');
            match open {
                Some(_) if at == doubled => {}
                Some(_) if next == b'"' => doubled = at + 1,
                Some(start) if is_edge(next) => {
                    breaks.remove(start..at);
                    open = None;
                }
                _ if at == 0 || is_edge(text[at - 1]) => open = Some(at),
                _ if text[at - 1] == b'\\' => {}
                _ => open = None,
            }
        },
    );
    breaks
}
