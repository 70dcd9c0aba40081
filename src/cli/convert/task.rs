//! One input on its way to one output.

use std::fs::File;
use std::ops::Range;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use huff::Options;

use super::flush;
use crate::files::{Input, Output, Place, Port};
use crate::message::{self, Outcome, Verbosity};
use crate::progress::{self, Meters, Progress};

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
        let compresses = matches!(self.action, Action::Compress { .. });
        Output::check_distinct(from, to)?;
        let mut input =
            if compresses { Input::open(from)? } else { Input::open_compressed(from, self.force)? };
        let (output, port) = Output::create(to, &input, self.force)?;
        let is_refused = compresses && output.is_terminal && !self.force;
        ensure!(
            !is_refused,
            "{}: will not write compressed data to a terminal; redirect it, or use -f",
            output.name
        );

        let file = matches!(self.action, Action::Decompress).then(|| input.bypass_port()).flatten();
        let (read, written) = (input.port.meter.clone(), port.meter.clone());
        let meters = match self.action {
            Action::Compress { .. } => {
                Some(Meters { original: read.clone(), compressed: written.clone() })
            }
            Action::Decompress => {
                Some(Meters { original: written.clone(), compressed: read.clone() })
            }
            Action::Extract(_) => None,
        };
        // A bar would scribble over data that is shown on the same terminal, as by a pager.
        let may_be_shown = match self.action {
            Action::Compress { flush } => flush.is_some(),
            _ => !port.can_seek() && *to == Place::Standard,
        };
        let is_hidden = output.is_terminal || may_be_shown && self.verbosity != Verbosity::Verbose;
        let drawing = if is_hidden { Verbosity::Quiet } else { self.verbosity };
        let len = input.expected_len().filter(|_| meters.is_some());
        let progress = Progress::start(drawing, read.clone(), len, meters.clone());
        let port = self.convert(input.port.clone(), file, port).map_err(|error| match error {
            huff::Error::Write(cause) => {
                anyhow!(cause).context(format!("{}: cannot write", output.name))
            }
            error => anyhow!("{}: {error}", input.name),
        })?;

        let (is_file, output_name) = (output.is_named_file(), output.name.clone());
        let removes = self.remove_input && is_file && input.is_named_file();
        output.finish(port, &input, removes)?;
        let time = progress.finish();
        let input_name = input.name.clone();
        if removes {
            input.remove()?;
        } else if self.remove_input && self.verbosity != Verbosity::Quiet {
            message::say(format_args!(
                "huff: {input_name}: kept, since --rm works only from a file to a file"
            ));
        }
        if progress::wants_summary(self.verbosity, !is_file, time) {
            progress::summarize(
                [(&input_name, read.get()), (&output_name, written.get())],
                meters.as_ref(),
                time,
            );
        }
        Ok(Outcome::Success)
    }

    fn convert(&self, input: Port, file: Option<File>, output: Port) -> Result<Port, huff::Error> {
        match &self.action {
            Action::Compress { flush: None } => huff::compress_stream(input, output, self.options),
            Action::Compress { flush: Some(delay) } => {
                flush::compress(input, output, self.options, *delay)
            }
            Action::Decompress => match file {
                Some(file) => huff::decompress_stream(file, output, self.options),
                None => huff::decompress_stream(input, output, self.options),
            },
            Action::Extract(range) => {
                huff::decompress_range(input, output, range.clone(), self.options)
            }
        }
    }
}
