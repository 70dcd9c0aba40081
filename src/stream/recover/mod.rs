//! Saving every block of a damaged file that still verifies.
//!
//! One rule holds: every byte that is not reported as lost, guessed or past a gap is right.
//!
//! The usual driver decodes for as long as the headers follow from each other. At a *break*,
//! `scan` finds the *runs* of headers further on, `place` works out their offsets, and `choose`
//! decides on one [`Join`]. The output and the report both follow from that alone.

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

use choose::{Chooser, Join};
use place::Placer;
use run::Break;
use scan::Scanner;
use window::Window;

use super::driver::{self, Access, EVERYTHING, Job};
use super::{Input, Totals};
use crate::Error;
use crate::frame::{Cursor, error_of};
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
    /// what is lost. `report` is told of all that is wrong, in order, so the input is intact if
    /// it is never called. The input must come from [`slice`](Self::slice) or [`at`](Self::at).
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
        let placer = Placer::new(Window::new(source), setup.block_decoder());
        let (mut scanner, mut chooser) = (Scanner { placer, position: 0 }, Chooser::default());
        let mut walk = self.walk(EVERYTHING);
        let mut out = Salvage { output, report, len: 0, verified_to: 0, has_gap: false };
        let compressed = loop {
            let sink = |job: &mut Job| {
                let block = job.check().map(|()| job.within(&EVERYTHING));
                out.take(block, job.range().end, job.end_position())
            };
            let fault = match driver::decode(&mut walk, sink, setup.clone(), None).1 {
                Ok(walk) => break walk.frames.cursor().position,
                Err(fault) if is_break(&fault) => fault,
                Err(error) => return Err(error),
            };
            let cursor = walk.frames.cursor();
            // If bytes were dropped from the last block, the next begins within it.
            let from = cursor.understood.max(out.verified_to);
            let due =
                if let Error::DamagedHeader { position, .. } = fault { position } else { from };
            let at = Break::new(&scanner.placer.window, cursor.chain, from, due)?;
            let at = Break { is_clean: at.is_clean && out.len == cursor.offset, ..at };
            let join = chooser.choose(&mut scanner, &at)?;
            if join.is_none() && from == 0 && !matches!(fault, Error::Truncated { .. }) {
                return Err(fault);
            }
            (out.report)(Finding::Fault(fault));
            out.lose_up_to(cursor.offset)?;
            let Some(join) = join else {
                (out.report)(Finding::Gap(out.len));
                break scanner.placer.window.end();
            };
            walk.frames.resume_at(out.rejoin(&join, &mut scanner.placer, cursor)?)?;
        };
        out.output.flush().map_err(Error::Write)?;
        Ok((out.output, setup.totals(out.len, compressed)))
    }
}

fn is_break(error: &Error) -> bool {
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

/// The output and the report so far.
struct Salvage<W, F> {
    output: W,
    report: F,
    len: u64,
    /// Where in the input the last block that verified ends.
    verified_to: u64,
    has_gap: bool,
}

impl<W: Write, F: FnMut(Finding)> Salvage<W, F> {
    /// Takes the block that ends at `end` in the output and at `position` in the input.
    fn take(&mut self, block: Result<&[u8], Error>, end: u64, position: u64) -> Result<(), Error> {
        let fault = match block {
            Ok(bytes) => {
                (self.len, self.verified_to) = (end, position);
                return self.output.write_all(bytes).map_err(Error::Write);
            }
            Err(fault @ (Error::DamagedBlock { .. } | Error::WrongBase { .. })) => fault,
            // Damage can pass for an unknown flag, though it seldom does.
            Err(fault @ Error::NewerBlock { .. }) => fault,
            // Such a block may be of a file inside this one, and must not cost what is saved.
            Err(fault @ Error::MissingBase) if self.has_gap && self.verified_to > 0 => fault,
            // Only a file that shrinks now can be cut short here, and that is not its damage.
            Err(Error::Truncated { .. }) => Err(Error::Read(ErrorKind::UnexpectedEof.into()))?,
            Err(error) => return Err(error),
        };
        (self.report)(Finding::Fault(fault));
        self.lose_up_to(end)
    }

    fn lose_up_to(&mut self, end: u64) -> Result<(), Error> {
        if end > self.len {
            (self.report)(Finding::Lost(self.len..end));
            let count = end - self.len;
            let mut zeros = io::BufReader::with_capacity(
                count.min(1 << 18) as usize,
                io::repeat(0).take(count),
            );
            io::copy(&mut zeros, &mut self.output).map_err(Error::Write)?;
            self.len = end;
        }
        Ok(())
    }

    /// Carries out `join`, and returns the place from which the driver can go on.
    fn rejoin(&mut self, join: &Join, placer: &mut Placer, old: Cursor) -> Result<Cursor, Error> {
        let run = &join.run;
        if join.has_gap {
            self.has_gap = true;
            (self.report)(Finding::Gap(self.len));
        }
        self.lose_up_to(self.len + join.lost)?;
        let (mut rest, chain) = (run.end.from..run.end.from, run.first.map(|(_, chain)| chain));
        // The driver would refuse the first header if its own check was hit.
        if let Some((block, _)) = run.first {
            let range = self.len..self.len + block.summary.original_len as u64;
            if run.is_guess {
                (self.report)(Finding::Guessed(range.clone()));
            }
            rest = block.payload();
            let bytes = placer.verify(block, run.offset)?;
            self.take(bytes.map_err(|fault| error_of(fault, range.clone())), range.end, rest.end)?;
        }
        let (understood, position) = (rest.start, rest.end);
        Ok(Cursor { position, understood, offset: self.len, frames: old.frames + 1, chain, ..old })
    }
}
