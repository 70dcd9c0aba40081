//! Opening, writing and removing files so that nothing is lost.

mod base;
mod holes;
mod input;
mod links;
mod output;
mod output_dir;
mod port;
mod staged;
mod suffix;
mod temporary;
mod walk;

use std::path::{Path, PathBuf};

pub use base::Base;
pub use holes::Holes;
pub use input::Input;
pub use output::{AlreadyExists, Output, Overwrite};
pub use output_dir::OutputDir;
pub use port::{Meter, Port};
pub use suffix::Suffix;
pub use walk::{Found, walk};

use crate::message;

/// Where data comes from or goes to.
#[derive(Clone, PartialEq)]
pub enum Place {
    /// Stdin or stdout.
    Standard,
    Path(PathBuf),
}

impl Place {
    pub fn new(argument: &Path) -> Self {
        if argument.as_os_str() == "-" { Self::Standard } else { Self::Path(argument.to_owned()) }
    }

    /// What messages call it.
    fn name(&self, if_standard: &str) -> String {
        match self {
            Self::Standard => if_standard.to_owned(),
            Self::Path(path) if path.as_os_str().is_empty() => "''".to_owned(),
            Self::Path(path) => message::escape(path),
        }
    }
}
