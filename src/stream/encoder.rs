//! The `Write` adapter.

use std::fmt;
use std::io::{self, Write};

use super::compress::append_blocks;
use super::options::Setup;
use super::{Options, Totals};
use crate::ReadAt;
use crate::block::{Base, MAX_BLOCK};
use crate::frame::FrameWriter;
use crate::memory::Buffer;
use crate::source::uninterrupted;

/// Compresses what is written to it.
///
/// Call [`finish`](Self::finish) at the end. An encoder that is dropped instead leaves
/// a stream that reads as truncated, so a failed job cannot pass for a whole one.
///
/// [`flush`](Write::flush) ends the current block, so that a reader can decode all that
/// was written so far. After an error from the writer, every later call fails too.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = huff::Encoder::new(Vec::new());
/// encoder.write_all(b"some bytes")?;
/// let packed = encoder.finish()?;
/// assert_eq!(packed, huff::compress(b"some bytes"));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Encoder<W: Write> {
    /// Gone once it has been handed back.
    output: Option<W>,
    /// The stream cannot go on after a block that may be partly written.
    has_failed: bool,
    setup: Setup<'static>,
    frame: FrameWriter,
    pending: Vec<u8>,
    encoded: Buffer,
}

impl<W: Write> Encoder<W> {
    /// An encoder with the default [`Options`].
    pub fn new(output: W) -> Self {
        Self::with_options(output, Options::new())
    }

    /// With several threads, the encoder gathers 4 MiB for each before it writes.
    pub fn with_options(output: W, options: Options) -> Self {
        Self {
            output: Some(output),
            has_failed: false,
            setup: Setup::lasting(options),
            frame: FrameWriter::new(),
            pending: Vec::new(),
            encoded: Buffer::default(),
        }
    }

    /// Compresses against `base`, as with [`Input::base`](crate::Input::base).
    #[must_use]
    pub fn base(mut self, base: impl ReadAt + 'static) -> Self {
        self.setup.base = Some(Base::new(base));
        self
    }

    /// Writes what is pending and the end marker, flushes, and returns the writer.
    ///
    /// # Errors
    ///
    /// Any error from the writer, now or earlier.
    pub fn finish(self) -> io::Result<W> {
        Ok(self.finish_with_totals()?.0)
    }

    /// Like [`finish`](Self::finish), and also says how much has passed.
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish).
    pub fn finish_with_totals(mut self) -> io::Result<(W, Totals)> {
        self.emit(|output, frame| output.write_all(&frame.end_marker()))?;
        self.flush()?;
        let totals = self.setup.totals(self.frame.len(), self.frame.compressed_len());
        Ok((self.into_inner(), totals))
    }

    /// The writer.
    pub fn get_ref(&self) -> &W {
        self.output.as_ref().expect(PRESENT)
    }

    /// Gives the writer back without finishing, also after an error. As when the encoder is
    /// dropped, what is pending is lost, and the stream reads as truncated.
    pub fn into_inner(mut self) -> W {
        self.leave_trace();
        self.output.take().expect(PRESENT)
    }

    /// Writes what is pending, and does `then`.
    fn emit(&mut self, then: fn(&mut W, &FrameWriter) -> io::Result<()>) -> io::Result<()> {
        // Set first, so that a panic in the writer counts as a failure too.
        if std::mem::replace(&mut self.has_failed, true) {
            return Err(io::Error::other("an earlier write of compressed data failed"));
        }
        self.encoded.clear();
        append_blocks(&self.pending, &mut self.frame, &mut self.encoded, &self.setup)?;
        self.pending.clear();
        let output = self.output.as_mut().expect(PRESENT);
        output.write_all(self.encoded.bytes())?;
        then(output, &self.frame)?;
        self.has_failed = false;
        Ok(())
    }

    /// Without its header, a frame that was never finished would leave no trace.
    fn leave_trace(&mut self) {
        if let Some(output) = &mut self.output {
            let _ = output.write_all(self.frame.take_header());
        }
    }
}

const PRESENT: &str = "the writer leaves only with the encoder";

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let capacity = self.setup.options.batch_len() * MAX_BLOCK;
        if self.pending.len() == capacity || self.has_failed {
            self.emit(|_, _| Ok(()))?;
        }
        let count = data.len().min(capacity - self.pending.len());
        self.pending.extend_from_slice(&data[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.emit(|output, _| uninterrupted(|| output.flush()))
    }
}

impl<W: Write> Drop for Encoder<W> {
    fn drop(&mut self) {
        self.leave_trace();
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("pending", &self.pending.len()).finish_non_exhaustive()
    }
}
