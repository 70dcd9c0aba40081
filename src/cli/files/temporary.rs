//! A private file that is removed unless it gets another name, even if a signal comes.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::sys;

const ATTEMPTS: usize = 100;
const PREFIX: &str = ".huff-";
const SUFFIX: &str = ".tmp";

/// There is one at a time. The tempfile crate would make its path absolute, which fails
/// where a folder above the working one may not be searched.
pub(super) struct Temporary {
    /// Gone once the file has been renamed.
    path: Option<PathBuf>,
}

impl Temporary {
    /// Whether `name` is that of another huff's file, which may still be growing.
    pub fn is_name(name: &std::ffi::OsStr) -> bool {
        name.to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
    }

    pub fn create(folder: &Path) -> io::Result<(Self, File)> {
        for _ in 0..ATTEMPTS {
            // The name is short, so that it fits however long the output's is.
            let letters: String = std::iter::repeat_with(fastrand::alphanumeric).take(10).collect();
            let path = folder.join(format!("{PREFIX}{letters}{SUFFIX}"));
            // In this order, the file never exists unknown to the signal handler.
            sys::remove_on_signal(Some(&path))?;
            match sys::create_private(&path) {
                Ok(file) => return Ok((Self { path: Some(path) }, file)),
                Err(error) => {
                    sys::remove_on_signal(None)?;
                    if error.kind() != ErrorKind::AlreadyExists {
                        return Err(error);
                    }
                }
            }
        }
        Err(ErrorKind::AlreadyExists.into())
    }

    /// Gives the file away, if `rename` succeeds on its path.
    pub fn persist(&mut self, rename: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
        rename(self.path.as_ref().expect("a file is persisted once"))?;
        self.path = None;
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = self.path.as_ref().map(fs::remove_file);
        let _ = sys::remove_on_signal(None);
    }
}
