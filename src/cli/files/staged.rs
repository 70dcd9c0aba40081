//! An output that takes its name only once it is complete.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::links::{self, folder_of};
use super::temporary::Temporary;
use super::{Input, Overwrite};
use crate::sys::{self, Origin};

const APPEARED: &str = "appeared or changed while huff was working, and is left as it is";

pub(super) struct Staged {
    temporary: Temporary,
    target: PathBuf,
    /// The file that had the target's name at the start.
    old: Option<Metadata>,
    overwrite: Overwrite,
}

impl Staged {
    /// Fails now, before the work, if the rename is bound to fail after it.
    pub fn create(
        target: PathBuf,
        old: Option<Metadata>,
        overwrite: Overwrite,
    ) -> Result<(Self, File)> {
        // `Path` overlooks a closing `/` or `/.`, which the system does not.
        let ends_in = |name: &std::ffi::OsStr| {
            target.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes())
        };
        ensure!(target.file_name().is_some_and(ends_in), "is not a name that a file can have");
        let folder = folder_of(&target);
        if let Some(why) = old.as_ref().and_then(|old| sys::why_irreplaceable(&target, old, folder))
        {
            bail!("{why}, so it cannot be replaced; to write into it, use -c and `>`");
        }
        if overwrite == Overwrite::KeepingOld {
            unused_name(&target).context(CANNOT_KEEP)?;
        }
        let (temporary, file) =
            Temporary::create(folder).context("cannot create a file in its folder")?;
        Ok((Self { temporary, target, old, overwrite }, file))
    }

    /// Tells `kept` where the old content is, if that is kept.
    pub fn commit(
        mut self,
        file: File,
        input: &Input,
        is_durable: bool,
        kept: impl FnOnce(&Path),
    ) -> Result<()> {
        let origin = Origin {
            file: input.port.file(),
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
        let synced = is_durable.then(|| file.sync_all().and_then(|()| file.try_clone()));
        let synced = synced.transpose().context("cannot write")?;
        sys::close(file).context("cannot write")?;
        self.rename(input, kept)?;
        if let Some(file) = synced {
            sys::sync_name(&file, folder_of(&self.target)).context("cannot sync its folder")?;
        }
        Ok(())
    }

    fn rename(&mut self, input: &Input, kept: impl FnOnce(&Path)) -> Result<()> {
        let target = &self.target;
        if self.old.is_none()
            && self.temporary.persist(|path| sys::rename_new(path, target)).is_ok()
        {
            return Ok(());
        }
        // Either a file is in the way, or this file system has only the plain rename.
        if let Some(now) = links::if_present(fs::symlink_metadata(target))? {
            let is_still_empty = self.old.is_some() && now.len() == 0;
            let is_allowed = self.overwrite != Overwrite::OnlyEmpty || is_still_empty;
            ensure!(now.is_file() && !input.is(&now) && is_allowed, APPEARED);
            if self.overwrite == Overwrite::KeepingOld {
                kept(&keep(target).context(CANNOT_KEEP)?);
            }
        }
        let renamed = self.temporary.persist(|path| fs::rename(path, target));
        renamed.context(
            "cannot rename the finished file (where files cannot be renamed, use -c and `>`)",
        )
    }
}

const CANNOT_KEEP: &str = "may be another input, and cannot be kept under another name";

/// The first of `PATH.old`, `PATH.old2` and so on that nothing has.
fn unused_name(path: &Path) -> io::Result<PathBuf> {
    for number in 1u32.. {
        let mut name = path.as_os_str().to_owned();
        name.push(if number == 1 { ".old".to_owned() } else { format!(".old{number}") });
        if links::if_present(fs::symlink_metadata(&name))?.is_none() {
            return Ok(name.into());
        }
    }
    Err(ErrorKind::AlreadyExists.into())
}

/// Gives a file another name. Where there are links, it keeps its own until that is taken over.
fn keep(path: &Path) -> io::Result<PathBuf> {
    let name = unused_name(path)?;
    match fs::hard_link(path, &name) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => fs::rename(path, &name)?,
        linked => linked?,
    }
    Ok(name)
}
