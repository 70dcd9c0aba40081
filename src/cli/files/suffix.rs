//! The end of a name that marks a file as compressed.

use std::fmt;
use std::path::{self, Path, PathBuf};
use std::str::FromStr;

use crate::{message, sys};

const OWN: &str = ".huff";

/// As in gzip, it is taken as typed, with or without a dot, and huff's own counts beside it.
#[derive(Clone, PartialEq)]
pub struct Suffix(String);

impl Suffix {
    pub fn add(&self, path: &Path) -> PathBuf {
        let mut name = path.as_os_str().to_owned();
        name.push(&self.0);
        name.into()
    }

    /// The path without the longer suffix that it has, if some of its name is left.
    pub fn strip(&self, path: &Path) -> Option<PathBuf> {
        let name = path.file_name()?;
        let stems = [&self.0, OWN].into_iter().filter_map(|suffix| sys::strip_suffix(name, suffix));
        let stem = stems.min_by_key(|stem| stem.len()).filter(|stem| !stem.is_empty())?;
        Some(path.with_file_name(stem))
    }

    pub fn is_on(&self, path: &Path) -> bool {
        self.strip(path).is_some()
    }
}

impl Default for Suffix {
    fn default() -> Self {
        Self(OWN.to_owned())
    }
}

impl FromStr for Suffix {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "" => Err("an output needs another name than its input"),
            _ if text.contains(path::is_separator) => {
                Err("a suffix cannot name a folder; use --output-dir")
            }
            _ => Ok(Self(text.to_owned())),
        }
    }
}

/// Shows all that count.
impl fmt::Display for Suffix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.as_str() {
            OWN => f.write_str(OWN),
            given => write!(f, "{} or {OWN}", message::escape(given)),
        }
    }
}
