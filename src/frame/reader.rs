//! Going from header to header through any number of frames.

use std::io::{self, BufRead, Read, Seek};

use super::header::{
    BLOCK_HEADER_LEN, Chain, END, END_MARKER_LEN, FRAME_HEADER, HeaderError, MAGIC_LEN, VERSION,
};
use super::{BlockInfo, foreign};
use crate::Error;
use crate::block::{LABEL_BYTES, Label};
use crate::memory::Scratch;
use crate::source::{read_fully, uninterrupted};

/// A place between two blocks, from which reading can resume.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    /// Compressed bytes passed.
    pub position: u64,
    /// Original bytes passed.
    pub offset: u64,
    /// Frames ended.
    pub frames: u64,
    /// The highest format version met.
    pub version: u8,
    /// The frame that is open.
    pub chain: Option<Chain>,
    /// Where the last header or marker that was understood ends.
    pub understood: u64,
}

/// After each block that it yields, that block's payload must be read or skipped.
pub(crate) struct FrameReader<R> {
    input: R,
    cursor: Cursor,
    /// How to skip, if the input can seek.
    seek: Option<fn(&mut R, i64) -> io::Result<()>>,
}

impl<R: BufRead> FrameReader<R> {
    pub fn new(input: R) -> Self {
        Self { input, cursor: Cursor::default(), seek: None }
    }

    pub fn cursor(&self) -> Cursor {
        self.cursor
    }

    pub fn get_ref(&self) -> &R {
        &self.input
    }

    pub fn into_inner(self) -> R {
        self.input
    }

    /// The next block, or none if the input has come to a proper end.
    pub fn next_block(&mut self) -> Result<Option<BlockInfo>, Error> {
        loop {
            let Some(mut chain) = self.cursor.chain else {
                if !self.begin_frame()? {
                    return Ok(None);
                }
                continue;
            };
            let Cursor { position, offset, frames: frame, .. } = self.cursor;
            let damaged = Error::DamagedHeader { position, offset };
            // An end marker is shorter than a block header, and may be the last input.
            let mut header = [0; BLOCK_HEADER_LEN];
            self.read_exactly(&mut header[..END_MARKER_LEN], offset)?;
            if header[0] == END {
                if header[..END_MARKER_LEN] != chain.end_marker() {
                    return Err(damaged);
                }
                self.cursor.chain = None;
                self.cursor.frames += 1;
                self.cursor.understood = self.cursor.position;
                continue;
            }
            self.read_exactly(&mut header[END_MARKER_LEN..], offset)?;
            let offset_in_frame = chain.len;
            let summary = chain.read_block(&header).map_err(|error| match error {
                HeaderError::Damaged => damaged,
                HeaderError::UnknownKind => Error::NewerBlock { kind: header[0] },
            })?;
            self.cursor.chain = Some(chain);
            self.cursor.understood = self.cursor.position;
            self.cursor.offset += summary.original_len as u64;
            return Ok(Some(BlockInfo {
                summary,
                frame,
                position,
                offset,
                offset_in_frame,
                label: None,
            }));
        }
    }

    /// Reads the block's payload into `payload`.
    pub fn read_payload(&mut self, block: &BlockInfo, payload: &mut Scratch) -> Result<(), Error> {
        self.read_exactly(payload.room(block.payload_len()), block.offset)
    }

    pub fn skip_payload(&mut self, block: &BlockInfo) -> Result<(), Error> {
        self.skip(block.payload_len(), block)
    }

    /// Skips the payload, but for what it says of itself at its start.
    pub fn read_label(&mut self, block: &mut BlockInfo) -> Result<(), Error> {
        let mut start = [0; LABEL_BYTES];
        let start = &mut start[..block.payload_len().min(LABEL_BYTES)];
        self.read_exactly(start, block.offset)?;
        block.label = Some(Label::of(block.summary.kind, start));
        self.skip(block.payload_len() - start.len(), block)
    }

    fn skip(&mut self, mut left: usize, block: &BlockInfo) -> Result<(), Error> {
        if let Some(seek) = self.seek.filter(|_| left > 0) {
            uninterrupted(|| seek(&mut self.input, left as i64 - 1)).map_err(Error::Read)?;
            self.cursor.position += left as u64 - 1;
            // Seeking past the end succeeds, so the last byte is read.
            return self.read_exactly(&mut [0], block.offset);
        }
        let mut waste = vec![0; left.min(128 << 10)];
        while left > 0 {
            let count = left.min(waste.len());
            self.read_exactly(&mut waste[..count], block.offset)?;
            left -= count;
        }
        Ok(())
    }

    fn read_some(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        // The limit counts what came before an error too, which keeps the cursor true.
        let wanted = buffer.len() as u64;
        let mut limited = self.input.by_ref().take(wanted);
        let result = read_fully(&mut limited, buffer);
        self.cursor.position += wanted - limited.limit();
        result.map_err(Error::Read)
    }

    fn read_exactly(&mut self, buffer: &mut [u8], offset: u64) -> Result<(), Error> {
        if self.read_some(buffer)? == buffer.len() {
            Ok(())
        } else {
            Err(Error::Truncated { offset })
        }
    }

    /// Reads a frame header, and returns false if the input ends instead.
    fn begin_frame(&mut self) -> Result<bool, Error> {
        let Cursor { position, offset, frames, .. } = self.cursor;
        let mut header = [0; FRAME_HEADER.len()];
        let count = self.read_some(&mut header)?;
        let (found, magic_len) = (&header[..count], count.min(MAGIC_LEN));
        if count > 0 && found[..magic_len] == FRAME_HEADER[..magic_len] {
            return match found.get(MAGIC_LEN) {
                None => Err(Error::Truncated { offset }),
                Some(&VERSION) => {
                    self.cursor.chain = Some(Chain::new());
                    self.cursor.version = VERSION;
                    self.cursor.understood = self.cursor.position;
                    Ok(true)
                }
                Some(&version) => Err(Error::NewerVersion { version }),
            };
        }
        match (frames, count) {
            (0, 0) => Err(Error::Empty),
            (0, _) => Err(Error::NotHuff { looks_like: foreign::identify(found) }),
            (_, 0) => Ok(false),
            _ if header == [0; FRAME_HEADER.len()] && self.ends_in_zeros()? => Ok(false),
            _ => Err(Error::TrailingBytes { position }),
        }
    }

    fn ends_in_zeros(&mut self) -> Result<bool, Error> {
        let mut buffer = vec![0; 64 << 10];
        loop {
            let count = self.read_some(&mut buffer)?;
            let is_zeros = buffer[..count].iter().fold(0, |any, byte| any | byte) == 0;
            if !is_zeros || count < buffer.len() {
                return Ok(is_zeros);
            }
        }
    }
}

impl<R: BufRead + Seek> FrameReader<R> {
    /// Skips payloads by seeking from now on, unless the input is a pipe or the like.
    pub fn allow_seeking(&mut self) {
        if self.seek.is_none() && uninterrupted(|| self.input.stream_position()).is_ok() {
            self.seek = Some(R::seek_relative);
        }
    }

    /// Goes back, or on, to a place that this reader has been at.
    pub fn resume_at(&mut self, cursor: Cursor) -> Result<(), Error> {
        let distance = cursor.position.wrapping_sub(self.cursor.position) as i64;
        uninterrupted(|| self.input.seek_relative(distance)).map_err(Error::Read)?;
        self.cursor = cursor;
        Ok(())
    }
}
