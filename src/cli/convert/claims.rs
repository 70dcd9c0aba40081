//! Keeping the inputs and outputs of one run apart, even under `-f`.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use crate::message::escape;
use crate::sys::{self, Identity};

#[derive(Default)]
pub(super) struct Claims {
    /// The inputs that each output's name is meant for.
    names: HashMap<PathBuf, BTreeSet<PathBuf>>,
    inputs: HashMap<Identity, PathBuf>,
    /// The input of each file that was written. Two names may be one file, as where case is ignored.
    written: HashMap<Identity, PathBuf>,
}

impl Claims {
    /// Keeps every output away from `input`.
    pub fn protect(&mut self, input: &Path) {
        self.inputs.extend(sys::identity(input).map(|file| (file, input.to_owned())));
    }

    /// Notes a job before any is done. Returns false if it is known already.
    pub fn announce(&mut self, input: &Path, output: &Path) -> bool {
        self.names.entry(output.to_owned()).or_default().insert(input.to_owned())
    }

    /// Does `work`, unless it would read an output, or replace one or an input.
    pub fn guard<T>(
        &mut self,
        input: &Path,
        output: &Path,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let (name, output_name) = (escape(input), escape(output));
        if let Some(origin) = sys::identity(input).and_then(|file| self.written.get(&file)) {
            bail!("{name}: was just written from {}, so it is no input", escape(origin));
        }
        // Neither rival wins. Otherwise, a second try with -f and --rm would replace the winner.
        let rival = self.names.get(output).into_iter().flatten().find(|rival| *rival != input);
        let old = sys::identity(output);
        if let Some(rival) = rival.or(old.as_ref().and_then(|file| self.written.get(file))) {
            bail!("{name}: would share the output {output_name} with {}", escape(rival));
        }
        if let Some(other) = old.as_ref().and_then(|file| self.inputs.get(file)) {
            bail!("{name}: its output {output_name} would replace the input {}", escape(other));
        }
        let result = work();
        // Work can also fail after its output is in place.
        let new = sys::identity(output).filter(|new| result.is_ok() || Some(new) != old.as_ref());
        self.written.extend(new.map(|file| (file, input.to_owned())));
        result
    }
}
