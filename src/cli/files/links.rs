//! Following symbolic links by hand, to learn what a path really names.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::sys;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub(super) enum Target {
    /// One of this process's descriptors, as in `/dev/stdout` or `/dev/fd/3`.
    Descriptor(i32),
    /// A path that is no link, and need not exist.
    Path(PathBuf),
}

pub(super) fn resolve(path: &Path) -> io::Result<Target> {
    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        if let Some(number) =
            sys::descriptor_named(folder_of(&path), path.file_name().unwrap_or_default())
        {
            return Ok(Target::Descriptor(number));
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(Target::Path(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Turns "not found" into none.
pub(super) fn if_present<T>(found: io::Result<T>) -> io::Result<Option<T>> {
    match found {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        found => found.map(Some),
    }
}
