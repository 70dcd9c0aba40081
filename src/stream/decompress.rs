//! Decompressing a whole stream, or a range of it, to a writer or to nowhere.

use std::io::{Read, Seek, Write};
use std::ops::{Bound, Range, RangeBounds};

use super::driver::{self, EVERYTHING, Job};
use super::pipeline::Sink;
use super::{Input, Options, Totals};
use crate::Error;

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
    Ok(Input::owned(input, Input::reader).options(options).decompress(output)?.0)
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
    Ok(Input::owned(input, Input::seekable).options(options).decompress_range(range, output)?.0)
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
    Ok(Input::owned(input, Input::reader).options(options).verify(report)?.original)
}

impl<'a> Input<'a> {
    /// Decompresses all the frames to `output`, and returns it flushed.
    ///
    /// # Errors
    ///
    /// As for [`decompress_stream`].
    pub fn decompress<W: Write + Send + 'a>(self, output: W) -> Result<(W, Totals), Error> {
        self.decompress_range(EVERYTHING, output)
    }

    /// Decompresses only `range` of the original data. The totals count all the blocks
    /// that were passed, decoded or not.
    ///
    /// # Errors
    ///
    /// As for [`decompress_range`].
    pub fn decompress_range<W: Write + Send + 'a>(
        self,
        range: impl RangeBounds<u64>,
        output: W,
    ) -> Result<(W, Totals), Error> {
        let range = half_open(range);
        let sink = Excerpt { output, range: range.clone() };
        let (Excerpt { mut output, .. }, totals) = self.decode(range.clone(), sink);
        // The blocks before a fault in the input are good, and must arrive.
        let flushed = if let Err(Error::Write(_)) = totals { Ok(()) } else { output.flush() };
        let totals = totals?;
        flushed.map_err(Error::Write)?;
        if totals.original < range.start {
            return Err(Error::StartPastEnd { start: range.start, len: totals.original });
        }
        Ok((output, totals))
    }

    /// Decodes and checks everything without writing it.
    ///
    /// # Errors
    ///
    /// As for [`verify`], which also describes `report`.
    pub fn verify(self, report: impl FnMut(Error) + Send + 'a) -> Result<Totals, Error> {
        let (reporter, totals) = self.decode(EVERYTHING, Reporter { report, first: None });
        let totals = totals?;
        reporter.first.map_or(Ok(totals), Err)
    }

    fn decode<O: Sink<Job<'a>> + 'a>(
        self,
        range: Range<u64>,
        sink: O,
    ) -> (O, Result<Totals, Error>) {
        let (setup, detach) = (self.setup.clone(), self.detach);
        let (sink, walk) = driver::decode(self.walk(range), sink, setup.clone(), detach);
        let end = walk.map(|walk| walk.frames.cursor());
        (sink, end.map(|end| setup.totals(end.offset, end.position)))
    }
}

fn half_open(range: impl RangeBounds<u64>) -> Range<u64> {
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
    start..end.max(start)
}

struct Excerpt<W> {
    output: W,
    range: Range<u64>,
}

impl<W: Write + Send> Sink<Job<'_>> for Excerpt<W> {
    fn drain(&mut self, job: &mut Job) -> Result<(), Error> {
        job.check()?;
        self.output.write_all(job.within(&self.range)).map_err(Error::Write)
    }
}

struct Reporter<F> {
    report: F,
    first: Option<Error>,
}

impl<F: FnMut(Error) + Send> Sink<Job<'_>> for Reporter<F> {
    fn drain(&mut self, job: &mut Job) -> Result<(), Error> {
        match job.check() {
            Err(damage @ Error::DamagedBlock { .. }) => {
                self.first.get_or_insert_with(|| damage.duplicate());
                (self.report)(damage);
                Ok(())
            }
            other => other,
        }
    }
}
