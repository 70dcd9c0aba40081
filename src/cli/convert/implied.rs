//! Where each input goes when no output is named.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use super::claims::Claims;
use super::{Action, Task};
use crate::files::{Found, Input, OutputDir, Place, Suffix};
use crate::message::{self, Outcome, Usage};

pub struct Implied<'a> {
    task: &'a Task,
    to_stdout: bool,
    folder: Option<OutputDir>,
    /// Whether an output may be a link or a device. Under `-r` or in another folder nobody chose
    /// its name, so one there is no request to write to it.
    writes_through: bool,
    claims: Claims,
}

impl<'a> Implied<'a> {
    pub fn new(
        task: &'a Task,
        to_stdout: bool,
        folder: Option<&Path>,
        is_walk: bool,
    ) -> Result<Self> {
        let folder = folder.map(|root| OutputDir::new(root, task.remove_input)).transpose()?;
        let writes_through = !is_walk && folder.is_none();
        Ok(Self { task, to_stdout, folder, writes_through, claims: Claims::default() })
    }

    /// Goes on past failures. It leaves out the paths that it `skips`.
    pub fn run_each(
        mut self,
        inputs: impl Iterator<Item = Result<Found>>,
        skips: impl Fn(&Path) -> bool,
    ) -> Outcome {
        if !self.can_clash() {
            let inputs =
                inputs.filter(|input| !path_of(input).is_some_and(|(path, _)| skips(path)));
            return message::for_each(inputs, |input| self.run(&input?));
        }
        // All are found before any output exists, so no walk can come upon one.
        let mut inputs: Vec<_> = inputs.collect();
        inputs.retain(|input| {
            let Some((path, depth)) = path_of(input) else { return true };
            let is_skipped = skips(path);
            // Beside its input, a skipped file is an earlier output, which -f is meant to replace.
            if !is_skipped || self.folder.is_some() {
                self.claims.protect(path);
            }
            !is_skipped
                && self.output(path, depth).is_none_or(|output| self.claims.announce(path, &output))
        });
        message::for_each(inputs, |input| self.run(&input?))
    }

    pub fn run(&mut self, Found { place, depth }: &Found) -> Result<Outcome> {
        let input = match place {
            Place::Path(path) if !self.to_stdout => path,
            _ if self.folder.is_none() => return self.task.run(place, &Place::Standard),
            _ => return Err(Usage::new("stdin has no name to go by in --output-dir").into()),
        };
        let output = self.output(input, *depth).ok_or_else(|| unknown(input, &self.task.suffix))?;
        let can_clash = self.can_clash();
        let mut work = || {
            // An input that is bound to fail gets no folders.
            if let Some(folder) = self.folder.as_mut().filter(|_| input.exists() && !input.is_dir())
            {
                folder.prepare(input, *depth)?;
            }
            let is_odd = || output.symlink_metadata().is_ok_and(|metadata| !metadata.is_file());
            ensure!(
                self.writes_through || input.is_dir() || !is_odd(),
                "{}: is in the way, and is not a regular file",
                message::escape(&output)
            );
            self.task.run(place, &Place::Path(output.clone()))
        };
        if can_clash { self.claims.guard(input, &output, work) } else { work() }
    }

    /// Beside their inputs and with one suffix, different inputs have different outputs. There,
    /// scripts may also rely on `-f` to replace a later input.
    fn can_clash(&self) -> bool {
        !self.to_stdout && (self.folder.is_some() || self.task.suffix != Suffix::default())
    }

    /// None if there is no suffix to take off.
    fn output(&self, input: &Path, depth: usize) -> Option<PathBuf> {
        let moved = self.folder.as_ref().map(|folder| folder.place(input, depth));
        let path = moved.as_deref().unwrap_or(input);
        match self.task.action {
            Action::Compress { .. } => Some(self.task.suffix.add(path)),
            _ => self.task.suffix.strip(path),
        }
    }
}

fn path_of(input: &Result<Found>) -> Option<(&Path, usize)> {
    match input {
        Ok(Found { place: Place::Path(path), depth }) => Some((path, *depth)),
        _ => None,
    }
}

fn unknown(input: &Path, suffix: &Suffix) -> anyhow::Error {
    // That the file is missing, or another compressor's, says more than its suffix does.
    if input.is_file() || input.is_dir() || !input.exists() {
        let input = match Input::open(&Place::Path(input.to_owned())) {
            Ok(input) => input,
            Err(error) => return error,
        };
        if let Some(Err(error @ huff::Error::NotHuff { looks_like: Some(_), .. })) =
            huff::Blocks::new(input.port).next()
        {
            return anyhow!("{}: {error}", input.name);
        }
    }
    anyhow!(Usage::new(format!(
        "{}: unknown suffix, not {suffix}; name it with -S, give OUT to `huff decompress`, or use -c",
        message::escape(input)
    )))
}
