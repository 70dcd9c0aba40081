//! Putting encoded blocks into a frame.

use super::header::{BLOCK_HEADER_LEN, Chain, FRAME_HEADER};
use crate::block::{BlockEncoder, Summary};
use crate::buffer::Buffer;

/// A block that has been encoded, but whose header is still blank. Blocks can be
/// encoded in any order, while their headers must be filled in turn.
#[must_use]
pub(crate) struct Unsealed {
    summary: Summary,
    header_at: usize,
}

impl Unsealed {
    /// Appends the block at `offset` to `out`, after the frame header if it is the first.
    pub fn encode(encoder: &mut BlockEncoder, block: &[u8], offset: u64, out: &mut Buffer) -> Self {
        if offset == 0 {
            out.extend(&FRAME_HEADER);
        }
        let header_at = out.len();
        out.extend(&[0; BLOCK_HEADER_LEN]);
        Self { summary: encoder.encode(block, offset, out), header_at }
    }
}

pub(crate) struct FrameWriter(Chain);

impl FrameWriter {
    pub fn new() -> Self {
        Self(Chain::new())
    }

    /// The original bytes in the blocks sealed so far.
    pub fn len(&self) -> u64 {
        self.0.len
    }

    /// Fills in the header of the next block, in the buffer that it was encoded into.
    pub fn seal(&mut self, block: Unsealed, out: &mut Buffer) {
        let header = self.0.write_block(&block.summary);
        out.bytes_mut()[block.header_at..][..BLOCK_HEADER_LEN].copy_from_slice(&header);
    }

    /// The frame header, unless the first block has brought it.
    pub fn unwritten_header(&self) -> &'static [u8] {
        if self.len() == 0 { &FRAME_HEADER } else { &[] }
    }

    /// The bytes that end the frame.
    pub fn ending(&self) -> Vec<u8> {
        [self.unwritten_header(), &self.0.end_marker()].concat()
    }
}
