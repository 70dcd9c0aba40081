//! Compressing into frames of one block each, which end where the caller says.

use std::io::Write;

use super::compress::{Job, encode};
use super::input::Reader;
use super::pipeline::{Sink, Source};
use super::{Input, Totals};
use crate::Error;
use crate::block::MAX_BLOCK;
use crate::frame::FrameWriter;
use crate::source::read_fully;

impl<'a> Input<'a> {
    /// Like [`compress`](Self::compress), but in frames of up to 1 MiB. A frame's bytes do not
    /// depend on those around it, so rsync or a deduplicating store can find it again.
    ///
    /// `frame_len` is shown the next 1 MiB of data, and says how much of that the next frame
    /// takes, which is at least a byte and at most all. The last frame takes what is left once
    /// there is less. Every frame looks for its part of a [base](Self::base) as if it were the first.
    ///
    /// ```
    /// let (data, halve) = (vec![7; 3 << 19], |ahead: &[u8]| ahead.len() / 2);
    /// let (packed, _) = huff::Input::slice(&data).compress_in_frames(Vec::new(), halve)?;
    /// assert_eq!(packed, huff::compress(&data[..1 << 19]).repeat(3));
    /// # Ok::<(), huff::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`compress`](Self::compress).
    pub fn compress_in_frames<W: Write + Send + 'a>(
        self,
        mut output: W,
        frame_len: fn(&[u8]) -> usize,
    ) -> Result<(W, Totals), Error> {
        let mut frame = FrameWriter::new();
        output.write_all(frame.take_header()).map_err(Error::Write)?;
        let pieces =
            Pieces { reader: self.reader, frame_len, rest: Vec::new(), len: 0, has_ended: false };
        let sink = Frames { output, frame, ended_bytes: 0 };
        let (Frames { mut output, frame, ended_bytes }, end) =
            encode(pieces, sink, self.setup.clone(), self.detach);
        let original = end?.len;
        output
            .write_all(&frame.end_marker())
            .and_then(|()| output.flush())
            .map_err(Error::Write)?;
        Ok((output, self.setup.totals(original, ended_bytes + frame.compressed_len())))
    }
}

struct Pieces<'a> {
    reader: Reader<'a>,
    frame_len: fn(&[u8]) -> usize,
    /// What was read beyond the last cut.
    rest: Vec<u8>,
    len: u64,
    has_ended: bool,
}

impl<'a> Source for Pieces<'a> {
    type Job = Job<'a>;

    fn fill(&mut self, job: &mut Job<'a>) -> Result<bool, Error> {
        if self.has_ended {
            return Ok(false);
        }
        job.read.clear();
        let ahead = job.read.room(MAX_BLOCK);
        let (known, unread) = ahead.split_at_mut(self.rest.len());
        known.copy_from_slice(&self.rest);
        let mut len = known.len() + read_fully(&mut self.reader, unread).map_err(Error::Read)?;
        self.has_ended = len < MAX_BLOCK;
        if !self.has_ended {
            len = (self.frame_len)(ahead).clamp(1, MAX_BLOCK);
            ahead[len..].clone_into(&mut self.rest);
        }
        job.read.advance(len);
        self.len += len as u64;
        Ok(len > 0)
    }
}

struct Frames<W> {
    output: W,
    frame: FrameWriter,
    /// What the frames before this one take in the file.
    ended_bytes: u64,
}

impl<W: Write + Send> Sink<Job<'_>> for Frames<W> {
    fn drain(&mut self, job: &mut Job) -> Result<(), Error> {
        // A frame ends only as the next begins, so that a run that is cut short reads as truncated.
        if self.frame.len() > 0 {
            let ended = std::mem::replace(&mut self.frame, FrameWriter::new());
            let seam = [&ended.end_marker(), self.frame.take_header()].concat();
            self.output.write_all(&seam).map_err(Error::Write)?;
            self.ended_bytes += ended.compressed_len();
        }
        self.output.write_all(job.seal(&mut self.frame)?).map_err(Error::Write)
    }
}
