//! The file named by `--base`, which is only ever read.

use std::fs::Metadata;

use anyhow::{Context, Result, ensure};
use huff::ReadAt;

use super::{Input, Place, Port};
use crate::{arguments, sys};

const NO_POSITIONS: &str = "a base must be a file that can be read at any position, not a pipe";

pub struct Base(Input);

impl Base {
    pub fn open(argument: &arguments::Base) -> Result<Option<Self>> {
        let Some(path) = &argument.path else { return Ok(None) };
        let place = Place::new(path);
        let name = || format!("--base {}", place.name("-"));
        // Opening a FIFO would wait for its writer.
        if let Some(file) = path.metadata().ok().filter(|_| place != Place::Standard) {
            ensure!(!sys::is_pipe(file.file_type()), "{}: {NO_POSITIONS}", name());
            ensure!(!file.is_dir(), "{}: is a directory, and a base must be a file", name());
        }
        let input = Input::open(&place).context("--base")?;
        input.port.read_at(&mut [0], 0).context(NO_POSITIONS).with_context(name)?;
        Ok(Some(Self(input)))
    }

    /// Gives `input` the base, if there is one.
    pub fn apply(base: Option<&Self>, input: huff::Input<'static>) -> huff::Input<'static> {
        match base {
            Some(base) => input.base(base.port()),
            None => input,
        }
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn port(&self) -> Port {
        self.0.port.clone()
    }

    pub(super) fn is(&self, other: &Metadata) -> bool {
        self.0.is(other)
    }

    pub fn is_input(&self, input: &Input) -> bool {
        self.is(&input.metadata)
    }

    /// What was compressed against bytes that are gone could never be restored.
    pub fn check_unchanged(&self) -> Result<()> {
        self.0.check_unchanged().with_context(|| format!("--base {}", self.name()))
    }
}
