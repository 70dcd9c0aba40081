//! The reusable buffers for one block on its way out of a file.

use std::io::Read;
use std::ops::Range;

use super::Frames;
use crate::Error;
use crate::block::BlockDecoder;
use crate::buffer::Buffer;
use crate::frame::BlockInfo;

#[derive(Default)]
pub(super) struct Slot {
    block: Option<BlockInfo>,
    payload: Buffer,
    /// Empty until the block's checksum has passed.
    data: Buffer,
}

impl Slot {
    pub fn read(&mut self, frames: &mut Frames<impl Read>, block: BlockInfo) -> Result<(), Error> {
        self.data.clear();
        frames.read_payload(self.block.insert(block), &mut self.payload)
    }

    pub fn decode(&mut self, decoder: &mut BlockDecoder) -> Result<(), Error> {
        let Some(block) = &self.block else { return Ok(()) };
        block.decode(decoder, self.payload.bytes(), self.data.room(block.original_len()))?;
        self.data.advance(block.original_len());
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.block.as_ref().map_or(0, BlockInfo::original_len)
    }

    pub fn original(&self) -> Range<u64> {
        self.block.as_ref().map_or(0..0, BlockInfo::original)
    }

    /// The decoded bytes that lie in `range` of the original data.
    pub fn within(&self, range: &Range<u64>) -> &[u8] {
        let index = |offset: u64| {
            offset.saturating_sub(self.original().start).min(self.data.len() as u64) as usize
        };
        &self.data.bytes()[index(range.start)..index(range.end)]
    }
}
