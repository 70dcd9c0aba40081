//! The input, and its removal.

use std::fs::{self, File, Metadata};
use std::io::{Cursor, IsTerminal, Read, Seek, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::links::{self, Target};
use super::{Base, Place, Port};
use crate::sys;

pub struct Input {
    pub name: String,
    pub port: Port,
    /// As it was before the first read.
    pub(super) metadata: Metadata,
    /// The path, if that names a regular file and not a descriptor.
    path: Option<PathBuf>,
    /// The first bytes, if they have been read already.
    peeked: Vec<u8>,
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
                peeked: Vec::new(),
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
        match &self.peeked[..] {
            _ if is_at_hand => huff::Input::at(port),
            [] => huff::Input::seekable(port),
            peeked => huff::Input::reader(Cursor::new(peeked.to_vec()).chain(port)),
        }
        .detached()
    }

    /// The data, if it can be searched back and forth.
    pub fn searchable(&self) -> Option<huff::Input<'static>> {
        let is_at_start = self.port.clone().stream_position().is_ok_and(|position| position == 0);
        is_at_start.then(|| huff::Input::at(self.port.clone()))
    }

    /// Reads enough of the start to tell whether this is a huff file, damaged or not.
    pub fn is_huff(&mut self) -> Result<bool> {
        const MAGIC_BYTES: u64 = 4;
        let peek = (&mut self.port).take(MAGIC_BYTES).read_to_end(&mut self.peeked);
        peek.with_context(|| format!("{}: cannot read", self.name))?;
        let verdict = huff::original_len(&self.peeked);
        Ok(!matches!(verdict, Err(huff::Error::NotHuff { .. } | huff::Error::Empty)))
    }

    /// Copies the data as it is, and returns its length.
    pub fn copy_to(&self, output: &mut impl Write) -> Result<u64, huff::Error> {
        let (mut data, mut buffer) =
            ((&self.peeked[..]).chain(self.port.clone()), vec![0; 128 << 10]);
        let mut len = 0;
        while let count @ 1.. = data.read(&mut buffer).map_err(huff::Error::Read)? {
            output.write_all(&buffer[..count]).map_err(huff::Error::Write)?;
            len += count as u64;
        }
        Ok(len)
    }

    /// Whether `other` is this input's own file.
    pub(super) fn is(&self, other: &Metadata) -> bool {
        sys::is_same_file(&self.metadata, other)
    }

    pub fn is_named_file(&self) -> bool {
        self.path.is_some()
    }

    /// Fails unless a regular file is as it was when it was opened, and its path still leads to it.
    pub(super) fn check_unchanged(&self) -> Result<()> {
        let now = match &self.path {
            Some(path) => fs::metadata(path)?,
            None if self.metadata.is_file() => self.port.file().metadata()?,
            None => return Ok(()),
        };
        ensure!(sys::is_unchanged(&self.metadata, &now), CHANGED);
        Ok(())
    }

    /// Removes a named file, if the `read` bytes are still all that it holds, and if the `base`
    /// that its copy needs is still there.
    pub fn remove(&self, read: u64, base: Option<&Base>) -> Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        let remove = || -> Result<()> {
            base.map_or(Ok(()), Base::check_unchanged)?;
            self.check_unchanged()?;
            ensure!(read == self.metadata.len(), CHANGED);
            Ok(fs::remove_file(path)?)
        };
        remove().with_context(|| format!("{}: not removed", self.name))
    }
}

const CHANGED: &str = "it changed while it was read";
const IS_A_DIRECTORY: &str =
    "is a directory; pack it with `tar -I huff -cf NAME.tar.huff FOLDER`, or use `huff -r`";
