//! Saving every block of a damaged file that still verifies.
//!
//! The usual driver decodes for as long as the headers follow from each other. Where they stop,
//! `scan` finds the runs of headers further on, `place` works out where each belongs, and
//! `choose` picks those that are the file's own.

mod budget;
mod choose;
mod offset;
mod place;
mod run;
mod scan;
mod window;

use std::fmt;
use std::io::{self, ErrorKind, Read, Write};
use std::ops::Range;
use std::sync::Arc;

use choose::{Chooser, Fit};
use run::{Break, Run};
use scan::Scanner;

use super::driver::{self, Access, EVERYTHING, Job};
use super::{Input, Totals};
use crate::Error;
use crate::frame::Cursor;
use crate::source::ReadAt;

/// What [`Input::recover`] reports. Offsets are those in its output.
#[derive(Debug)]
#[non_exhaustive]
pub enum Finding {
    /// Something is wrong with the input. What that costs, if anything, is reported after it.
    Fault(Error),
    /// These bytes are lost, and zeros stand in their place.
    Lost(Range<u64>),
    /// An unknown number of bytes may be missing at this offset. All that comes after it has
    /// verified, but may belong further on.
    Gap(u64),
    /// These bytes stand where their own checksum implies, and they fit there, but nothing
    /// else confirms it.
    Guessed(Range<u64>),
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fault(error) => error.fmt(f),
            Self::Lost(range) => write!(f, "original bytes {range:?} are lost"),
            Self::Gap(offset) => write!(
                f,
                "an unknown amount may be lost at original byte {offset}, so any later offset is a guess"
            ),
            Self::Guessed(range) => write!(f, "original bytes {range:?} are at a guessed offset"),
        }
    }
}

impl<'a> Input<'a> {
    /// Writes every block that verifies to `output`, at its own offset, and zeros in place of
    /// what is lost. `report` is told of all that is wrong, in order. The input must come from
    /// [`slice`](Self::slice) or [`at`](Self::at).
    ///
    /// ```
    /// let mut packed = huff::compress(&vec![7; 3 << 20]);
    /// packed[27] ^= 1; // In the second block's header.
    /// let mut lost = Vec::new();
    /// let (data, _) = huff::Input::slice(&packed).recover(Vec::new(), |finding| {
    ///     if let huff::Finding::Lost(range) = finding {
    ///         lost.push(range);
    ///     }
    /// })?;
    /// assert_eq!((data.len(), lost), (3 << 20, vec![1 << 20..2 << 20]));
    /// # Ok::<(), huff::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Damage is none. An input in which nothing of a huff file can be found is, and so are a
    /// newer kind of block, a missing base, and a failure to read or write.
    pub fn recover<W: Write + Send>(
        self,
        output: W,
        report: impl FnMut(Finding) + Send,
    ) -> Result<(W, Totals), Error> {
        let source: Arc<dyn ReadAt + 'a> = match &self.access {
            Access::Slice(bytes) => Arc::new(*bytes),
            Access::At(start) => Arc::clone(&start.source),
            Access::InTurn => return Err(Error::Read(ErrorKind::NotSeekable.into())),
        };
        let setup = self.setup.clone();
        let mut chooser = Chooser::new(Scanner::new(source, setup.block_decoder()));
        let mut walk = self.walk(EVERYTHING);
        let mut out = Restored { output, report, len: 0, verified_to: 0 };
        let compressed = loop {
            let sink = |job: &mut Job| out.take(job);
            let fault = match driver::decode(&mut walk, sink, setup.clone(), None).1 {
                Ok(walk) => break walk.frames.cursor().position,
                Err(fault) if is_damage(&fault) => fault,
                Err(error) => return Err(error),
            };
            let cursor = walk.frames.cursor();
            // If bytes were dropped from the last block, the next begins within it.
            let position = cursor.understood.max(out.verified_to);
            let due =
                if let Error::DamagedHeader { position, .. } = fault { position } else { position };
            let at = Break { chain: cursor.chain, position, due };
            let next = chooser.next(at).map_err(Error::Read)?;
            if next.is_none() && cursor.understood == 0 && !matches!(fault, Error::Truncated { .. })
            {
                return Err(fault);
            }
            (out.report)(Finding::Fault(fault));
            out.lose_up_to(cursor.offset)?;
            match next {
                Some((run, fit)) => walk.frames.resume_at(out.rejoin(cursor, &run, fit)?)?,
                None => {
                    (out.report)(Finding::Gap(out.len));
                    break chooser.scanner.window.len().map_err(Error::Read)?;
                }
            }
        };
        out.output.flush().map_err(Error::Write)?;
        Ok((out.output, setup.totals(out.len, compressed)))
    }
}

fn is_damage(error: &Error) -> bool {
    use Error::{DamagedHeader, NewerVersion, NotHuff, TrailingBytes, Truncated};
    matches!(
        error,
        DamagedHeader { .. }
            | Truncated { .. }
            | TrailingBytes { .. }
            | NotHuff { .. }
            | NewerVersion { .. }
    )
}

struct Restored<W, F> {
    output: W,
    report: F,
    len: u64,
    /// Where in the input the last block that verified ends.
    verified_to: u64,
}

impl<W: Write, F: FnMut(Finding)> Restored<W, F> {
    fn take(&mut self, job: &mut Job) -> Result<(), Error> {
        match job.check() {
            Ok(()) => {
                (self.len, self.verified_to) = (job.range().end, job.end_position());
                self.output.write_all(job.within(&EVERYTHING)).map_err(Error::Write)
            }
            Err(fault @ (Error::DamagedBlock { .. } | Error::WrongBase { .. })) => {
                (self.report)(Finding::Fault(fault));
                self.lose_up_to(job.range().end)
            }
            // Only a file that shrinks now can be cut short here, and that is not its damage.
            Err(Error::Truncated { .. }) => Err(Error::Read(ErrorKind::UnexpectedEof.into())),
            Err(error) => Err(error),
        }
    }

    fn lose_up_to(&mut self, end: u64) -> Result<(), Error> {
        if end > self.len {
            (self.report)(Finding::Lost(self.len..end));
            let mut zeros =
                io::BufReader::with_capacity(1 << 18, io::repeat(0).take(end - self.len));
            io::copy(&mut zeros, &mut self.output).map_err(Error::Write)?;
            self.len = end;
        }
        Ok(())
    }

    /// Fills the output up to `run`, and returns the place from which that can be read.
    fn rejoin(&mut self, before: Cursor, run: &Run, fit: Fit) -> Result<Cursor, Error> {
        if fit.has_gap {
            (self.report)(Finding::Gap(self.len));
        }
        self.lose_up_to(self.len + fit.lost)?;
        if fit.is_guess {
            (self.report)(Finding::Guessed(self.len..self.len + run.len));
        }
        let (position, chain) = match run.chain {
            Some(chain) => (run.position, Some(chain.at(run.offset))),
            None => (run.end, None),
        };
        Ok(Cursor {
            position,
            understood: position,
            offset: self.len,
            frames: before.frames + 1,
            chain,
            ..before
        })
    }
}
