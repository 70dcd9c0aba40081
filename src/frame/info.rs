//! A block as its header shows it.

use std::ops::Range;

use super::header::BLOCK_HEADER_LEN;
use crate::Error;
use crate::block::{BlockDecoder, Fault, Kind, Label, Method, Summary};

/// Where a block lies and how it is coded.
#[derive(Clone, Debug)]
pub struct BlockInfo {
    pub(super) summary: Summary,
    pub(super) frame: u64,
    pub(super) position: u64,
    pub(super) offset: u64,
    pub(super) offset_in_frame: u64,
    /// Known only once the start of the payload has been read.
    pub(super) label: Option<Label>,
}

impl BlockInfo {
    /// The index of the block's frame, from zero.
    pub fn frame(&self) -> u64 {
        self.frame
    }

    /// The block's place in the original data, counted across frames.
    pub fn original(&self) -> Range<u64> {
        self.offset..self.offset + self.summary.original_len as u64
    }

    /// The block's place in the compressed input, header included.
    pub fn compressed(&self) -> Range<u64> {
        self.position..self.position + (BLOCK_HEADER_LEN + self.summary.payload_len) as u64
    }

    /// `stored`, `huffman`, `numbers`, `repeats` or `table`. It is `newer` or `damaged` if the
    /// payload does not begin as this release expects.
    pub fn model(&self) -> &'static str {
        match self.label.map_or(Method::Damaged, |label| label.method) {
            Method::Stored => "stored",
            Method::Recipe(recipe) if recipe.is_identity() => "huffman",
            Method::Recipe(_) => "numbers",
            Method::Repeats => "repeats",
            Method::Table { .. } => "table",
            Method::Newer => "newer",
            Method::Damaged => "damaged",
        }
    }

    /// The [`model`](Self::model) in detail. A recipe is `none` (Huffman coding alone), a short
    /// name like `shift-f32le+planes4`, or a list of steps like
    /// `32-bit little-endian, palette, lag 1, row 4320, 2 planes`. A table is, for example,
    /// `table of 19 columns`.
    pub fn transform(&self) -> String {
        match self.label.map(|label| label.method) {
            Some(Method::Recipe(recipe)) => recipe.to_string(),
            Some(Method::Table { columns: 1 }) => "table of 1 column".to_owned(),
            Some(Method::Table { columns }) => format!("table of {columns} columns"),
            _ if self.needs_base() => format!("{}, base", self.model()),
            _ => self.model().to_owned(),
        }
    }

    /// Whether the block was compressed against a base, and cannot be decoded without it.
    pub fn needs_base(&self) -> bool {
        self.label.is_some_and(|label| label.needs_base)
    }

    pub(crate) fn original_len(&self) -> usize {
        self.summary.original_len
    }

    pub(crate) fn payload_len(&self) -> usize {
        self.summary.payload_len
    }

    /// Decodes and verifies the block into `out`, which has its original length.
    pub(crate) fn decode(
        &self,
        decoder: &mut BlockDecoder,
        payload: &[u8],
        out: &mut [u8],
    ) -> Result<(), Error> {
        let result = decoder.decode(&self.summary, self.offset_in_frame, payload, out);
        result.map_err(|fault| error_of(fault, self.original()))
    }
}

/// The public error for a fault in the block at `range` of the original data.
pub(crate) fn error_of(fault: Fault, range: Range<u64>) -> Error {
    match fault {
        Fault::Damaged(cause) => Error::DamagedBlock { range, cause },
        Fault::Newer => Error::NewerBlock { kind: Kind::Flagged.to_byte() },
        Fault::NoBase => Error::MissingBase,
        Fault::WrongBase => Error::WrongBase { range },
        Fault::ReadingBase(error) => Error::ReadBase(error),
    }
}
