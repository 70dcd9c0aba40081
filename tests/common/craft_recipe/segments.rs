//! From streams to segments and their tables.

use std::collections::BTreeSet;

use super::draft::{Draft, commonest_first};
use crate::common::craft::Lengths;

/// How to code the next segment, as far as its bytes allow.
#[derive(Clone, Copy)]
pub struct Style {
    pub most_rows: usize,
    pub is_stored: bool,
    pub allows_run: bool,
    pub allows_pairs: bool,
    pub shares_table: bool,
    /// Symbols that get a code though they do not occur, which makes codes deeper.
    pub spare_symbols: usize,
}

impl Style {
    pub const PLAIN: Self = Self {
        most_rows: 8192,
        is_stored: false,
        allows_run: true,
        allows_pairs: false,
        shares_table: true,
        spare_symbols: 0,
    };
    pub const PAIRS: Self = Self { allows_pairs: true, ..Self::PLAIN };
}

pub struct Table {
    pub lengths: Lengths,
    /// Empty if the symbols are bytes.
    pub alphabet: Vec<u8>,
}

impl Table {
    fn new(bytes: &[u8], style: Style) -> Self {
        let distinct = |bytes: &[u8]| bytes.iter().collect::<BTreeSet<_>>().len();
        let mut table = Self { lengths: [0; 256], alphabet: Vec::new() };
        if style.allows_pairs && bytes.len().is_multiple_of(2) && distinct(bytes) <= 16 {
            table.alphabet = commonest_first(bytes)[..distinct(bytes).max(2)].to_vec();
        }
        let symbols = table.symbols(bytes).unwrap();
        let letters = if table.alphabet.is_empty() { 16 } else { table.alphabet.len() as u8 };
        let mut coded = commonest_first(&symbols);
        coded.retain(|symbol| symbol & 15 < letters && symbol >> 4 < letters);
        coded.truncate((distinct(&symbols) + style.spare_symbols).max(2));
        for (&symbol, length) in coded.iter().zip(steep_lengths(coded.len())) {
            table.lengths[usize::from(symbol)] = length as u8;
        }
        table
    }

    /// `None` if a byte is not in the alphabet. An odd last byte has no symbol.
    pub fn symbols(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        if self.alphabet.is_empty() {
            return Some(bytes.to_vec());
        }
        let index = |byte| self.alphabet.iter().position(|&letter| letter == byte);
        bytes
            .chunks_exact(2)
            .map(|two| Some((index(two[0])? | index(two[1])? << 4) as u8))
            .collect()
    }

    fn can_code(&self, bytes: &[u8]) -> bool {
        let has_code = |symbol: &u8| self.lengths[usize::from(*symbol)] > 0;
        (self.alphabet.is_empty() || bytes.len().is_multiple_of(2))
            && self.symbols(bytes).is_some_and(|symbols| symbols.iter().all(has_code))
    }
}

/// A complete code: the lengths 1, 2, 3 and so on while the limit allows, then a balanced rest.
fn steep_lengths(count: usize) -> impl Iterator<Item = usize> {
    let depth = |count: usize| count.next_power_of_two().ilog2() as usize;
    let steep = (0..count - 1).rfind(|steep| steep + depth(count - steep) <= 11).unwrap();
    let rest = count - steep;
    let (longest, shorter) = (steep + depth(rest), rest.next_power_of_two() - rest);
    (1..=steep).chain((0..rest).map(move |index| longest - usize::from(index < shorter)))
}

pub struct Segment {
    pub rows: usize,
    pub bytes: Vec<u8>,
    pub kind: SegmentKind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum SegmentKind {
    Stored,
    Run,
    Huffman(usize),
}

pub struct Block {
    pub draft: Draft,
    /// `None` without lanes.
    pub plain_rows: Option<usize>,
    pub tables: Vec<Table>,
    pub segments: Vec<Segment>,
}

impl Draft {
    pub fn coded(self, style: Style) -> Block {
        self.coded_by(|| style)
    }

    pub fn coded_by(self, mut next_style: impl FnMut() -> Style) -> Block {
        let (mut tables, mut segments) = (Vec::new(), Vec::new());
        for mut rest in self.planes.iter().flat_map(|plane| plane.streams()) {
            while !rest.is_empty() {
                let style = next_style();
                let bytes = rest.split_off(..rest.len().min(128 * style.most_rows)).unwrap();
                let kind = segment_kind(bytes, style, &mut tables);
                segments.push(Segment {
                    rows: bytes.len().div_ceil(128),
                    bytes: bytes.into(),
                    kind,
                });
            }
        }
        Block { draft: self, plain_rows: None, tables, segments }
    }
}

fn segment_kind(bytes: &[u8], style: Style, tables: &mut Vec<Table>) -> SegmentKind {
    let shared = || tables.iter().position(|table| style.shares_table && table.can_code(bytes));
    if style.is_stored || tables.len() == 256 {
        SegmentKind::Stored
    } else if style.allows_run && bytes.iter().all(|&byte| byte == bytes[0]) {
        SegmentKind::Run
    } else if let Some(index) = shared() {
        SegmentKind::Huffman(index)
    } else {
        tables.push(Table::new(bytes, style));
        SegmentKind::Huffman(tables.len() - 1)
    }
}

impl Block {
    pub fn with_lanes(self, plain_rows: usize) -> Self {
        Self { plain_rows: Some(plain_rows), ..self }
    }

    /// Each Huffman segment's table and symbols.
    pub fn huffman_segments(&self) -> impl Iterator<Item = (&Table, Vec<u8>)> {
        self.segments.iter().filter_map(|segment| {
            let SegmentKind::Huffman(index) = segment.kind else { return None };
            Some((&self.tables[index], self.tables[index].symbols(&segment.bytes).unwrap()))
        })
    }

    pub fn lane_row_count(&self) -> usize {
        self.huffman_segments().map(|(_, symbols)| symbols.len() / 128).sum()
    }
}
