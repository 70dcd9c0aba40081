//! The `Read` adapter.

use std::collections::VecDeque;
use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

use super::batch::Crew;
use super::held::{Fetched, Verified};
use super::{Frames, Options, frames};
use crate::Error;
use crate::block::{BlockDecoder, MAX_BLOCK};
use crate::frame::Cursor;

/// The least compressed bytes between two places that seeking can resume from.
const BOOKMARK_SPACING: u64 = 64 << 10;

/// Decompresses what is read from it, through any number of frames.
///
/// It seeks if its source does, by hopping over the headers; only the blocks that are
/// read get decoded. An error repeats on every read until the next seek, so reading can
/// go on after a damaged block but never passes one unnoticed. Errors in the data hold
/// an [`Error`]. The source must block: `WouldBlock` and `TimedOut` count as errors too.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let mut decoder = huff::Decoder::new(Cursor::new(huff::compress(b"some bytes")));
/// decoder.seek(SeekFrom::End(-5))?;
/// let mut text = String::new();
/// decoder.read_to_string(&mut text)?;
/// assert_eq!(text, "bytes");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decoder<R> {
    frames: Frames<R>,
    crew: Crew<BlockDecoder>,
    /// Consecutive verified blocks.
    ready: VecDeque<Slot>,
    spare: Vec<Slot>,
    /// What stands after the blocks that are ready.
    failure: Option<Error>,
    /// The place in the original data.
    offset: u64,
    bookmarks: Vec<Cursor>,
}

#[derive(Default)]
struct Slot {
    fetched: Fetched,
    verified: Verified,
}

impl<R: Read> Decoder<R> {
    /// A decoder with the default [`Options`].
    pub fn new(input: R) -> Self {
        Self::with_options(input, Options::new())
    }

    /// With several threads, the decoder reads up to four blocks ahead for each. It stops
    /// at a block that is not full, as flushed ones nearly always are. Where the writer may
    /// wait for a reply, use one thread, which never reads ahead.
    pub fn with_options(input: R, options: Options) -> Self {
        Self {
            frames: frames(input),
            crew: Crew::new(options, Options::block_decoder),
            ready: VecDeque::new(),
            spare: Vec::new(),
            failure: None,
            offset: 0,
            bookmarks: vec![Cursor::default()],
        }
    }

    /// Reads the next block that ends after `offset` into `slot`, if there is one.
    fn read_block(&mut self, offset: u64, slot: &mut Slot) -> Result<bool, Error> {
        loop {
            let cursor = self.frames.cursor();
            if self
                .bookmarks
                .last()
                .is_some_and(|last| cursor.position >= last.position + BOOKMARK_SPACING)
            {
                self.bookmarks.push(cursor);
            }
            match self.frames.next_block()? {
                None => return Ok(false),
                Some(block) if block.original().end <= offset => {
                    self.frames.skip_payload(&block)?
                }
                Some(block) => return slot.fetched.read(&mut self.frames, block).map(|()| true),
            }
        }
    }

    fn refill(&mut self) {
        let mut batch: Vec<Slot> = Vec::new();
        while batch.len() < self.crew.batch_len()
            && batch.last().is_none_or(|slot| slot.fetched.original_len() == MAX_BLOCK)
        {
            let mut slot = self.spare.pop().unwrap_or_default();
            match self.read_block(self.offset, &mut slot) {
                Ok(true) => batch.push(slot),
                end => {
                    self.failure = end.err();
                    self.spare.push(slot);
                    break;
                }
            }
        }
        for decoded in self.crew.run(batch, |decoder, mut slot| {
            slot.fetched.decode(decoder, &mut slot.verified).map(|()| slot)
        }) {
            match decoded {
                Ok(slot) => self.ready.push_back(slot),
                Err(error) => return self.failure = Some(error),
            }
        }
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let passed = self.ready.partition_point(|slot| slot.verified.range().end <= self.offset);
        self.spare.extend(self.ready.drain(..passed));
        if self.ready.is_empty() && self.failure.is_none() {
            self.refill();
        }
        match (self.ready.front(), &mut self.failure) {
            (Some(slot), _) => Ok(slot.verified.within(&(self.offset..u64::MAX))),
            (None, Some(error)) => Err(std::mem::replace(error, error.duplicate()).into()),
            (None, None) => Ok(&[]),
        }
    }

    fn consume(&mut self, count: usize) {
        self.offset += count as u64;
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read + Seek> Decoder<R> {
    /// Makes the next block read be the one at `offset`, or one before it.
    fn rewind_for(&mut self, offset: u64) -> Result<(), Error> {
        let cursor = self.frames.cursor();
        let bookmark =
            self.bookmarks[self.bookmarks.partition_point(|mark| mark.offset <= offset) - 1];
        if self.failure.is_some() || cursor.offset > offset || cursor.position < bookmark.position {
            self.frames.resume_at(bookmark)?;
        }
        self.failure = None;
        self.spare.extend(self.ready.drain(..));
        Ok(())
    }

    /// Hops to the end. The place in the data stays as it was, also after an error.
    fn find_len(&mut self) -> Result<u64, Error> {
        self.rewind_for(u64::MAX)?;
        let len =
            self.read_block(u64::MAX, &mut Slot::default()).map(|_| self.frames.cursor().offset);
        self.failure = len.as_ref().err().map(Error::duplicate);
        // Should the way back fail, reading must not go on from the end.
        self.rewind_for(self.offset).inspect_err(|error| self.failure = Some(error.duplicate()))?;
        len
    }
}

impl<R: Read + Seek> Seek for Decoder<R> {
    /// As in a file, seeking past the end succeeds, and reading there gives nothing.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.frames.allow_seeking();
        let target = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(distance) => self.offset.checked_add_signed(distance),
            SeekFrom::End(distance) => self.find_len()?.checked_add_signed(distance),
        };
        let target = target.ok_or_else(|| {
            io::Error::new(
                io::ErrorKind::InvalidInput,
                "seek to a negative or overflowing position",
            )
        })?;
        if !self.ready.iter().any(|slot| slot.verified.range().contains(&target)) {
            self.rewind_for(target)?;
        }
        self.offset = target;
        Ok(target)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.offset)
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("offset", &self.offset).finish_non_exhaustive()
    }
}
