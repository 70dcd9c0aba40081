//! `huff test`.

use anyhow::{Result, bail};
use huff::{Error, Options};

use crate::arguments::Test;
use crate::files::{Input, Place};
use crate::message::{self, Outcome, Verbosity};
use crate::progress::{self, Progress};

pub fn test(arguments: Test, options: Options, verbosity: Verbosity) -> Outcome {
    message::for_each(&arguments.files, |path| {
        test_one(Input::open_compressed(&Place::new(path), arguments.force)?, options, verbosity)
    })
}

fn test_one(mut input: Input, options: Options, verbosity: Verbosity) -> Result<Outcome> {
    let file = input.bypass_port();
    let progress = Progress::start(verbosity, input.port.meter.clone(), input.expected_len(), None);
    let name = input.name.clone();
    let report = move |damage| message::say(format_args!("huff: {name}: {damage}"));
    let result = match file {
        Some(file) => huff::verify(file, options, report),
        None => huff::verify(input.port, options, report),
    };
    let time = progress.finish();
    match result {
        // Each was reported as it was found.
        Err(Error::DamagedBlock { .. }) => return Ok(Outcome::Failure),
        Err(error) => bail!("{}: {error}", input.name),
        Ok(len) if progress::wants_summary(verbosity, false, time) => {
            message::say(format_args!(
                "{}: ok, {} of original data",
                input.name,
                message::size(len)
            ));
        }
        Ok(_) => {}
    }
    Ok(Outcome::Success)
}
