//! `huff compress`, `huff decompress` and `huff recover`: from arguments to tasks.

mod flush;
mod recover;
mod task;
mod twins;

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use huff::Options;
pub use recover::recover;
pub use task::{Action, Task};

use crate::arguments::{Compress, Decompress, Effort, Paths};
use crate::files::{AlreadyExists, Base, EXTENSION, Input, Place, has_extension};
use crate::message::{self, Outcome, Usage, Verbosity};

pub fn compress(
    Compress { paths, effort }: Compress,
    options: Options,
    verbosity: Verbosity,
) -> Result<Outcome> {
    let (action, options) = compression(effort, options);
    run(&paths, &task(&paths, action, options, verbosity)?)
}

pub fn decompress(
    Decompress { paths, range, holes }: Decompress,
    options: Options,
    verbosity: Verbosity,
) -> Result<Outcome> {
    let action = range.map_or(Action::Decompress, Action::Extract);
    run(&paths, &Task { is_sparse: !holes.no_sparse, ..task(&paths, action, options, verbosity)? })
}

fn task(paths: &Paths, action: Action, options: Options, verbosity: Verbosity) -> Result<Task> {
    let (force, remove_input, base) = (paths.force, paths.removal.rm, Base::open(&paths.base)?);
    Ok(Task { action, options, verbosity, force, remove_input, base, is_sparse: false })
}

pub fn compression(effort: Effort, options: Options) -> (Action, Options) {
    let flush = effort.flush.map(|milliseconds| Duration::from_millis(milliseconds.into()));
    (Action::Compress { flush }, options.level(effort.level()))
}

/// Where `input` goes if no output is named.
pub fn implied_output(input: &Place, to_stdout: bool, task: &Task) -> Result<Place> {
    match input {
        Place::Path(path) if !to_stdout => derive_output(path, task),
        _ => Ok(Place::Standard),
    }
}

fn run(arguments: &Paths, task: &Task) -> Result<Outcome> {
    let with_implied_output =
        |input: Place| task.run(&input, &implied_output(&input, arguments.stdout, task)?);
    let places: Vec<_> = arguments.paths.iter().map(|path| Place::new(path)).collect();
    let names_outputs =
        !arguments.stdout && (arguments.each || matches!(places[..], [Place::Path(_)]));
    let is_part = matches!(task.action, Action::Extract(_));
    ensure!(
        !(is_part && names_outputs),
        Usage::new("--range needs OUT or -c: a part must not take the whole file's name")
    );
    match &places[..] {
        _ if arguments.each => Ok(message::for_each(places, with_implied_output)),
        [] => with_implied_output(Place::Standard),
        [input] => with_implied_output(input.clone()),
        [Place::Path(input), Place::Path(output)] if is_second_input(input, output, task) => {
            bail!(Usage::new(format!(
                "{}: is compressed too, and would be lost as OUT; for several inputs, use --each",
                message::escape(output)
            )))
        }
        [input, output] if !arguments.stdout || *output == Place::Standard => {
            task.run(input, output).map_err(|error| match error.is::<AlreadyExists>() {
                true => anyhow!("{error:#}, or --each if it is another input"),
                false => error,
            })
        }
        [_, _] => {
            bail!(Usage::new("-c and OUT both name the output; for several inputs, use --each"))
        }
        _ => bail!(Usage::new("too many paths for IN and OUT; for several inputs, use --each")),
    }
}

/// Whether this is `huff decompress *.huff` with two matches, which even -f must not allow.
fn is_second_input(input: &Path, output: &Path, task: &Task) -> bool {
    matches!(task.action, Action::Decompress)
        && has_extension(input)
        && twins::are_named_alike(input, output)
}

fn derive_output(input: &Path, task: &Task) -> Result<Place> {
    if let Action::Compress { .. } = task.action {
        let mut name = input.as_os_str().to_owned();
        name.push(".");
        name.push(EXTENSION);
        return Ok(Place::Path(name.into()));
    }
    if has_extension(input) {
        return Ok(Place::Path(input.with_extension("")));
    }
    // That the file is missing, or another compressor's, says more than its suffix does.
    if input.is_file() || input.is_dir() || !input.exists() {
        let input = Input::open(&Place::Path(input.to_owned()))?;
        if let Some(Err(error @ huff::Error::NotHuff { looks_like: Some(_), .. })) =
            huff::Blocks::new(input.port).next()
        {
            bail!("{}: {error}", input.name);
        }
    }
    bail!(Usage::new(format!(
        "{}: unknown suffix, not .{EXTENSION}; give OUT to `huff decompress`, or use -c",
        message::escape(input)
    )))
}
