//! `huff recover`.

use std::ops::Range;
use std::{fs, io};

use anyhow::{Context, Result, bail, ensure};
use huff::{Error, Finding, Options, Totals};
use serde_json::{Value, json};

use super::{Action, Task};
use crate::arguments::Recover;
use crate::explain;
use crate::files::{Base, Place, Suffix};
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
        suffix: Suffix::default(),
        is_sparse: !arguments.holes.no_sparse,
    };
    let (input, output, port) = task.open(&from, &to)?;
    let base = task.base.as_ref();
    let source = || {
        let source = input.searchable().with_context(|| {
            format!(
                "{}: recovering needs a file that can be searched; save the pipe to one first",
                input.name
            )
        })?;
        anyhow::Ok(Base::apply(base, source.options(options)))
    };
    if task.force && !output.is_named_file() {
        // A device is overwritten as the work goes on, so the base must be tried beforehand.
        let mut losses = Losses::default();
        let tried = source()?.recover(io::sink(), |finding| losses.add(finding, false));
        tried.map_err(|error| task.explain(error, &input, &output))?;
        losses.check_base(&input.name, base, &output.name)?;
    }
    let source = source()?;
    let screen = if output.is_named_file() { Screen::Free } else { Screen::ShowsData };
    let watched =
        Watched { input: input.port.meter.clone(), len: input.expected_len(), sides: None };
    let mut progress = Progress::start(verbosity, screen, watched);

    let mut losses = Losses::default();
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
    let recovered = source.recover(task.sink(&output, port), report);
    let finished =
        recovered.and_then(|(sink, totals)| Ok((sink.finish().map_err(Error::Write)?, totals)));
    let (port, totals) = finished.map_err(|error| task.explain(error, &input, &output))?;
    progress.stop();
    let name = output.name.clone();
    let (saved, has_findings) = (totals.original - losses.bytes, losses.has_findings);
    let replaces = output.is_named_file()
        && matches!(&to, Place::Path(path) if fs::metadata(path).is_ok_and(|old| old.len() > 0));
    if replaces {
        losses.check_base(&input.name, base, &name)?;
    }
    if replaces && has_findings && saved == 0 {
        message::say(format_args!("huff: {name}: left as it was, since nothing was recovered"));
    } else {
        output.finish(port, &input, false, |kept| task.note_kept(&name, kept))?;
    }

    if arguments.json {
        message::print_json(&losses.to_json(totals))?;
    } else if has_findings || progress::wants_summary(verbosity, false, progress.time()) {
        task.note(format_args!("{name}: {} of {} recovered", size(saved), size(totals.original)));
    }
    Ok(if has_findings { Outcome::Failure } else { Outcome::Success })
}

#[derive(Default)]
struct Losses {
    bytes: u64,
    /// Whether anything was reported, which is just when `huff test` fails.
    has_findings: bool,
    /// The first sign that the base is wrong or missing.
    base_fault: Option<Error>,
    /// These three are kept only for JSON.
    lost: Vec<Range<u64>>,
    guessed: Vec<Range<u64>>,
    gaps: Vec<u64>,
}

impl Losses {
    fn add(&mut self, finding: Finding, keeps_lists: bool) {
        self.has_findings = true;
        if let Finding::Lost(range) = &finding {
            self.bytes += range.end - range.start;
        }
        match finding {
            Finding::Fault(fault @ (Error::WrongBase { .. } | Error::MissingBase)) => {
                self.base_fault.get_or_insert(fault);
            }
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

    /// What is lost for want of the right base is not damage, and must not replace good data.
    fn check_base(&self, input: &str, base: Option<&Base>, output: &str) -> Result<()> {
        let Some(fault) = &self.base_fault else { return Ok(()) };
        let fault = explain::fault(fault, input, base);
        bail!("{fault}; {output} is left as it was; to save the rest, recover to a new file")
    }

    fn to_json(&self, totals: Totals) -> Value {
        let list = |ranges: &[Range<u64>]| -> Value {
            ranges
                .iter()
                .map(|range| json!({ "offset": range.start, "bytes": range.end - range.start }))
                .collect()
        };
        json!({
            "complete": !self.has_findings,
            "original_bytes": totals.original,
            "recovered_bytes": totals.original - self.bytes,
            "lost_bytes": self.bytes,
            "lost": list(&self.lost),
            "guessed": list(&self.guessed),
            "gaps": self.gaps,
        })
    }
}
