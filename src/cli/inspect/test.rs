//! `huff test`.

use std::io;
use std::ops::Range;

use anyhow::{Result, anyhow};
use huff::{Error, Finding, Options, Totals};

use crate::arguments::Test;
use crate::explain;
use crate::files::{Base, Input, Place};
use crate::message::{self, Outcome, Verbosity};
use crate::progress::{self, Progress, Screen, Watched};

pub fn test(arguments: Test, options: Options, verbosity: Verbosity) -> Result<Outcome> {
    let checker =
        Checker { options, verbosity, force: arguments.force, base: Base::open(&arguments.base)? };
    Ok(message::for_each(&arguments.files, |path| checker.check(&Place::new(path))))
}

pub struct Checker {
    pub options: Options,
    pub verbosity: Verbosity,
    pub force: bool,
    pub base: Option<Base>,
}

impl Checker {
    pub fn check(&self, place: &Place) -> Result<Outcome> {
        let input = Input::open_compressed(place, self.force)?;
        let watched =
            Watched { input: input.port.meter.clone(), len: input.expected_len(), sides: None };
        let mut progress = Progress::start(self.verbosity, Screen::Free, watched);
        let checked = match input.searchable() {
            Some(source) => self.search(source, &input.name),
            None => self.read_through(&input),
        };
        progress.stop();
        let fault = |error| anyhow!(explain::fault(&error, &input.name, self.base.as_ref()));
        let Some(totals) = checked.map_err(fault)? else { return Ok(Outcome::Failure) };
        if progress::wants_summary(self.verbosity, false, progress.time()) {
            let size = message::size(totals.original);
            message::say(format_args!("{}: ok, {size} of original data", input.name));
        }
        Ok(Outcome::Success)
    }

    /// Names all the damage, and returns the totals only if there is none.
    fn search(&self, source: huff::Input<'static>, name: &str) -> Result<Option<Totals>, Error> {
        let (base, mut is_intact, mut named) = (self.base.as_ref(), true, None::<Range<u64>>);
        let report = |finding: Finding| {
            is_intact = false;
            match &finding {
                // Its fault has said so already.
                Finding::Lost(range) if named.as_ref() == Some(range) => return,
                Finding::Fault(
                    Error::DamagedBlock { range, .. } | Error::WrongBase { range, .. },
                ) => {
                    named = Some(range.clone());
                }
                _ => {}
            }
            message::say(format_args!("huff: {}", explain::finding(&finding, name, base)));
        };
        let (_, totals) =
            Base::apply(base, source.options(self.options)).recover(io::sink(), report)?;
        Ok(is_intact.then_some(totals))
    }

    /// Likewise for a pipe, in which a damaged header is the end.
    fn read_through(&self, input: &Input) -> Result<Option<Totals>, Error> {
        let name = input.name.clone();
        let report = move |damage| message::say(format_args!("huff: {name}: {damage}"));
        match Base::apply(self.base.as_ref(), input.source().options(self.options)).verify(report) {
            // Each was reported as it was found.
            Err(Error::DamagedBlock { .. }) => Ok(None),
            result => result.map(Some),
        }
    }
}
