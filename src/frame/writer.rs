//! Putting encoded blocks into a frame.

use super::header::{BLOCK_HEADER_LEN, Chain, END_MARKER_LEN, FRAME_HEADER};
use crate::Error;
use crate::block::{BlockEncoder, Summary};
use crate::memory::Buffer;

/// A block that has been encoded, but whose header is still blank. Blocks can be
/// encoded in any order, while their headers must be filled in turn.
#[must_use]
pub(crate) struct Unsealed {
    summary: Summary,
    header_at: usize,
}

impl Unsealed {
    /// Appends the block at `offset` to `out`.
    pub fn encode(
        encoder: &mut BlockEncoder,
        block: &[u8],
        offset: u64,
        out: &mut Buffer,
    ) -> Result<Self, Error> {
        let header_at = out.len();
        out.extend(&[0; BLOCK_HEADER_LEN]);
        Ok(Self {
            summary: encoder.encode(block, offset, out).map_err(Error::ReadBase)?,
            header_at,
        })
    }
}

pub(crate) struct FrameWriter {
    chain: Chain,
    unwritten_header: &'static [u8],
    /// What the blocks sealed so far take in the file.
    block_bytes: u64,
}

impl FrameWriter {
    pub fn new() -> Self {
        Self { chain: Chain::new(), unwritten_header: &FRAME_HEADER, block_bytes: 0 }
    }

    /// The frame header the first time, and nothing after that.
    pub fn take_header(&mut self) -> &'static [u8] {
        std::mem::take(&mut self.unwritten_header)
    }

    /// The original bytes in the blocks sealed so far.
    pub fn len(&self) -> u64 {
        self.chain.len
    }

    /// The frame's length in the file, if it ended now.
    pub fn compressed_len(&self) -> u64 {
        self.block_bytes + (FRAME_HEADER.len() + END_MARKER_LEN) as u64
    }

    /// Fills in the header of the next block, in the buffer that it was encoded into.
    pub fn seal(&mut self, block: Unsealed, out: &mut Buffer) {
        let header = self.chain.write_block(&block.summary);
        self.block_bytes += (BLOCK_HEADER_LEN + block.summary.payload_len) as u64;
        out.bytes_mut()[block.header_at..][..BLOCK_HEADER_LEN].copy_from_slice(&header);
    }

    pub fn end_marker(&self) -> [u8; END_MARKER_LEN] {
        self.chain.end_marker()
    }
}
