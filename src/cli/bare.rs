//! huff with no command, which takes its options as gzip does.

use std::path::Path;

use anyhow::{Result, ensure};
use huff::Options;

use crate::arguments::Bare;
use crate::convert::{self, Action, Task};
use crate::files::{self, Base, Place, has_extension};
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
    let inputs = inputs(&arguments);
    if arguments.list {
        return inspect::list(inputs, force);
    }
    if arguments.test {
        let checker = Checker { options, verbosity, force, base };
        return Ok(message::for_each(inputs, |input| checker.check(&input?)));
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
    let task = Task { action, options, verbosity, force, remove_input, base, is_sparse };
    Ok(message::for_each(inputs, |input| {
        let input = input?;
        if let Place::Path(path) = &input
            && has_extension(path)
            && !(arguments.decompress || stdout)
            && path.is_file()
        {
            task.note(format_args!(
                "{}: skipped, since it has the suffix already",
                message::escape(path)
            ));
            return Ok(Outcome::Success);
        }
        let output = convert::implied_output(&input, stdout, &task)?;
        if let (Place::Path(path), true) = (&output, recursive) {
            // Nobody chose this name, so a link or device there is no request to write to it.
            let is_odd = path.symlink_metadata().is_ok_and(|metadata| !metadata.is_file());
            ensure!(!is_odd, "{}: is in the way, and is not a regular file", message::escape(path));
        }
        task.run(&input, &output)
    }))
}

fn inputs(arguments: &Bare) -> impl Iterator<Item = Result<Place>> {
    let takes_compressed = arguments.decompress || arguments.test || arguments.list;
    let named = arguments.files.iter().map(|path| Place::new(path));
    let places = named.chain(arguments.files.is_empty().then_some(Place::Standard));
    places.flat_map(move |place| -> Box<dyn Iterator<Item = Result<Place>>> {
        match place {
            // Only what a walk finds is picked by its name and kind.
            Place::Path(root) if arguments.recursive && (root.is_dir() || root.is_symlink()) => {
                Box::new(files::walk(root, move |path: &Path| {
                    has_extension(path) == takes_compressed
                }))
            }
            place => Box::new(std::iter::once(Ok(place))),
        }
    })
}
