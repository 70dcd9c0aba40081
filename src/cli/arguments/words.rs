//! Telling a command from a file.

use std::ffi::OsString;
use std::path::Path;

use clap::Command;

use crate::message::{Usage, escape};

fn names(parser: &Command) -> impl Iterator<Item = &str> {
    parser.get_subcommands().map(Command::get_name).chain(["help"])
}

/// Whether a command's name comes first, after none but the common options.
pub fn has_command(parser: &Command, mut arguments: impl Iterator<Item = OsString>) -> bool {
    while let Some(Ok(word)) = arguments.next().map(OsString::into_string) {
        let shorts = word.strip_prefix('-').filter(|shorts| !shorts.is_empty());
        match (word.as_str(), shorts.map(|shorts| shorts.trim_start_matches(['q', 'v']))) {
            ("--threads", _) | (_, Some("T")) => _ = arguments.next(),
            ("--quiet" | "--verbose", _) | (_, Some("")) => {}
            (_, Some(rest)) if rest.starts_with('T') || rest.starts_with("-threads=") => {}
            _ => return names(parser).any(|name| name == word),
        }
    }
    false
}

/// Refuses a first word that is no file and looks like a command, before the words after it
/// are taken for inputs.
pub fn check_first_word(parser: &Command, word: &Path) -> Result<(), Usage> {
    let Some(text) = word.to_str().filter(|text| !text.contains(['.', '/'])) else { return Ok(()) };
    let typed = text.to_lowercase();
    let is_near = |&(mistakes, name): &(usize, &str)| {
        mistakes <= 1 + name.len() / 7 || typed.len() >= 3 && name.starts_with(&typed)
    };
    let distances = names(parser).map(|name| (strsim::osa_distance(&typed, name), name));
    match distances.filter(is_near).min().filter(|_| word.symlink_metadata().is_err()) {
        None => Ok(()),
        Some((_, name)) if name == text => {
            Err(Usage::new("put the command first, and its options after it"))
        }
        Some((_, name)) => Err(Usage::new(format!(
            "{}: no such file or command; did you mean `huff {name}`?",
            escape(word)
        ))),
    }
}
