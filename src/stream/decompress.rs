//! Decompressing a whole stream, or a range of it, through the pipeline.

use std::io::{Read, Seek, Write};
use std::ops::{Bound, Range, RangeBounds};

use super::held::{Fetched, Verified};
use super::pipeline::{self, Sink, Source, Worker};
use super::{Frames, Options, frames};
use crate::Error;
use crate::block::BlockDecoder;

const EVERYTHING: Range<u64> = 0..u64::MAX;

/// Decompresses all the frames in `input` to `output`, and returns `output` flushed.
///
/// Each block is written as soon as it is verified, without waiting for more input.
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
    copy(frames(input), output, EVERYTHING, options)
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
    let mut frames = frames(input);
    frames.allow_seeking();
    copy(frames, output, start..end.max(start), options)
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
    let source = Compressed { frames: frames(input), range: EVERYTHING };
    let reporter = pipeline::run(source, Reporter { report, first: None, len: 0 }, options)?;
    reporter.first.map_or(Ok(reporter.len), Err)
}

fn copy<R, W>(frames: Frames<R>, output: W, range: Range<u64>, options: Options) -> Result<W, Error>
where
    R: Read + Send + 'static,
    W: Write + Send + 'static,
{
    let source = Compressed { frames, range: range.clone() };
    let mut output = pipeline::run(source, Restored { output, range }, options)?.output;
    output.flush().map_err(Error::Write)?;
    Ok(output)
}

struct Decoding {
    decoder: BlockDecoder,
    fetched: Fetched,
}

#[derive(Default)]
struct Decoded {
    verified: Verified,
    damage: Option<Error>,
}

impl Worker for Decoding {
    type Product = Decoded;

    fn new(options: Options) -> Self {
        Self { decoder: options.block_decoder(), fetched: Fetched::default() }
    }

    fn work(&mut self, product: &mut Decoded) {
        product.damage = self.fetched.decode(&mut self.decoder, &mut product.verified).err();
    }
}

struct Compressed<R> {
    frames: Frames<R>,
    range: Range<u64>,
}

impl<R: Read + Send + 'static> Source for Compressed<R> {
    type Worker = Decoding;

    fn fill(&mut self, worker: &mut Decoding) -> Result<bool, Error> {
        let Range { start, end } = self.range;
        // Even an empty range reads one header, to see that this is a huff file.
        while self.frames.cursor().offset < end.max(1) {
            match self.frames.next_block()? {
                Some(block) if block.original().end > start && start < end => {
                    return worker.fetched.read(&mut self.frames, block).map(|()| true);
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

impl<W: Write + Send + 'static> Sink<Decoded> for Restored<W> {
    fn drain(&mut self, product: &mut Decoded) -> Result<(), Error> {
        match product.damage.take() {
            Some(damage) => Err(damage),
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
        if let Some(damage) = product.damage.take() {
            self.first.get_or_insert_with(|| damage.duplicate());
            (self.report)(damage);
        }
        Ok(())
    }
}
