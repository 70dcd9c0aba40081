//! One input on its way to one output.

use std::ops::Range;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use huff::{Options, Totals};

use super::{flush, twins};
use crate::files::{Input, Output, Overwrite, Place, Port};
use crate::message::{self, Outcome, Verbosity};
use crate::progress::{self, Progress, Screen, Watched};

pub(super) enum Action {
    Compress { flush: Option<Duration> },
    Decompress,
    Extract(Range<u64>),
}

pub(super) struct Task {
    pub action: Action,
    pub options: Options,
    pub verbosity: Verbosity,
    pub force: bool,
    pub remove_input: bool,
}

impl Task {
    pub fn run(&self, from: &Place, to: &Place) -> Result<Outcome> {
        let (input, output, port) = self.open(from, to)?;
        let screen = self.screen(to, &output, &port);
        let mut progress = Progress::start(self.verbosity, screen, self.watched(&input, &port));
        let (port, totals) = self.convert(&input, port).map_err(|error| match error {
            huff::Error::Write(cause) => {
                anyhow!(cause).context(format!("{}: cannot write", output.name))
            }
            error => anyhow!("{}: {error}", input.name),
        })?;
        // The rule for signals needs this thread to be the only one when it commits.
        progress.stop();

        let (read, written) = match self.action {
            Action::Compress { .. } => (totals.original, totals.compressed),
            Action::Decompress => (totals.compressed, totals.original),
            Action::Extract(_) => (input.port.meter.get(), port.meter.get()),
        };
        let (is_file, output_name) = (output.is_named_file(), output.name.clone());
        let removes = self.remove_input && is_file && input.is_named_file();
        output.finish(port, &input, removes, |kept| {
            self.note(format_args!(
                "{output_name}: may have been meant as an input (see --each), so its old \
                 content is kept as {}",
                message::escape(kept)
            ));
        })?;
        if removes {
            input.remove(read)?;
        } else if self.remove_input {
            self.note(format_args!(
                "{}: kept, since --rm works only from a file to a file",
                input.name
            ));
        }
        if progress::wants_summary(self.verbosity, !is_file, progress.time()) {
            let whole = (!matches!(self.action, Action::Extract(_))).then_some(totals);
            let sides = [(&*input.name, read), (&*output_name, written)];
            progress::summarize(sides, whole, progress.time());
        }
        Ok(Outcome::Success)
    }

    fn open(&self, from: &Place, to: &Place) -> Result<(Input, Output, Port)> {
        let compresses = matches!(self.action, Action::Compress { .. });
        Output::check_distinct(from, to)?;
        let input =
            if compresses { Input::open(from)? } else { Input::open_compressed(from, self.force)? };
        let overwrite = match (from, to) {
            _ if !self.force => Overwrite::OnlyEmpty,
            (Place::Path(from), Place::Path(to)) if twins::may_be(from, to, compresses) => {
                Overwrite::KeepingOld
            }
            _ => Overwrite::Anything,
        };
        let (output, port) = Output::create(to, &input, overwrite)?;
        let is_refused = compresses && output.is_terminal && !self.force;
        ensure!(
            !is_refused,
            "{}: will not write compressed data to a terminal; redirect it, or use -f",
            output.name
        );
        Ok((input, output, port))
    }

    fn convert(&self, input: &Input, output: Port) -> Result<(Port, Totals), huff::Error> {
        let source = || input.source().options(self.options);
        match &self.action {
            Action::Compress { flush: None } => source().compress(output),
            Action::Compress { flush: Some(delay) } => {
                flush::compress(input.port.clone(), output, self.options, *delay)
            }
            Action::Decompress => source().decompress(output),
            Action::Extract(range) => source().decompress_range(range.clone(), output),
        }
    }

    fn screen(&self, to: &Place, output: &Output, port: &Port) -> Screen {
        match self.action {
            _ if output.is_terminal => Screen::ShowsData,
            Action::Compress { flush: Some(_) } => Screen::MaybeShowsData,
            Action::Compress { flush: None } => Screen::Free,
            _ if *to == Place::Standard && !port.can_seek() => Screen::MaybeShowsData,
            _ => Screen::Free,
        }
    }

    fn watched(&self, input: &Input, output: &Port) -> Watched {
        let (read, written) = (input.port.meter.clone(), output.meter.clone());
        let (len, sides) = match self.action {
            Action::Compress { .. } => (input.expected_len(), Some([read.clone(), written])),
            Action::Decompress => (input.expected_len(), Some([written, read.clone()])),
            Action::Extract(_) => (None, None),
        };
        Watched { input: read, len, sides }
    }

    fn note(&self, text: std::fmt::Arguments) {
        if self.verbosity != Verbosity::Quiet {
            message::say(format_args!("huff: {text}"));
        }
    }
}
