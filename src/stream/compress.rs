//! Compressing a whole stream through the pipeline.

use std::io::{Read, Write};

use super::Options;
use super::pipeline::{self, Sink, Source, Worker};
use crate::Error;
use crate::block::{BlockEncoder, MAX_BLOCK};
use crate::buffer::Buffer;
use crate::frame::{FrameWriter, Unsealed, read_fully};

/// Compresses all of `input` to `output`, and returns `output` flushed.
///
/// With several threads this is faster than an [`Encoder`](crate::Encoder), because
/// reading, coding and writing overlap. It takes ownership so that it can return on an
/// error while a thread is still blocked reading; nothing is written after that.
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
pub fn compress_stream<R, W>(input: R, mut output: W, options: Options) -> Result<W, Error>
where
    R: Read + Send + 'static,
    W: Write + Send + 'static,
{
    // The header goes first, so that even an early failure leaves a trace in the output.
    let mut frame = FrameWriter::new();
    output.write_all(frame.take_header()).map_err(Error::Write)?;
    let source = Original { input, offset: 0, has_ended: false };
    let Framed { mut output, frame } = pipeline::run(source, Framed { output, frame }, options)?;
    output.write_all(&frame.end_marker()).and_then(|()| output.flush()).map_err(Error::Write)?;
    Ok(output)
}

struct Encoding {
    encoder: BlockEncoder,
    block: Buffer,
    offset: u64,
}

#[derive(Default)]
struct Encoded {
    bytes: Buffer,
    unsealed: Option<Unsealed>,
}

impl Worker for Encoding {
    type Product = Encoded;

    fn new(options: Options) -> Self {
        Self { encoder: options.block_encoder(), block: Buffer::default(), offset: 0 }
    }

    fn work(&mut self, Encoded { bytes, unsealed }: &mut Encoded) {
        bytes.clear();
        *unsealed =
            Some(Unsealed::encode(&mut self.encoder, self.block.bytes(), self.offset, bytes));
    }
}

struct Original<R> {
    input: R,
    offset: u64,
    has_ended: bool,
}

impl<R: Read + Send + 'static> Source for Original<R> {
    type Worker = Encoding;

    fn fill(&mut self, worker: &mut Encoding) -> Result<bool, Error> {
        worker.block.clear();
        while !self.has_ended && worker.block.len() < MAX_BLOCK {
            // The first block's buffer grows in steps, so a small input touches few pages.
            let step = if self.offset == 0 { worker.block.len().max(8 << 10) } else { MAX_BLOCK };
            let count =
                read_fully(&mut self.input, worker.block.room(step)).map_err(Error::Read)?;
            worker.block.advance(count);
            self.has_ended = count < step;
        }
        worker.offset = self.offset;
        self.offset += worker.block.len() as u64;
        Ok(worker.block.len() > 0)
    }
}

struct Framed<W> {
    output: W,
    frame: FrameWriter,
}

impl<W: Write + Send + 'static> Sink<Encoded> for Framed<W> {
    fn drain(&mut self, Encoded { bytes, unsealed }: &mut Encoded) -> Result<(), Error> {
        self.frame.seal(unsealed.take().expect("a block was encoded"), bytes);
        self.output.write_all(bytes.bytes()).map_err(Error::Write)
    }
}
