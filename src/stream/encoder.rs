//! The `Write` adapter.

use std::fmt;
use std::io::{self, Write};

use super::Options;
use super::batch::BatchEncoder;
use crate::buffer::Buffer;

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
    /// Gone once it has been handed back, or has failed.
    output: Option<W>,
    batch: BatchEncoder,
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
            batch: BatchEncoder::new(options),
            pending: Vec::new(),
            encoded: Buffer::default(),
        }
    }

    /// Writes what is pending and the end marker, flushes, and returns the writer.
    ///
    /// # Errors
    ///
    /// Any error from the writer, now or earlier.
    pub fn finish(mut self) -> io::Result<W> {
        let mut output = self.emit()?;
        output.write_all(&self.batch.frame.end_marker())?;
        output.flush()?;
        Ok(output)
    }

    /// Writes what is pending. The writer comes back only if that worked, since the
    /// stream cannot go on after a block that is partly written.
    fn emit(&mut self) -> io::Result<W> {
        let mut output = self.output.take().ok_or_else(failed_before)?;
        self.encoded.clear();
        self.batch.encode(&self.pending, &mut self.encoded);
        self.pending.clear();
        output.write_all(self.encoded.bytes())?;
        Ok(output)
    }
}

fn failed_before() -> io::Error {
    io::Error::other("an earlier write of compressed data failed")
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        if self.pending.len() == self.batch.batch_bytes() || self.output.is_none() {
            self.output = Some(self.emit()?);
        }
        let count = data.len().min(self.batch.batch_bytes() - self.pending.len());
        self.pending.extend_from_slice(&data[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        let output = self.emit()?;
        self.output.insert(output).flush()
    }
}

impl<W: Write> Drop for Encoder<W> {
    fn drop(&mut self) {
        // Without its header, a frame that was never finished would leave no trace.
        if let Some(output) = &mut self.output {
            let _ = output.write_all(self.batch.frame.take_header());
        }
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("pending", &self.pending.len()).finish_non_exhaustive()
    }
}
