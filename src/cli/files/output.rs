//! The output: what may be written, and whether in place or beside it.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::links::{self, Target};
use super::staged::Staged;
use super::{Base, Input, Place, Port};
use crate::sys;

const SAME_FILE: &str = "the input and the output are the same file";
const IS_BASE: &str = "is the base, which cannot be the output";

/// An output that has content, and may not be replaced.
#[derive(Debug)]
pub struct AlreadyExists;

impl fmt::Display for AlreadyExists {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("already exists; use -f to replace it")
    }
}

/// Which file an output may take the place of.
#[derive(Clone, Copy, PartialEq)]
pub enum Overwrite {
    OnlyEmpty,
    /// Any, but it stays under another name.
    KeepingOld,
    Anything,
}

pub struct Output {
    pub name: String,
    /// None if the output is written in place.
    staged: Option<Staged>,
    pub is_terminal: bool,
}

impl Output {
    /// Refuses two paths to one file before either is opened: opening a FIFO could block.
    pub fn check_distinct(from: &Place, to: &Place) -> Result<()> {
        if let (Place::Path(input), Place::Path(output)) = (from, to) {
            ensure!(!sys::is_same_path(input, output), "{}: {SAME_FILE}", to.name(""));
        }
        Ok(())
    }

    pub fn create(
        place: &Place,
        input: &Input,
        base: Option<&Base>,
        overwrite: Overwrite,
    ) -> Result<(Self, Port)> {
        let is_base = |file: io::Result<fs::Metadata>| {
            base.zip(file.ok()).is_some_and(|(base, file)| base.is(&file))
        };
        let name = place.name("stdout");
        let create = || -> Result<(Self, Port)> {
            let (file, staged) = match place {
                Place::Standard => (sys::stdout()?, None),
                Place::Path(path) if is_base(fs::metadata(path)) => bail!(IS_BASE),
                Place::Path(path) => open_path(path, input, overwrite)?,
            };
            ensure!(!file.metadata().is_ok_and(|own| input.is(&own)), SAME_FILE);
            ensure!(!is_base(file.metadata()), IS_BASE);
            Ok((
                Self { name: name.clone(), staged, is_terminal: file.is_terminal() },
                Port::new(file),
            ))
        };
        create().with_context(|| name.clone())
    }

    /// Whether this is a regular file with a name, which can stand in for the input.
    pub fn is_named_file(&self) -> bool {
        self.staged.is_some()
    }

    /// Closes the output and gives it its name. If `is_durable`, both survive a power cut.
    /// `kept` is told where old content has gone.
    pub fn finish(
        self,
        port: Port,
        input: &Input,
        is_durable: bool,
        kept: impl FnOnce(&Path),
    ) -> Result<()> {
        let file = port.into_file();
        let finished = match self.staged {
            Some(staged) => staged.commit(file, input, is_durable, kept),
            None => finish_in_place(file).context("cannot write"),
        };
        finished.context(self.name)
    }
}

fn open_path(path: &Path, input: &Input, overwrite: Overwrite) -> Result<(File, Option<Staged>)> {
    let target = match links::resolve(path)? {
        Target::Descriptor(number) => return Ok((sys::duplicate(number)?, None)),
        Target::Path(target) => target,
    };
    // The system follows the links here, so its rules on which may be followed hold.
    let existing = links::if_present(fs::metadata(path))?;
    let force = overwrite != Overwrite::OnlyEmpty;
    match &existing {
        Some(old) if input.is(old) => bail!(SAME_FILE),
        Some(old) if old.is_dir() => bail!("is a directory; give the output's own name"),
        Some(old) if sys::is_block_device(old.file_type()) && !force => {
            bail!("is a block device; use -f to overwrite it")
        }
        Some(old) if !old.is_file() => return Ok((File::options().write(true).open(path)?, None)),
        Some(old) if old.len() > 0 && !force => bail!(AlreadyExists),
        // A link under /proc can lead to a file that has no name, or none that is seen from here.
        Some(_) if !sys::is_same_path(path, &target) => {
            bail!("leads to a file that cannot be replaced by name; use -c")
        }
        _ => {}
    }
    let (staged, file) = Staged::create(target, existing, overwrite)?;
    Ok((file, Some(staged)))
}

fn finish_in_place(file: File) -> io::Result<()> {
    // A block device reports a failed write only when it is synced.
    if sys::is_block_device(file.metadata()?.file_type()) {
        file.sync_all()?;
    }
    sys::close(file)
}
