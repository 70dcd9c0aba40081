//! The `Read` adapter.

use std::collections::VecDeque;
use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use super::bookmarks::Bookmarks;
use super::driver::{self, Access, EVERYTHING, Job, Walk};
use super::options::Setup;
use super::pipeline::Source;
use super::{Options, buffered};
use crate::block::{Base, MAX_BLOCK};
use crate::frame::FrameReader;
use crate::{Error, ReadAt};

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
    walk: Walk<'static, BufReader<R>>,
    setup: Setup<'static>,
    /// Consecutive verified blocks.
    ready: VecDeque<Job<'static>>,
    spare: Vec<Job<'static>>,
    /// What stands after the blocks that are ready.
    failure: Option<Error>,
    /// The place in the original data.
    offset: u64,
    bookmarks: Bookmarks,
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
        let frames = FrameReader::new(buffered(input));
        Self {
            walk: Walk { frames, access: Access::InTurn, range: EVERYTHING },
            setup: Setup::lasting(options),
            ready: VecDeque::new(),
            spare: Vec::new(),
            failure: None,
            offset: 0,
            bookmarks: Bookmarks::new(),
        }
    }

    /// Decompresses against `base`, as with [`Input::base`](crate::Input::base).
    #[must_use]
    pub fn base(mut self, base: impl ReadAt + 'static) -> Self {
        self.setup.base = Some(Base::new(base));
        self
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        self.walk.frames.get_ref().get_ref()
    }

    /// Gives the source back. It has been read past the last block that was decoded.
    pub fn into_inner(self) -> R {
        self.walk.frames.into_inner().into_inner()
    }

    /// Reads the next block that ends after `offset` into `job`, if there is one.
    fn read_block(&mut self, offset: u64, job: &mut Job<'static>) -> Result<bool, Error> {
        self.walk.range.start = offset;
        self.walk.next(job, |cursor| self.bookmarks.note(cursor))
    }

    /// The source need not be `Send`, so a batch is read here before the threads get it.
    fn refill(&mut self) {
        let mut batch = Batch(VecDeque::new());
        while batch.0.len() < self.setup.options.batch_len()
            && batch.0.back().is_none_or(|job| job.len() == MAX_BLOCK)
        {
            let mut job = self.spare.pop().unwrap_or_default();
            match self.read_block(self.offset, &mut job) {
                Ok(true) => batch.0.push_back(job),
                end => {
                    self.failure = end.err();
                    self.spare.push(job);
                    break;
                }
            }
        }
        let keep = |job: &mut Job<'static>| {
            job.check().map(|()| self.ready.push_back(std::mem::take(job)))
        };
        if let Err(earlier) = driver::decode(batch, keep, self.setup.clone(), None).1 {
            self.failure = Some(earlier);
        }
    }
}

struct Batch(VecDeque<Job<'static>>);

impl Source for Batch {
    type Job = Job<'static>;

    fn fill(&mut self, job: &mut Self::Job) -> Result<bool, Error> {
        Ok(self.0.pop_front().map(|next| *job = next).is_some())
    }

    fn has_more(&self) -> bool {
        !self.0.is_empty()
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let passed = self.ready.partition_point(|job| job.range().end <= self.offset);
        self.spare.extend(self.ready.drain(..passed));
        if self.ready.is_empty() && self.failure.is_none() {
            self.refill();
        }
        match (self.ready.front(), &mut self.failure) {
            (Some(job), _) => Ok(job.within(&(self.offset..u64::MAX))),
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
        let cursor = self.walk.frames.cursor();
        let bookmark = self.bookmarks.before(offset);
        if self.failure.is_some() || cursor.offset > offset || cursor.position < bookmark.position {
            self.walk.frames.resume_at(bookmark)?;
        }
        self.failure = None;
        self.spare.extend(self.ready.drain(..));
        Ok(())
    }

    /// Hops to the end. The place in the data stays as it was, also after an error.
    fn find_len(&mut self) -> Result<u64, Error> {
        self.rewind_for(u64::MAX)?;
        let len = self
            .read_block(u64::MAX, &mut Job::default())
            .map(|_| self.walk.frames.cursor().offset);
        self.failure = len.as_ref().err().map(Error::duplicate);
        // Should the way back fail, reading must not go on from the end.
        self.rewind_for(self.offset).inspect_err(|error| self.failure = Some(error.duplicate()))?;
        len
    }
}

impl<R: Read + Seek> Seek for Decoder<R> {
    /// As in a file, seeking past the end succeeds, and reading there gives nothing.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.walk.frames.allow_seeking();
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
        if !self.ready.iter().any(|job| job.range().contains(&target)) {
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
