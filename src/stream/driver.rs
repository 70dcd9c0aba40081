//! The one way in which blocks are decoded, for slices, streams and the `Decoder`.
//!
//! A [`Walk`] goes from header to header and fills jobs, the pipeline decodes them, and a
//! sink takes them in the file's order. So every caller meets the same error, the first in
//! the file, and gets all the blocks before it.

use std::io::BufRead;
use std::ops::Range;

use super::options::Setup;
use super::pipeline::{self, Detach, Outcome, Sink, Source};
use crate::Error;
use crate::block::BlockDecoder;
use crate::frame::{BlockInfo, Cursor, FrameReader};
use crate::memory::Scratch;
use crate::source::{Positioned, read_fully};

pub(super) const EVERYTHING: Range<u64> = 0..u64::MAX;

/// A shorter payload is read in less time than the seek past it takes.
const MIN_DEFERRED_PAYLOAD: usize = 16 << 10;

/// Where bytes of the input are to be had.
#[derive(Clone, Default)]
pub(super) enum Access<'a> {
    /// Only from its reader, one after another.
    #[default]
    InTurn,
    Slice(&'a [u8]),
    /// Copying a payload out of the page cache can take as long as decoding it, so it pays
    /// to let each thread read its own.
    At(Positioned<'a>),
}

/// Finds the blocks that overlap a range of the original data.
pub(super) struct Walk<'a, R> {
    pub frames: FrameReader<R>,
    pub access: Access<'a>,
    pub range: Range<u64>,
}

impl<'a, R: BufRead> Walk<'a, R> {
    /// Puts the next block into `job`, if there is one. `note` sees each place between two
    /// blocks on the way.
    pub fn next(&mut self, job: &mut Job<'a>, mut note: impl FnMut(Cursor)) -> Result<bool, Error> {
        let Range { start, end } = self.range;
        // Even an empty range reads one header, to see that this is a huff file.
        while self.frames.cursor().offset < end.max(1) {
            note(self.frames.cursor());
            match self.frames.next_block()? {
                Some(block) if block.original().end > start && start < end => {
                    job.payload = self.fetch(&block, &mut job.fetched)?;
                    job.block = Some(block);
                    return Ok(true);
                }
                Some(block) => self.frames.skip_payload(&block)?,
                None => break,
            }
        }
        Ok(false)
    }

    fn fetch(&mut self, block: &BlockInfo, fetched: &mut Scratch) -> Result<Access<'a>, Error> {
        let position = self.frames.cursor().position;
        match &self.access {
            Access::Slice(packed) => {
                self.frames.skip_payload(block)?;
                Ok(Access::Slice(&packed[position as usize..][..block.payload_len()]))
            }
            Access::At(start) if block.payload_len() >= MIN_DEFERRED_PAYLOAD => {
                self.frames.skip_payload(block)?;
                Ok(Access::At(start.advanced_by(position)))
            }
            _ => self.frames.read_payload(block, fetched).map(|()| Access::InTurn),
        }
    }
}

impl<'a, R: BufRead + Send> Source for Walk<'a, R> {
    type Job = Job<'a>;

    fn fill(&mut self, job: &mut Job<'a>) -> Result<bool, Error> {
        self.next(job, |_| {})
    }

    fn has_more(&self) -> bool {
        let position = self.frames.cursor().position as usize;
        matches!(self.access, Access::Slice(packed) if packed.len() - position > MIN_DEFERRED_PAYLOAD)
    }
}

/// A block on its way out of a file.
#[derive(Default)]
pub(super) struct Job<'a> {
    block: Option<BlockInfo>,
    /// Where the payload is; if it was read in turn, in `fetched`.
    payload: Access<'a>,
    fetched: Scratch,
    decoded: Scratch,
    error: Option<Error>,
}

impl Job<'_> {
    /// The block's place in the original data.
    pub fn range(&self) -> Range<u64> {
        self.block.as_ref().map_or(0..0, BlockInfo::original)
    }

    /// Where the block ends in the input.
    pub fn end_position(&self) -> u64 {
        self.block.as_ref().map_or(0, |block| block.compressed().end)
    }

    pub fn len(&self) -> usize {
        self.block.as_ref().map_or(0, BlockInfo::original_len)
    }

    /// Whether the block was decoded and verified.
    pub fn check(&mut self) -> Result<(), Error> {
        self.error.take().map_or(Ok(()), Err)
    }

    /// The bytes that lie in `range` of the original data, once [`check`](Self::check) has passed.
    pub fn within(&self, range: &Range<u64>) -> &[u8] {
        let (start, len) = (self.range().start, self.len() as u64);
        let index = |offset: u64| offset.saturating_sub(start).min(len) as usize;
        &self.decoded.bytes(self.len())[index(range.start)..index(range.end)]
    }

    /// Decodes into `place`, or else into the job's own buffer. A payload that is still to be
    /// read goes to `thread_buffer`, which is likelier than the job's to be in this core's cache.
    fn decode(
        &mut self,
        decoder: &mut BlockDecoder,
        thread_buffer: &mut Scratch,
        place: Option<&mut [u8]>,
    ) -> Result<(), Error> {
        let block = self.block.as_ref().expect("the job was filled");
        let payload = match &mut self.payload {
            Access::InTurn => self.fetched.bytes(block.payload_len()),
            Access::Slice(payload) => payload,
            Access::At(reader) => {
                let room = thread_buffer.room(block.payload_len());
                if read_fully(reader, room).map_err(Error::Read)? < room.len() {
                    return Err(Error::Truncated { offset: block.original().start });
                }
                room
            }
        };
        match place {
            // The caller sees this memory, so nothing unverified may stay in it.
            Some(place) => block.decode(decoder, payload, place).inspect_err(|_| place.fill(0)),
            None => block.decode(decoder, payload, self.decoded.room(block.original_len())),
        }
    }
}

/// A job, and the part of the caller's memory that it is decoded into, if any.
pub(super) trait Destined<'a> {
    fn parts(&mut self) -> (&mut Job<'a>, Option<&mut [u8]>);
}

impl<'a> Destined<'a> for Job<'a> {
    fn parts(&mut self) -> (&mut Job<'a>, Option<&mut [u8]>) {
        (self, None)
    }
}

impl<'a> Destined<'a> for (Job<'a>, &mut [u8]) {
    fn parts(&mut self) -> (&mut Job<'a>, Option<&mut [u8]>) {
        (&mut self.0, Some(self.1))
    }
}

/// Decodes the jobs of `source`, and hands them to `sink` with their errors.
pub(super) fn decode<'a: 'run, 'run, I, O>(
    source: I,
    sink: O,
    setup: Setup<'run>,
    detach: Option<Detach<'run>>,
) -> Outcome<I, O>
where
    I: Source<Job: Destined<'a>> + 'run,
    O: Sink<I::Job> + 'run,
{
    let options = setup.options;
    let new_worker = move || {
        let (mut decoder, mut buffer) = (setup.block_decoder(), Scratch::default());
        move |job: &mut I::Job| {
            let (job, place) = job.parts();
            job.error = job.decode(&mut decoder, &mut buffer, place).err();
        }
    };
    pipeline::run(source, sink, new_worker, options, detach)
}
