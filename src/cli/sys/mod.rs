//! All that differs between operating systems. Both sides offer the same functions.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};

#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

#[derive(Clone, Copy)]
pub enum Direction {
    Read,
    Write,
}

/// Where an output's data came from.
#[derive(Clone, Copy)]
#[cfg_attr(windows, allow(dead_code, reason = "only Unix looks at all of it"))]
pub struct Origin<'a> {
    pub file: &'a File,
    pub metadata: &'a Metadata,
    /// Only a regular file that was named passes on its owner and permissions.
    pub is_named_file: bool,
}

/// Forgives file systems that have no permissions or times to set, such as FAT.
pub fn if_allowed(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error)
            if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::Unsupported) =>
        {
            Ok(())
        }
        result => result,
    }
}
