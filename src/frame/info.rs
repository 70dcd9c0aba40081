//! A block as its header shows it.

use std::ops::Range;

use super::header::BLOCK_HEADER_LEN;
use crate::Error;
use crate::block::{BlockDecoder, Kind, Summary};

/// Where a block lies and how it is coded.
#[derive(Clone, Debug)]
pub struct BlockInfo {
    pub(super) summary: Summary,
    pub(super) frame: u64,
    pub(super) position: u64,
    pub(super) offset: u64,
    pub(super) offset_in_frame: u64,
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

    /// `stored`, `none` (Huffman coding alone), or a name like `shift-f32le+planes4`.
    pub fn transform(&self) -> String {
        match self.summary.kind {
            Kind::Stored => "stored".to_owned(),
            Kind::Coded(transform) => transform.to_string(),
        }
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
        result.map_err(|cause| Error::DamagedBlock { range: self.original(), cause })
    }
}
