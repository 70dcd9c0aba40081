//! Compressing through the pipeline.

use std::io::{Read, Write};

use super::driver::Access;
use super::input::Reader;
use super::options::Setup;
use super::pipeline::{self, Detach, Outcome, Sink, Source};
use super::{Input, Options, Totals};
use crate::Error;
use crate::block::MAX_BLOCK;
use crate::frame::{FrameWriter, Unsealed};
use crate::memory::Buffer;
use crate::source::read_fully;

/// Compresses all of `input` to `output`, and returns `output` flushed.
///
/// With several threads this is faster than an [`Encoder`](crate::Encoder), because
/// reading, coding and writing overlap. It takes ownership so that it can return on an
/// error while a thread is still blocked reading; nothing is written after that.
/// [`Input`] works with borrowed readers and writers.
///
/// ```
/// let options = huff::Options::new().threads(0);
/// let packed = huff::compress_stream(&b"some bytes"[..], Vec::new(), options)?;
/// let data = huff::decompress_stream(std::io::Cursor::new(packed), Vec::new(), options)?;
/// assert_eq!(data, b"some bytes");
/// # Ok::<(), huff::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Read`] or [`Error::Write`]. The output then reads as truncated.
pub fn compress_stream<R, W>(input: R, output: W, options: Options) -> Result<W, Error>
where
    R: Read + Send + 'static,
    W: Write + Send + 'static,
{
    Ok(Input::reader(input).detached().options(options).compress(output)?.0)
}

impl<'a> Input<'a> {
    /// Compresses everything to `output`, and returns it flushed.
    ///
    /// # Errors
    ///
    /// As for [`compress_stream`], and [`Error::ReadBase`].
    pub fn compress<W: Write + Send + 'a>(self, output: W) -> Result<(W, Totals), Error> {
        let mut sink = Framed { output, frame: FrameWriter::new() };
        // The header goes first, so that even an early failure leaves a trace in the output.
        let header = sink.frame.take_header();
        sink.write(header)?;
        let data = match self.access {
            Access::Slice(data) => Data::Slice(data),
            _ => Data::Reader { reader: self.reader, has_ended: false },
        };
        let (mut sink, end) =
            encode(Original { data, offset: 0 }, sink, self.setup.clone(), self.detach);
        let original = end?.offset;
        sink.write(&sink.frame.end_marker())?;
        sink.output.flush().map_err(Error::Write)?;
        Ok((sink.output, self.setup.totals(original, sink.frame.compressed_len())))
    }

    /// Compresses everything, replacing the contents of `out` and reusing its memory.
    ///
    /// # Errors
    ///
    /// [`Error::Read`] or [`Error::ReadBase`]. `out` is then empty.
    pub fn compress_into(self, out: &mut Vec<u8>) -> Result<(), Error> {
        let Access::Slice(data) = self.access else {
            out.clear();
            *out = self.compress(std::mem::take(out))?.0;
            return Ok(());
        };
        let (mut buffer, mut frame) = (Buffer::reusing(std::mem::take(out)), FrameWriter::new());
        append_blocks(data, &mut frame, &mut buffer, &self.setup)?;
        buffer.extend(&frame.end_marker());
        *out = buffer.into_vec();
        Ok(())
    }
}

/// Appends the frame header if it is due, and the blocks for `data`, to `out`.
pub(super) fn append_blocks(
    data: &[u8],
    frame: &mut FrameWriter,
    out: &mut Buffer,
    setup: &Setup,
) -> Result<(), Error> {
    out.extend(frame.take_header());
    if data.len() <= MAX_BLOCK || setup.options.thread_count() == 1 {
        // One thread can write straight to the output, which spares a copy.
        let mut encoder = setup.block_encoder();
        for block in data.chunks(MAX_BLOCK) {
            let unsealed = Unsealed::encode(&mut encoder, block, frame.len(), out)?;
            frame.seal(unsealed, out);
        }
        return Ok(());
    }
    let source = Original { data: Data::Slice(data), offset: frame.len() };
    let append = |job: &mut Job| {
        out.extend(job.seal(frame)?);
        Ok(())
    };
    encode(source, append, setup.clone(), None).1.map(drop)
}

pub(super) fn encode<'a, I: Source<Job = Job<'a>> + 'a, O: Sink<Job<'a>> + 'a>(
    source: I,
    sink: O,
    setup: Setup<'a>,
    detach: Option<Detach<'a>>,
) -> Outcome<I, O> {
    let options = setup.options;
    let new_worker = move || {
        let mut encoder = setup.block_encoder();
        move |job: &mut Job| {
            let block = job.borrowed.unwrap_or(job.read.bytes());
            job.encoded.clear();
            job.unsealed =
                Some(Unsealed::encode(&mut encoder, block, job.offset, &mut job.encoded));
        }
    };
    pipeline::run(source, sink, new_worker, options, detach)
}

/// A block on its way into a file.
#[derive(Default)]
pub(super) struct Job<'a> {
    /// The block, unless it is in `read`.
    borrowed: Option<&'a [u8]>,
    pub read: Buffer,
    offset: u64,
    encoded: Buffer,
    unsealed: Option<Result<Unsealed, Error>>,
}

impl Job<'_> {
    /// The finished block, as the next of `frame`.
    pub fn seal(&mut self, frame: &mut FrameWriter) -> Result<&[u8], Error> {
        frame.seal(self.unsealed.take().expect("the block was encoded")?, &mut self.encoded);
        Ok(self.encoded.bytes())
    }
}

enum Data<'a> {
    Slice(&'a [u8]),
    Reader { reader: Reader<'a>, has_ended: bool },
}

struct Original<'a> {
    data: Data<'a>,
    offset: u64,
}

impl<'a> Source for Original<'a> {
    type Job = Job<'a>;

    fn fill(&mut self, job: &mut Job<'a>) -> Result<bool, Error> {
        job.read.clear();
        match &mut self.data {
            Data::Slice(rest) => job.borrowed = rest.split_off(..rest.len().min(MAX_BLOCK)),
            Data::Reader { reader, has_ended } => {
                while !*has_ended && job.read.len() < MAX_BLOCK {
                    // The first block's buffer grows in steps, so a small input touches few pages.
                    let step =
                        if self.offset == 0 { job.read.len().max(8 << 10) } else { MAX_BLOCK };
                    let count = read_fully(reader, job.read.room(step)).map_err(Error::Read)?;
                    job.read.advance(count);
                    *has_ended = count < step;
                }
            }
        }
        job.offset = self.offset;
        self.offset += job.borrowed.map_or(job.read.len(), <[u8]>::len) as u64;
        Ok(self.offset > job.offset)
    }

    fn has_more(&self) -> bool {
        matches!(self.data, Data::Slice([_, ..]))
    }
}

struct Framed<W> {
    output: W,
    frame: FrameWriter,
}

impl<W: Write> Framed<W> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.output.write_all(bytes).map_err(Error::Write)
    }
}

impl<W: Write + Send> Sink<Job<'_>> for Framed<W> {
    fn drain(&mut self, job: &mut Job) -> Result<(), Error> {
        let block = job.seal(&mut self.frame)?;
        self.write(block)
    }
}
