//! `huff recover`.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use huff::{Finding, Options, Totals};
use serde_json::{Value, json};

use super::{Action, Task};
use crate::arguments::Recover;
use crate::explain;
use crate::files::{Base, Place};
use crate::message::{self, Outcome, Usage, Verbosity, size};
use crate::progress::{self, Progress, Screen, Watched};

pub fn recover(arguments: Recover, options: Options, verbosity: Verbosity) -> Result<Outcome> {
    let (from, to) = (Place::new(&arguments.input), Place::new(&arguments.output));
    ensure!(
        !arguments.json || to != Place::Standard,
        Usage::new("--json needs stdout, so OUT must be a file")
    );
    let task = Task {
        action: Action::Decompress,
        options,
        verbosity,
        force: arguments.force,
        remove_input: false,
        base: Base::open(&arguments.base)?,
        is_sparse: !arguments.holes.no_sparse,
    };
    let (input, output, port) = task.open(&from, &to)?;
    let source = input.searchable().with_context(|| {
        format!(
            "{}: recovering needs a file that can be searched; save the pipe to one first",
            input.name
        )
    })?;
    let screen = if output.is_named_file() { Screen::Free } else { Screen::ShowsData };
    let watched =
        Watched { input: input.port.meter.clone(), len: input.expected_len(), sides: None };
    let mut progress = Progress::start(verbosity, screen, watched);

    let (base, mut losses) = (task.base.as_ref(), Losses::default());
    let report = |finding: Finding| {
        match (&finding, arguments.json) {
            (_, true) => {}
            (Finding::Fault(_), _) => {
                task.note(format_args!("{}", explain::finding(&finding, &input.name, base)))
            }
            _ => message::say(format_args!(
                "huff: {}",
                explain::finding(&finding, &input.name, base)
            )),
        }
        losses.add(finding, arguments.json);
    };
    let recovered =
        Base::apply(base, source.options(options)).recover(task.sink(&output, port), report);
    let finished = recovered
        .and_then(|(sink, totals)| Ok((sink.finish().map_err(huff::Error::Write)?, totals)));
    let (port, totals) = finished.map_err(|error| task.explain(error, &input, &output))?;
    progress.stop();
    let name = output.name.clone();
    output.finish(port, &input, false, |kept| task.note_kept(&name, kept))?;

    if arguments.json {
        message::print_json(&losses.to_json(totals))?;
    } else if losses.has_faults || progress::wants_summary(verbosity, false, progress.time()) {
        let (saved, all) = (size(totals.original - losses.bytes), size(totals.original));
        task.note(format_args!("{name}: {saved} of {all} recovered"));
    }
    Ok(if losses.is_none() { Outcome::Success } else { Outcome::Failure })
}

#[derive(Default)]
struct Losses {
    bytes: u64,
    has_faults: bool,
    has_doubts: bool,
    /// These three are kept only for JSON.
    lost: Vec<Range<u64>>,
    guessed: Vec<Range<u64>>,
    gaps: Vec<u64>,
}

impl Losses {
    fn add(&mut self, finding: Finding, keeps_lists: bool) {
        match &finding {
            Finding::Fault(_) => self.has_faults = true,
            Finding::Lost(range) => self.bytes += range.end - range.start,
            _ => self.has_doubts = true,
        }
        match finding {
            _ if !keeps_lists => {}
            Finding::Lost(range) => match self.lost.last_mut() {
                Some(last) if last.end == range.start => last.end = range.end,
                _ => self.lost.push(range),
            },
            Finding::Guessed(range) => self.guessed.push(range),
            Finding::Gap(offset) => self.gaps.push(offset),
            _ => {}
        }
    }

    fn is_none(&self) -> bool {
        self.bytes == 0 && !self.has_doubts
    }

    fn to_json(&self, totals: Totals) -> Value {
        let list = |ranges: &[Range<u64>]| -> Value {
            ranges
                .iter()
                .map(|range| json!({ "offset": range.start, "bytes": range.end - range.start }))
                .collect()
        };
        json!({
            "complete": self.is_none(),
            "original_bytes": totals.original,
            "recovered_bytes": totals.original - self.bytes,
            "lost_bytes": self.bytes,
            "lost": list(&self.lost),
            "guessed": list(&self.guessed),
            "gaps": self.gaps,
        })
    }
}
