//! Finding the files in a folder.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use walkdir::WalkDir;

use super::Place;
use super::temporary::Temporary;
use crate::message::escape;

/// An input, named or walked to.
pub struct Found {
    pub place: Place,
    /// How many of the folders before its name go with it to `--output-dir`.
    pub depth: usize,
}

impl From<Place> for Found {
    fn from(place: Place) -> Self {
        Self { place, depth: 0 }
    }
}

/// The regular files at or below `root` that are wanted. No link is followed.
pub fn walk(
    root: PathBuf,
    is_wanted: impl Fn(&Path) -> bool,
) -> impl Iterator<Item = Result<Found>> {
    // As with `cp -r`, the root's own name goes along, unless it ends in `.` or `..`.
    let text = root.to_string_lossy();
    let last = text.rsplit(std::path::is_separator).find(|name| !name.is_empty());
    let is_nameless = root.file_name().is_none() || last == Some(".");
    // Sorting reads each folder whole before any output is added to it.
    let entries = WalkDir::new(&root).follow_root_links(false).sort_by_file_name();
    entries.into_iter().filter_map(move |entry| match entry {
        Ok(entry) => {
            let is_data = entry.file_type().is_file() && !Temporary::is_name(entry.file_name());
            let depth = entry.depth().saturating_sub(is_nameless.into());
            (is_data && is_wanted(entry.path()))
                .then(|| Ok(Found { place: Place::Path(entry.into_path()), depth }))
        }
        Err(error) => {
            let name = escape(error.path().unwrap_or(&root));
            Some(Err(error
                .into_io_error()
                .map_or(anyhow!("cannot be read"), Into::into)
                .context(name)))
        }
    })
}
