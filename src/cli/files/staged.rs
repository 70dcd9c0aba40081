//! A private temporary file that takes the output's name once it is complete.

use std::fs::{self, File, Metadata};
use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempPath;

use super::Input;
use super::links::{self, folder_of};
use crate::sys::{self, Origin, SignalDelay};

/// The temporary file, of which there is one at a time; dropping it removes it. It is
/// made and renamed under this lock, so a signal finds it either here or not at all.
static TEMPORARY: Mutex<Option<TempPath>> = Mutex::new(None);

fn temporary() -> MutexGuard<'static, Option<TempPath>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

fn remove_on_signals() {
    static WATCH: Once = Once::new();
    WATCH.call_once(|| {
        sys::before_fatal_signals(|| {
            let mut guard = temporary();
            *guard = None;
            guard
        });
    });
}

/// A file this small is done in less time than it takes to start watching for signals.
const MAX_BRIEF_INPUT: u64 = 2 << 10;

const APPEARED: &str = "appeared or changed while huff was working, and is left as it is";

pub(super) struct Staged {
    target: PathBuf,
    /// The file that had the target's name at the start.
    old: Option<Metadata>,
    force: bool,
    _signal_delay: Option<SignalDelay>,
}

impl Staged {
    pub fn create(
        target: PathBuf,
        input: &Input,
        old: Option<Metadata>,
        force: bool,
    ) -> Result<(Self, File)> {
        let is_brief = input.expected_len().is_some_and(|len| len <= MAX_BRIEF_INPUT);
        let signal_delay = is_brief.then(sys::delay_fatal_signals);
        if !is_brief {
            remove_on_signals();
        }
        let mut guard = temporary();
        // The name is short, so that it fits however long the target's is. Opening the file
        // here keeps its made-up name out of the error.
        let mut builder = tempfile::Builder::new();
        let made = builder
            .prefix(".huff-")
            .suffix(".tmp")
            .make_in(folder_of(&target), sys::create_private);
        let (file, path) = made.context("cannot create a file in its folder")?.into_parts();
        *guard = Some(path);
        Ok((Self { target, old, force, _signal_delay: signal_delay }, file))
    }

    pub fn commit(self, file: File, input: &Input, is_durable: bool) -> Result<()> {
        let origin = Origin {
            file: &input.port.file,
            metadata: &input.metadata,
            is_named_file: input.is_named_file(),
        };
        let placeholder =
            self.old.as_ref().filter(|old| old.len() == 0).map(|old| (self.target.as_path(), old));
        sys::inherit_access(&file, origin, placeholder).context("cannot set its permissions")?;
        if input.is_named_file() {
            let modified = input.metadata.modified();
            sys::if_allowed(modified.and_then(|time| file.set_modified(time)))
                .context("cannot set its time")?;
        }
        if is_durable {
            file.sync_all().context("cannot write")?;
        }
        sys::close(file).context("cannot write")?;
        self.rename(input)?;
        if is_durable {
            sys::sync_folder(folder_of(&self.target)).context("cannot sync its folder")?;
        }
        Ok(())
    }

    fn rename(&self, input: &Input) -> Result<()> {
        let mut guard = temporary();
        let mut path = guard.take().expect("the temporary file exists until now");
        let now = || links::if_present(fs::symlink_metadata(&self.target));
        if now()?.is_none() {
            match path.persist_noclobber(&self.target) {
                Ok(()) => return Ok(()),
                Err(failure) if failure.error.kind() == ErrorKind::AlreadyExists && !self.force => {
                    bail!(APPEARED)
                }
                // Some file systems have only the plain rename.
                Err(failure) => path = failure.path,
            }
        }
        if let Some(now) = now()? {
            let is_still_empty = self.old.is_some() && now.len() == 0;
            let is_input = sys::is_same_file(&input.metadata, &now);
            ensure!(now.is_file() && !is_input && (self.force || is_still_empty), APPEARED);
        }
        path.persist(&self.target)
            .map_err(|failure| failure.error)
            .context("cannot rename the finished file")
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        *temporary() = None;
    }
}
