//! The command line, and its help.

use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::message::Verbosity;

/// A Huffman compressor that runs as fast as copying the file
///
/// With no command, huff is a silent filter from stdin to stdout.
#[derive(Parser)]
#[command(name = "huff", max_term_width = 100, args_override_self = true)]
#[command(after_help = "Examples:
  huff compress model.safetensors         write model.safetensors.huff
  huff decompress other.bin.huff          write other.bin
  tar -I huff -cf data.tar.huff data/     compress a folder
  producer | huff | huff -d | consumer    work in a pipe
  huff codes --text abracadabra --steps   watch a code being built

Exit status: 0 success, 1 failure, 2 usage.
HUFF_KERNEL=portable|avx2|avx512|neon forces a kernel; --version names the one in use.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub filter: Filter,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Compress IN to OUT, or to IN.huff
    #[command(after_help = "Examples:
  huff compress data.bin                  write data.bin.huff
  huff compress --best data.bin out.huff  search harder, and name the output
  huff compress --each --rm *.wav         replace many files
  tail -f app.log | huff compress --flush 200 | huff decompress")]
    Compress(Compress),
    /// Decompress IN to OUT, or IN.huff to IN
    #[command(after_help = "Examples:
  huff decompress data.bin.huff           write data.bin
  huff decompress -c app.log.huff | less  write to stdout
  huff decompress --range 1G:4K data.bin.huff part.bin")]
    Decompress(Decompress),
    /// Decode and check files without writing, and name each damaged block
    #[command(after_help = "Examples:
  huff test backup.huff && echo intact
  huff test -v *.huff")]
    Test(Test),
    /// Show a file's sizes, blocks and transforms, from its headers alone
    #[command(after_help = "Examples:
  huff info data.bin.huff
  huff info -v data.bin.huff              add a row for each block
  huff info --json data.bin.huff")]
    Info(Info),
    /// Show the Huffman code for a file, a text or a list of weights
    #[command(after_help = "Examples:
  huff codes book.txt
  huff codes --weights 'a:5,b:9,c:12,d:13,e:16,f:45' --steps
  huff codes --text abracadabra --encode cab
  huff codes --check 'a=00,b=01,c=0,d=1' --decode 0001")]
    Codes(Codes),
    /// Draw the Huffman tree for a file, a text or a list of weights
    #[command(after_help = "Examples:
  huff tree --text abracadabra
  huff tree --weights 'a:5,b:9,c:12,d:13,e:16,f:45' --format svg > tree.svg
  huff tree book.txt --format dot | dot -Tpng > tree.png")]
    Tree(Tree),
    /// Print a shell's completion script
    #[command(after_help = "Examples:
  huff completions bash > huff.bash && source huff.bash
  huff completions fish > huff.fish")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Examples:
  huff man | man -l -
  huff man > huff.1")]
    Man,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Use up to N threads; 0 is one per core, up to 8 (32 with --best)
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0, global = true)]
    pub threads: usize,
    /// Print only errors, even at a terminal
    #[arg(short, long, global = true, overrides_with = "verbose")]
    quiet: bool,
    /// Print a summary, even in a script
    #[arg(short, long, global = true, overrides_with = "quiet")]
    verbose: bool,
}

impl Common {
    pub fn verbosity(&self) -> Verbosity {
        match (self.quiet, self.verbose) {
            (true, _) => Verbosity::Quiet,
            (_, true) => Verbosity::Verbose,
            _ => Verbosity::Normal,
        }
    }
}

#[derive(Args, Default, PartialEq)]
pub struct Filter {
    /// Decompress instead
    #[arg(short, long)]
    pub decompress: bool,
    /// Write compressed data to a terminal, or read it from one
    #[arg(short, long)]
    pub force: bool,
    /// Write to stdout, as a filter does anyway
    #[arg(short = 'c', long)]
    stdout: bool,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args, Clone, Copy, Default, PartialEq)]
pub struct Effort {
    /// Search harder: up to 10 times slower, and never larger
    #[arg(long)]
    pub best: bool,
    /// Emit pending input within MS milliseconds, for live streams
    #[arg(long, value_name = "MS")]
    pub flush: Option<u32>,
}

#[derive(Args)]
pub struct Paths {
    /// IN and OUT, or with --each any number of inputs; - is stdin or stdout
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Write to stdout
    #[arg(short = 'c', long)]
    pub stdout: bool,
    /// Take every PATH as an input, and go on past failures
    #[arg(long, requires = "paths")]
    pub each: bool,
    /// Replace an OUT that has content; allow terminals and block devices
    #[arg(short, long)]
    pub force: bool,
    /// Remove IN once OUT is safely on disk
    #[arg(long)]
    pub rm: bool,
}

#[derive(Args)]
#[command(
    override_usage = "huff compress [OPTIONS] [IN [OUT]]\n       huff compress [OPTIONS] --each FILE..."
)]
pub struct Compress {
    #[command(flatten)]
    pub paths: Paths,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
#[command(
    override_usage = "huff decompress [OPTIONS] [IN [OUT]]\n       huff decompress [OPTIONS] --each FILE..."
)]
pub struct Decompress {
    #[command(flatten)]
    pub paths: Paths,
    /// Only these original bytes; START: runs to the end; K, M, G and T are powers of 1024
    #[arg(long, value_name = "START:LENGTH", value_parser = parse_range, conflicts_with = "rm")]
    pub range: Option<Range<u64>>,
}

#[derive(Args)]
pub struct Test {
    /// The files to check; - is stdin
    #[arg(value_name = "FILE", default_value = "-")]
    pub files: Vec<PathBuf>,
    /// Read compressed data from a terminal
    #[arg(short, long)]
    pub force: bool,
}

#[derive(Args)]
pub struct Info {
    /// The file to describe; - is stdin
    #[arg(default_value = "-")]
    pub file: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Read compressed data from a terminal
    #[arg(short, long)]
    pub force: bool,
}

#[derive(Args)]
pub struct Symbols {
    /// Count the bytes of this file; the default, or -, is stdin
    #[arg(group = "source")]
    pub file: Option<PathBuf>,
    /// Count the file's Unicode characters (UTF-8) instead of its bytes
    #[arg(long, conflicts_with = "weights")]
    pub chars: bool,
    /// Count the characters of this text
    #[arg(long, group = "source", value_name = "STRING", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Take symbols and weights from a list like 'a:5, b=0.35, "x,y":2'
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

fn parse_range(text: &str) -> Result<Range<u64>, String> {
    let (start, length) =
        text.split_once(':').ok_or("expected START:LENGTH or START:, as in 1G:4K")?;
    let start = parse_size(start)?;
    let length = if length.is_empty() { u64::MAX } else { parse_size(length)? };
    Ok(start..start.saturating_add(length))
}

fn parse_size(text: &str) -> Result<u64, String> {
    let (digits, suffix) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let power = ["", "K", "M", "G", "T"].iter().position(|unit| suffix.eq_ignore_ascii_case(unit));
    let power = power.filter(|_| !digits.is_empty());
    let power = power
        .ok_or_else(|| format!("'{text}' is not a whole number with an optional K, M, G or T"))?;
    let size = digits.parse::<u64>().ok().and_then(|number| number.checked_mul(1 << (10 * power)));
    size.ok_or_else(|| format!("'{text}' is too large"))
}
