//! The input, and its removal.

use std::fs::{self, File, Metadata};
use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::links::{self, Target};
use super::{Place, Port};
use crate::sys;

pub struct Input {
    pub name: String,
    pub port: Port,
    /// As it was before the first read.
    pub(super) metadata: Metadata,
    /// The path, if that names a regular file and not a descriptor.
    path: Option<PathBuf>,
}

impl Input {
    pub fn open(place: &Place) -> Result<Self> {
        let name = place.name("stdin");
        let open = || -> Result<Self> {
            let (file, path) = match place {
                Place::Standard => (sys::stdin()?, None),
                Place::Path(path) => match links::resolve(path)? {
                    Target::Descriptor(number) => (sys::duplicate(number)?, None),
                    Target::Path(_) if path.is_dir() => bail!(IS_A_DIRECTORY),
                    Target::Path(_) => (File::open(path)?, Some(path.clone())),
                },
            };
            let metadata = file.metadata()?;
            ensure!(!metadata.is_dir(), IS_A_DIRECTORY);
            Ok(Self {
                name: name.clone(),
                port: Port::new(file),
                path: path.filter(|_| metadata.is_file()),
                metadata,
            })
        };
        open().with_context(|| name.clone())
    }

    /// Opens compressed data, which is not read from a terminal unless `force`.
    pub fn open_compressed(place: &Place, force: bool) -> Result<Self> {
        let input = Self::open(place)?;
        let is_refused = !force && input.port.file().is_terminal();
        ensure!(
            !is_refused,
            "{}: will not read compressed data from a terminal; name a file, or use -f",
            input.name
        );
        Ok(input)
    }

    /// The length for a progress bar. The data itself is always read to its end.
    pub fn expected_len(&self) -> Option<u64> {
        Some(self.metadata.len()).filter(|&len| self.metadata.is_file() && len > 0)
    }

    /// The data for the library. A descriptor's position is shared, and so must move.
    pub fn source(&self) -> huff::Input<'static> {
        let port = self.port.clone();
        // Files that the system makes up, as in /proc, have no length and may refuse positions.
        let is_at_hand = self.is_named_file() && self.metadata.len() > 1 << 20;
        if is_at_hand { huff::Input::at(port) } else { huff::Input::seekable(port) }.detached()
    }

    /// Whether `other` is this input's own file.
    pub(super) fn is(&self, other: &Metadata) -> bool {
        sys::is_same_file(&self.metadata, other)
    }

    pub fn is_named_file(&self) -> bool {
        self.path.is_some()
    }

    /// Removes a named file, if the `read` bytes are still all that it holds.
    pub fn remove(&self, read: u64) -> Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        let remove = || -> Result<()> {
            let is_unchanged = sys::is_unchanged(&self.metadata, &fs::metadata(path)?);
            ensure!(is_unchanged && read == self.metadata.len(), "it changed while it was read");
            Ok(fs::remove_file(path)?)
        };
        remove().with_context(|| format!("{}: not removed", self.name))
    }
}

const IS_A_DIRECTORY: &str = "is a directory; pack it with `tar -I huff -cf NAME.tar.huff FOLDER`";
