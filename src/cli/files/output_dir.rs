//! The folder named by `--output-dir`, and the folders that are made in it.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::links::folder_of;
use crate::message::escape;
use crate::sys;

pub struct OutputDir {
    root: PathBuf,
    /// Whether new folders must survive a power cut.
    is_durable: bool,
    /// The folders that this run made. All others keep their permissions.
    made: HashSet<PathBuf>,
}

impl OutputDir {
    /// Nothing is made until there is a file for it.
    pub fn new(root: &Path, is_durable: bool) -> Result<Self> {
        let is_usable = root.is_dir() || root.symlink_metadata().is_err();
        ensure!(is_usable, "--output-dir {}: is not a folder", escape(root));
        Ok(Self { root: root.to_owned(), is_durable, made: HashSet::new() })
    }

    /// The place here for the file at `path`, with the last `depth` of its folders.
    pub fn place(&self, path: &Path, depth: usize) -> PathBuf {
        let names: Vec<&OsStr> =
            path.ancestors().take(depth + 1).flat_map(Path::file_name).collect();
        names.iter().rev().fold(self.root.clone(), |folder, name| folder.join(name))
    }

    /// Makes the folders for the [`place`](Self::place) of `input`. None of them shows its
    /// names to more people than the folder that those came from.
    pub fn prepare(&mut self, input: &Path, depth: usize) -> Result<()> {
        let entries: Vec<&Path> = input.ancestors().take(depth + 1).collect();
        for (level, entry) in entries.into_iter().rev().enumerate() {
            let (place, source) = (self.place(entry, level), folder_of(entry));
            let folder = folder_of(&place);
            // Only the root was chosen by the user. A link below it could lead anywhere.
            ensure!(
                level == 0 || !folder.is_symlink(),
                "{}: is in the way, and is a link",
                escape(folder)
            );
            self.make(folder, source)?;
            if self.made.contains(folder) {
                sys::limit_folder(folder, source)
                    .with_context(|| format!("{}: cannot set its permissions", escape(folder)))?;
            }
        }
        Ok(())
    }

    fn make(&mut self, folder: &Path, source: &Path) -> Result<()> {
        let is_missing = |path: &&Path| !path.as_os_str().is_empty() && !path.is_dir();
        let missing: Vec<&Path> = folder.ancestors().take_while(is_missing).collect();
        for folder in missing.into_iter().rev() {
            let name = || escape(folder);
            match sys::create_folder(folder, source) {
                Ok(()) => _ = self.made.insert(folder.to_owned()),
                // Another huff may be filling the same folder.
                Err(error) if error.kind() == ErrorKind::AlreadyExists && folder.is_dir() => {}
                Err(error) => return Err(error).context("cannot make this folder").context(name()),
            }
            if self.is_durable {
                sys::sync_folder(folder, folder_of(folder))
                    .context("cannot sync")
                    .context(name())?;
            }
        }
        Ok(())
    }
}
