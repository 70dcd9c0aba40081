//! The options that name outputs after their inputs.

use std::path::PathBuf;

use clap::Args;

use crate::files::Suffix;

#[derive(Args)]
pub struct Naming {
    /// End compressed names in SUF, dot and all, instead of .huff; both count as compressed
    #[arg(short = 'S', long, value_name = "SUF", allow_hyphen_values = true)]
    suffix: Option<Suffix>,
    /// Put the outputs in DIR, which is made if need be
    #[arg(long, value_name = "DIR", conflicts_with = "stdout")]
    pub output_dir: Option<PathBuf>,
}

impl Naming {
    pub fn suffix(&self) -> Suffix {
        self.suffix.clone().unwrap_or_default()
    }
}
