//! `huff compress`, `huff decompress` and `huff recover`: from arguments to tasks.

mod claims;
mod flush;
mod implied;
mod recover;
mod rsyncable;
mod task;
mod twins;

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use huff::Options;
pub use implied::Implied;
pub use recover::recover;
use task::Cuts;
pub use task::{Action, Task};

use crate::arguments::{Compress, Decompress, Effort, Paths};
use crate::files::{AlreadyExists, Base, Place};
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
    let suffix = paths.naming.suffix();
    Ok(Task { action, options, verbosity, force, remove_input, base, suffix, is_sparse: false })
}

pub fn compression(effort: Effort, options: Options) -> (Action, Options) {
    let cuts = match effort.flush {
        Some(milliseconds) => Cuts::Timed(Duration::from_millis(milliseconds.into())),
        None if effort.rsyncable => Cuts::ByContent,
        None => Cuts::Even,
    };
    (Action::Compress { cuts }, options.level(effort.level()))
}

fn run(arguments: &Paths, task: &Task) -> Result<Outcome> {
    let folder = arguments.naming.output_dir.as_deref();
    let mut implied = Implied::new(task, arguments.stdout, folder, false)?;
    let places: Vec<_> = arguments.paths.iter().map(|path| Place::new(path)).collect();
    let names_outputs =
        !arguments.stdout && (arguments.each || matches!(places[..], [Place::Path(_)]));
    let is_part = matches!(task.action, Action::Extract(_));
    ensure!(
        !(is_part && names_outputs),
        Usage::new("--range needs OUT or -c: a part must not take the whole file's name")
    );
    match &places[..] {
        _ if arguments.each => {
            Ok(implied.run_each(places.into_iter().map(|place| Ok(place.into())), |_| false))
        }
        [] => implied.run(&Place::Standard.into()),
        [input] => implied.run(&input.clone().into()),
        [_, _] if folder.is_some() => bail!(Usage::new(
            "--output-dir and OUT both name the output; for several inputs, use --each"
        )),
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
        && task.suffix.is_on(input)
        && twins::are_named_alike(input, output, &task.suffix)
}
