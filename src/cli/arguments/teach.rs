//! The arguments of `huff codes` and `huff tree`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

#[derive(Args)]
pub struct Symbols {
    /// Count the bytes of this file; the default, or -, is stdin
    #[arg(group = "source")]
    pub file: Option<PathBuf>,
    /// Count the file's Unicode characters (UTF-8, or UTF-16 with a mark) instead of its bytes
    #[arg(long, conflicts_with = "weights")]
    pub chars: bool,
    /// Count the characters of this text
    #[arg(long, group = "source", value_name = "STRING", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Take symbols and weights from a list like 'a:5, b=0.35, "x,y":1/3', a table or a dictionary
    #[arg(long, group = "source", value_name = "LIST", allow_hyphen_values = true)]
    pub weights: Option<String>,
}

#[derive(Args)]
pub struct Codes {
    #[command(flatten)]
    pub symbols: Symbols,
    /// Say whether a code like 'a=00,b=01,c=1' is prefix-free
    #[arg(long, group = "source", value_name = "CODE", allow_hyphen_values = true, conflicts_with_all = ["steps", "chars"])]
    pub check: Option<String>,
    /// Show each merge, and the heap after it
    #[arg(long)]
    pub steps: bool,
    /// Print this message's bits in the tree code
    #[arg(long, value_name = "MESSAGE", allow_hyphen_values = true, conflicts_with = "decode")]
    pub encode: Option<OsString>,
    /// Print the message that these bits stand for
    #[arg(long, value_name = "BITS")]
    pub decode: Option<String>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Tree {
    #[command(flatten)]
    pub symbols: Symbols,
    /// The kind of picture
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// For the terminal
    Text,
    /// For Graphviz
    Dot,
    /// A picture that needs no other program
    Svg,
}
