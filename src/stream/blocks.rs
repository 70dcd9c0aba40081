//! Listing a file's blocks.

use std::fmt;
use std::io::{BufReader, Read, Seek};

use super::buffered;
use crate::Error;
use crate::frame::{BlockInfo, FrameReader};

/// Iterates over the blocks of all frames. It checks the headers and skips the
/// payloads but for their models, and ends after the first error.
///
/// ```
/// let packed = huff::compress(&vec![0; 3 << 20]);
/// let mut blocks = huff::Blocks::new(std::io::Cursor::new(&packed));
/// assert_eq!(blocks.by_ref().collect::<Result<Vec<_>, _>>()?.len(), 3);
/// assert_eq!((blocks.frames(), blocks.compressed_len()), (1, packed.len() as u64));
/// # Ok::<(), huff::Error>(())
/// ```
pub struct Blocks<R> {
    frames: FrameReader<BufReader<R>>,
    has_ended: bool,
}

impl<R: Read + Seek> Blocks<R> {
    /// If `input` refuses to seek, as a pipe does, payloads are skipped by reading.
    pub fn new(input: R) -> Self {
        let mut frames = FrameReader::new(buffered(input));
        frames.allow_seeking();
        Self { frames, has_ended: false }
    }

    /// How many frames have ended so far, those without blocks included.
    pub fn frames(&self) -> u64 {
        self.frames.cursor().frames
    }

    /// The highest format version of the frames so far, or zero before the first.
    pub fn format_version(&self) -> u8 {
        self.frames.cursor().version
    }

    /// How many bytes of input have been passed so far.
    pub fn compressed_len(&self) -> u64 {
        self.frames.cursor().position
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        self.frames.get_ref().get_ref()
    }

    /// Gives the source back. It may have been read a little past the last block.
    pub fn into_inner(self) -> R {
        self.frames.into_inner().into_inner()
    }
}

impl<R: Read + Seek> Iterator for Blocks<R> {
    type Item = Result<BlockInfo, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let block = self.frames.next_block().transpose();
        let block = block.map(|block| {
            block.and_then(|mut block| self.frames.read_label(&mut block).map(|()| block))
        });
        self.has_ended = !matches!(block, Some(Ok(_)));
        block
    }
}

impl<R> fmt::Debug for Blocks<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Blocks").field("has_ended", &self.has_ended).finish_non_exhaustive()
    }
}
