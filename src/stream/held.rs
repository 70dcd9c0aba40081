//! Reusable buffers for a block on its way out of a file.

use std::io::Read;
use std::ops::Range;

use super::Frames;
use super::shared_file::SharedFile;
use crate::Error;
use crate::block::BlockDecoder;
use crate::buffer::Buffer;
use crate::frame::BlockInfo;

/// A block as it stands in the file.
#[derive(Default)]
pub(super) struct Fetched {
    block: Option<BlockInfo>,
    payload: Buffer,
    /// Where the payload is still to be read from, unless it has been.
    unread_in: Option<SharedFile>,
}

impl Fetched {
    pub fn read(&mut self, frames: &mut Frames<impl Read>, block: BlockInfo) -> Result<(), Error> {
        frames.read_payload(self.block.insert(block), &mut self.payload)
    }

    /// Leaves the reading to [`decode`](Self::decode).
    pub fn defer(&mut self, file: SharedFile, block: BlockInfo) {
        (self.block, self.unread_in) = (Some(block), Some(file));
    }

    pub fn original_len(&self) -> usize {
        self.block.as_ref().map_or(0, BlockInfo::original_len)
    }

    /// After an error, `out` is empty.
    pub fn decode(&mut self, decoder: &mut BlockDecoder, out: &mut Verified) -> Result<(), Error> {
        let block = self.block.as_ref().expect("a block was read");
        out.offset = block.original().start;
        out.data.clear();
        if let Some(file) = self.unread_in.take() {
            file.read_payload(block, &mut self.payload)?;
        }
        block.decode(decoder, self.payload.bytes(), out.data.room(block.original_len()))?;
        out.data.advance(block.original_len());
        Ok(())
    }
}

/// A block's original bytes, whose checksum has passed.
#[derive(Default)]
pub(super) struct Verified {
    offset: u64,
    data: Buffer,
}

impl Verified {
    pub fn range(&self) -> Range<u64> {
        self.offset..self.offset + self.data.len() as u64
    }

    /// The bytes that lie in `range` of the original data.
    pub fn within(&self, range: &Range<u64>) -> &[u8] {
        let index =
            |offset: u64| offset.saturating_sub(self.offset).min(self.data.len() as u64) as usize;
        &self.data.bytes()[index(range.start)..index(range.end)]
    }
}
