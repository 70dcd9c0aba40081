//! `huff test`.

use anyhow::{Result, bail};
use huff::{Error, Options};

use crate::arguments::Test;
use crate::files::{Input, Place};
use crate::message::{self, Outcome, Verbosity};
use crate::progress::{self, Progress, Screen, Watched};

pub fn test(arguments: Test, options: Options, verbosity: Verbosity) -> Outcome {
    message::for_each(&arguments.files, |path| {
        test_one(Input::open_compressed(&Place::new(path), arguments.force)?, options, verbosity)
    })
}

fn test_one(input: Input, options: Options, verbosity: Verbosity) -> Result<Outcome> {
    let watched =
        Watched { input: input.port.meter.clone(), len: input.expected_len(), sides: None };
    let mut progress = Progress::start(verbosity, Screen::Free, watched);
    let name = input.name.clone();
    let report = move |damage| message::say(format_args!("huff: {name}: {damage}"));
    let result = input.source().options(options).verify(report);
    progress.stop();
    match result {
        // Each was reported as it was found.
        Err(Error::DamagedBlock { .. }) => return Ok(Outcome::Failure),
        Err(error) => bail!("{}: {error}", input.name),
        Ok(totals) if progress::wants_summary(verbosity, false, progress.time()) => {
            message::say(format_args!(
                "{}: ok, {} of original data",
                input.name,
                message::size(totals.original)
            ));
        }
        Ok(_) => {}
    }
    Ok(Outcome::Success)
}
