//! One input on its way to one output.

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use huff::{Options, Totals};

use super::{flush, rsyncable, twins};
use crate::explain;
use crate::files::{Base, Holes, Input, Output, Overwrite, Place, Port, Suffix};
use crate::message::{self, Outcome, Verbosity};
use crate::progress::{self, Progress, Screen, Watched};

pub enum Action {
    Compress {
        cuts: Cuts,
    },
    Decompress,
    /// Decompresses, but copies what is not a huff file, as `zcat -f` does.
    Show,
    Extract(Range<u64>),
}

/// Where the blocks end.
pub enum Cuts {
    Even,
    /// Also when input has waited this long.
    Timed(Duration),
    ByContent,
}

pub struct Task {
    pub action: Action,
    pub options: Options,
    pub verbosity: Verbosity,
    pub force: bool,
    pub remove_input: bool,
    pub base: Option<Base>,
    pub suffix: Suffix,
    /// Whether a decompressed file gets holes for its zeros.
    pub is_sparse: bool,
}

impl Task {
    pub fn run(&self, from: &Place, to: &Place) -> Result<Outcome> {
        let (mut input, output, port) = self.open(from, to)?;
        let base = self.base_for(&input);
        let screen = self.screen(to, &output, &port);
        let mut progress = Progress::start(self.verbosity, screen, self.watched(&input, &port));
        let passes = matches!(self.action, Action::Show) && !input.is_huff()?;
        let sink = self.sink(&output, port);
        let converted = if passes { pass(&input, sink) } else { self.convert(&input, base, sink) };
        let (port, totals) = converted.map_err(|error| self.explain(error, &input, &output))?;
        // The rule for signals needs this thread to be the only one when it commits.
        progress.stop();

        let (read, written) = match self.action {
            Action::Compress { .. } => (totals.original, totals.compressed),
            Action::Decompress | Action::Show => (totals.compressed, totals.original),
            Action::Extract(_) => (input.port.meter.get(), port.meter.get()),
        };
        let (is_file, output_name) = (output.is_named_file(), output.name.clone());
        let why_kept = match &self.base {
            Some(base) if base.is_input(&input) => Some("it is the base"),
            _ if !is_file || !input.is_named_file() => {
                Some("--rm works only from a file to a file")
            }
            _ => None,
        };
        let new_base = base.filter(|_| matches!(self.action, Action::Compress { .. }));
        let needed_base = new_base.filter(|_| totals.needs_base);
        needed_base.map_or(Ok(()), Base::check_unchanged)?;
        let removes = self.remove_input && why_kept.is_none();
        output.finish(port, &input, removes, |kept| self.note_kept(&output_name, kept))?;
        if removes {
            input.remove(read, needed_base)?;
        } else if let Some(why) = why_kept.filter(|_| self.remove_input) {
            self.note(format_args!("{}: kept, since {why}", input.name));
        }
        if let Some(base) = new_base.filter(|_| !totals.needs_base)
            && progress::wants_summary(self.verbosity, false, progress.time())
        {
            let (name, base) = (&input.name, base.name());
            self.note(format_args!("{name}: --base {base} saved nothing, and is not needed"));
        }
        if progress::wants_summary(self.verbosity, !is_file, progress.time()) {
            let whole = (!matches!(self.action, Action::Extract(_))).then_some(totals);
            let sides = [(&*input.name, read), (&*output_name, written)];
            progress::summarize(sides, whole, progress.time());
        }
        Ok(Outcome::Success)
    }

    pub(super) fn open(&self, from: &Place, to: &Place) -> Result<(Input, Output, Port)> {
        let compresses = matches!(self.action, Action::Compress { .. });
        Output::check_distinct(from, to)?;
        let input =
            if compresses { Input::open(from)? } else { Input::open_compressed(from, self.force)? };
        let overwrite = match (from, to) {
            _ if !self.force => Overwrite::OnlyEmpty,
            (Place::Path(from), Place::Path(to))
                if twins::may_be(from, to, &self.suffix, compresses) =>
            {
                Overwrite::KeepingOld
            }
            _ => Overwrite::Anything,
        };
        let (output, port) = Output::create(to, &input, self.base.as_ref(), overwrite)?;
        let is_refused = compresses && output.is_terminal && !self.force;
        ensure!(
            !is_refused,
            "{}: will not write compressed data to a terminal; redirect it, or use -f",
            output.name
        );
        Ok((input, output, port))
    }

    pub(super) fn sink(&self, output: &Output, port: Port) -> Holes {
        let is_wanted = self.is_sparse && !matches!(self.action, Action::Compress { .. });
        Holes::new(port, is_wanted && output.is_named_file())
    }

    fn convert(
        &self,
        input: &Input,
        base: Option<&Base>,
        output: Holes,
    ) -> Result<(Port, Totals), huff::Error> {
        let source = || Base::apply(base, input.source().options(self.options));
        let (output, totals) = match &self.action {
            Action::Compress { cuts: Cuts::Even } => source().compress(output)?,
            Action::Compress { cuts: Cuts::ByContent } => {
                source().compress_in_frames(output, rsyncable::frame_len)?
            }
            Action::Compress { cuts: Cuts::Timed(delay) } => {
                let output = output.finish().map_err(huff::Error::Write)?;
                return flush::compress(input.port.clone(), output, self.options, base, *delay);
            }
            Action::Decompress | Action::Show => source().decompress(output)?,
            Action::Extract(range) => source().decompress_range(range.clone(), output)?,
        };
        Ok((output.finish().map_err(huff::Error::Write)?, totals))
    }

    /// Against itself, a file would give what only looks like a copy of it.
    fn base_for(&self, input: &Input) -> Option<&Base> {
        let base = self.base.as_ref()?;
        if base.is_input(input) {
            self.note(format_args!("{}: is the base, so it is coded without one", input.name));
            return None;
        }
        Some(base)
    }

    pub(super) fn explain(
        &self,
        error: huff::Error,
        input: &Input,
        output: &Output,
    ) -> anyhow::Error {
        match error {
            huff::Error::Write(cause) => {
                anyhow::Error::new(cause).context(format!("{}: cannot write", output.name))
            }
            error => explain::failure(&error, &input.name, self.base.as_ref()),
        }
    }

    fn screen(&self, to: &Place, output: &Output, port: &Port) -> Screen {
        match self.action {
            _ if output.is_terminal => Screen::ShowsData,
            Action::Compress { cuts: Cuts::Timed(_) } => Screen::MaybeShowsData,
            Action::Compress { .. } => Screen::Free,
            _ if *to == Place::Standard && !port.can_seek() => Screen::MaybeShowsData,
            _ => Screen::Free,
        }
    }

    fn watched(&self, input: &Input, output: &Port) -> Watched {
        let (read, written) = (input.port.meter.clone(), output.meter.clone());
        let (len, sides) = match self.action {
            Action::Compress { .. } => (input.expected_len(), Some([read.clone(), written])),
            Action::Decompress | Action::Show => {
                (input.expected_len(), Some([written, read.clone()]))
            }
            Action::Extract(_) => (None, None),
        };
        Watched { input: read, len, sides }
    }

    pub(super) fn note_kept(&self, output: &str, kept: &Path) {
        self.note(format_args!(
            "{output}: may have been meant as an input (see --each), so its old content is kept as {}",
            message::escape(kept)
        ));
    }

    pub fn note(&self, text: std::fmt::Arguments) {
        if self.verbosity != Verbosity::Quiet {
            message::say(format_args!("huff: {text}"));
        }
    }
}

fn pass(input: &Input, mut output: Holes) -> Result<(Port, Totals), huff::Error> {
    let mut totals = Totals::default();
    totals.original = input.copy_to(&mut output)?;
    totals.compressed = totals.original;
    Ok((output.finish().map_err(huff::Error::Write)?, totals))
}
