//! Finding the files in a folder.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use walkdir::WalkDir;

use super::Place;
use super::temporary::Temporary;
use crate::message::escape;

/// The regular files at or below `root` that are wanted. No link is followed.
pub fn walk(
    root: PathBuf,
    is_wanted: impl Fn(&Path) -> bool,
) -> impl Iterator<Item = Result<Place>> {
    // Sorting reads each folder whole before any output is added to it.
    let entries = WalkDir::new(&root).follow_root_links(false).sort_by_file_name();
    entries.into_iter().filter_map(move |entry| match entry {
        Ok(entry) => {
            let is_data = entry.file_type().is_file() && !Temporary::is_name(entry.file_name());
            (is_data && is_wanted(entry.path())).then(|| Ok(Place::Path(entry.into_path())))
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
