//! Decompressing a whole stream, or a range of it, through the pipeline.

use std::io::{Read, Seek, Write};
use std::ops::{Bound, Range, RangeBounds};

use super::held::{Fetched, Verified};
use super::pipeline::{self, Sink, Source, Worker};
use super::shared_file::SharedFile;
use super::{Frames, Options, frames};
use crate::Error;
use crate::block::BlockDecoder;
use crate::frame::BlockInfo;

/// A shorter payload is read in less time than the seek past it takes.
const MIN_DEFERRED_PAYLOAD: usize = 16 << 10;

const EVERYTHING: Range<u64> = 0..u64::MAX;

/// Decompresses all the frames in `input` to `output`, and returns `output` flushed.
///
/// Each block is written as soon as it is verified, without waiting for more input. From a
/// [`File`](std::fs::File) that is passed as it is, the threads also read at the same time.
/// See [`compress_stream`](crate::compress_stream) for an example, and for the bounds.
///
/// # Errors
///
/// Any [`Error`] in reading, writing or the data. All the blocks before it are written.
pub fn decompress_stream<R, W>(input: R, output: W, options: Options) -> Result<W, Error>
where
    R: Read + Send + 'static,
    W: Write + Send + 'static,
{
    decode_all(input, Restored { output, range: EVERYTHING }, options)?.finish()
}

/// Like [`decompress_stream`], for only `range` of the original data.
///
/// It decodes and verifies just the blocks that the range touches, and stops there. If
/// `input` refuses to seek, as a pipe does, the blocks before are skipped by reading.
/// A range that runs past the end is cut there.
///
/// ```
/// let packed = std::io::Cursor::new(huff::compress(b"some bytes"));
/// assert_eq!(huff::decompress_range(packed, Vec::new(), 5..9, huff::Options::new())?, b"byte");
/// # Ok::<(), huff::Error>(())
/// ```
///
/// # Errors
///
/// As for [`decompress_stream`], and [`Error::StartPastEnd`].
pub fn decompress_range<R, W>(
    input: R,
    output: W,
    range: impl RangeBounds<u64>,
    options: Options,
) -> Result<W, Error>
where
    R: Read + Seek + Send + 'static,
    W: Write + Send + 'static,
{
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&before) => before.saturating_add(1),
        Bound::Unbounded => EVERYTHING.start,
    };
    let end = match range.end_bound() {
        Bound::Included(&last) => last.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => EVERYTHING.end,
    };
    let file = SharedFile::of(&input);
    let mut frames = frames(input);
    frames.allow_seeking();
    let range = start..end.max(start);
    let source = Compressed { frames, file, range: range.clone() };
    pipeline::run(source, Restored { output, range }, options)?.finish()
}

/// Decodes and checks all of `input` without writing it, and goes on past damaged
/// blocks. Each is passed to `report`, in order, as an [`Error::DamagedBlock`].
/// Returns the length of the original data.
///
/// ```
/// let mut packed = huff::compress(b"some bytes");
/// let verify = |packed| huff::verify(std::io::Cursor::new(packed), huff::Options::new(), drop);
/// assert_eq!(verify(packed.clone()).ok(), Some(10));
/// packed[20] ^= 1;
/// assert!(verify(packed).is_err());
/// ```
///
/// # Errors
///
/// The error that kept it from reaching the end, or else the first damaged block again.
pub fn verify<R, F>(input: R, options: Options, report: F) -> Result<u64, Error>
where
    R: Read + Send + 'static,
    F: FnMut(Error) + Send + 'static,
{
    let reporter = decode_all(input, Reporter { report, first: None, len: 0 }, options)?;
    reporter.first.map_or(Ok(reporter.len), Err)
}

fn decode_all<R: Read + Send + 'static, O: Sink<Decoded>>(
    input: R,
    sink: O,
    options: Options,
) -> Result<O, Error> {
    match SharedFile::of(&input) {
        Some(file) => pipeline::run(
            Compressed { frames: file.frames(), file: Some(file), range: EVERYTHING },
            sink,
            options,
        ),
        None => pipeline::run(
            Compressed { frames: frames(input), file: None, range: EVERYTHING },
            sink,
            options,
        ),
    }
}

struct Decoding {
    decoder: BlockDecoder,
    fetched: Fetched,
}

#[derive(Default)]
struct Decoded {
    verified: Verified,
    error: Option<Error>,
}

impl Worker for Decoding {
    type Product = Decoded;

    fn new(options: Options) -> Self {
        Self { decoder: options.block_decoder(), fetched: Fetched::default() }
    }

    fn work(&mut self, product: &mut Decoded) {
        product.error = self.fetched.decode(&mut self.decoder, &mut product.verified).err();
    }
}

struct Compressed<R> {
    frames: Frames<R>,
    /// The same input, if the workers can read the payloads themselves.
    file: Option<SharedFile>,
    range: Range<u64>,
}

impl<R: Read> Compressed<R> {
    fn fetch(&mut self, block: BlockInfo, fetched: &mut Fetched) -> Result<(), Error> {
        match &self.file {
            Some(file) if block.payload_len() >= MIN_DEFERRED_PAYLOAD => {
                self.frames.skip_payload(&block).map(|()| fetched.defer(file.clone(), block))
            }
            _ => fetched.read(&mut self.frames, block),
        }
    }
}

impl<R: Read + Send + 'static> Source for Compressed<R> {
    type Worker = Decoding;

    fn fill(&mut self, worker: &mut Decoding) -> Result<bool, Error> {
        let Range { start, end } = self.range;
        // Even an empty range reads one header, to see that this is a huff file.
        while self.frames.cursor().offset < end.max(1) {
            match self.frames.next_block()? {
                Some(block) if block.original().end > start && start < end => {
                    return self.fetch(block, &mut worker.fetched).map(|()| true);
                }
                Some(block) => self.frames.skip_payload(&block)?,
                None => break,
            }
        }
        match self.frames.cursor().offset {
            len if len < start => Err(Error::StartPastEnd { start, len }),
            _ => Ok(false),
        }
    }
}

struct Restored<W> {
    output: W,
    range: Range<u64>,
}

impl<W: Write> Restored<W> {
    fn finish(mut self) -> Result<W, Error> {
        self.output.flush().map_err(Error::Write).map(|()| self.output)
    }
}

impl<W: Write + Send + 'static> Sink<Decoded> for Restored<W> {
    fn drain(&mut self, product: &mut Decoded) -> Result<(), Error> {
        match product.error.take() {
            Some(error) => Err(error),
            None => {
                self.output.write_all(product.verified.within(&self.range)).map_err(Error::Write)
            }
        }
    }
}

struct Reporter<F> {
    report: F,
    first: Option<Error>,
    len: u64,
}

impl<F: FnMut(Error) + Send + 'static> Sink<Decoded> for Reporter<F> {
    fn drain(&mut self, product: &mut Decoded) -> Result<(), Error> {
        self.len = product.verified.range().end;
        match product.error.take() {
            Some(damage @ Error::DamagedBlock { .. }) => {
                self.first.get_or_insert_with(|| damage.duplicate());
                (self.report)(damage);
                Ok(())
            }
            other => other.map_or(Ok(()), Err),
        }
    }
}
