//! huff with no command, which takes its options as gzip does.

use std::path::Path;

use anyhow::Result;
use huff::Options;

use crate::arguments::Bare;
use crate::convert::{self, Action, Implied, Task};
use crate::files::{self, Base, Found, Place, Suffix};
use crate::inspect::{self, Checker};
use crate::message::{self, Outcome, Verbosity};

pub fn run(arguments: Bare, options: Options, verbosity: Verbosity) -> Result<Outcome> {
    let Bare { force, stdout, recursive, .. } = arguments;
    let (is_filter, base) = (arguments.files.is_empty(), Base::open(&arguments.base)?);
    if recursive && verbosity != Verbosity::Quiet {
        for link in arguments.files.iter().filter(|path| path.is_symlink()) {
            let name = message::escape(link);
            message::say(format_args!("huff: {name}: skipped, since -r follows no links"));
        }
    }
    let suffix = arguments.naming.suffix();
    let inputs = inputs(&arguments, &suffix);
    if arguments.list {
        return inspect::list(inputs.map(|input| Ok(input?.place)), force);
    }
    if arguments.test {
        let checker = Checker { options, verbosity, force, base };
        return Ok(message::for_each(inputs, |input| checker.check(&input?.place)));
    }
    // tar passes the same options both ways, so those for compressing are allowed with -d.
    let (action, options) = match arguments.decompress {
        true if stdout && force && !is_filter => (Action::Show, options),
        true => (Action::Decompress, options),
        false => convert::compression(arguments.effort, options),
    };
    let is_silent = is_filter && verbosity != Verbosity::Verbose;
    let verbosity = if is_silent { Verbosity::Quiet } else { verbosity };
    let (remove_input, is_sparse) = (arguments.removal.rm, !arguments.holes.no_sparse);
    let suffix = suffix.clone();
    let task = Task { action, options, verbosity, force, remove_input, base, suffix, is_sparse };
    let mut implied =
        Implied::new(&task, stdout, arguments.naming.output_dir.as_deref(), recursive)?;
    if is_filter {
        return implied.run(&Place::Standard.into());
    }
    Ok(implied.run_each(inputs, |path| {
        let skips = task.suffix.is_on(path) && !(arguments.decompress || stdout) && path.is_file();
        if skips {
            let name = message::escape(path);
            task.note(format_args!("{name}: skipped, since it has the suffix already"));
        }
        skips
    }))
}

fn inputs(arguments: &Bare, suffix: &Suffix) -> impl Iterator<Item = Result<Found>> {
    let takes_compressed = arguments.decompress || arguments.test || arguments.list;
    let named = arguments.files.iter().map(|path| Place::new(path));
    let places = named.chain(arguments.files.is_empty().then_some(Place::Standard));
    places.flat_map(move |place| -> Box<dyn Iterator<Item = Result<Found>>> {
        match place {
            // Only what a walk finds is picked by its name and kind.
            Place::Path(root) if arguments.recursive && (root.is_dir() || root.is_symlink()) => {
                Box::new(files::walk(root, move |path: &Path| {
                    suffix.is_on(path) == takes_compressed
                }))
            }
            place => Box::new(std::iter::once(Ok(place.into()))),
        }
    })
}
