//! The command line, and its help.

mod naming;
mod range;
mod teach;
mod words;

use std::ops::Range;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use huff::Level;
use naming::Naming;
use range::parse_range;
pub use teach::{Codes, Format, Symbols, Tree};
pub use words::{check_first_word, has_command};

use crate::message::Verbosity;

/// A fast compressor for any file, built on Huffman codes
#[derive(Parser)]
#[command(name = "huff", max_term_width = 100, args_override_self = true)]
#[command(override_usage = "huff [OPTIONS] [FILE]...\n       huff COMMAND [OPTIONS] [ARGUMENTS]")]
#[command(
    help_template = "{about-with-newline}\n{usage-heading} {usage}{after-help}\n\n{all-args}"
)]
#[command(after_help = "Examples:
  huff data.bin                           write data.bin.huff
  huff -d other.bin.huff                  write other.bin
  huff -dc app.log.huff | less            write to stdout
  tar -I huff -cf data.tar.huff data/     compress a folder
  huff -r --output-dir packed data        write packed/data/*.huff
  huff codes --text abracadabra --steps   watch a code being built

With no command, huff takes gzip's options, but keeps its inputs. With no file, it is a filter.
Exit status: 0 success, 1 failure, 2 usage.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub bare: Bare,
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
  huff compress --base old.bin new.bin    store only what changed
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
    /// Save every block of a damaged file that still verifies, with zeros for the rest
    #[command(after_help = "Examples:
  huff recover disk.img.huff disk.img
  huff recover --json disk.img.huff disk.img > lost.json")]
    Recover(Recover),
    /// Show a file's sizes and how its blocks are coded, without decoding it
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

#[derive(Args)]
pub struct Bare {
    /// The inputs; - is stdin
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Decompress
    #[arg(short, long, alias = "uncompress", overrides_with = "compress")]
    pub decompress: bool,
    /// Compress, which is the default
    #[arg(short = 'z', long, overrides_with = "decompress")]
    compress: bool,
    /// Write to stdout
    #[arg(short = 'c', long, alias = "to-stdout")]
    pub stdout: bool,
    /// Replace outputs; allow terminals; with -dc, pass other files through
    #[arg(short, long)]
    pub force: bool,
    /// Walk folders for their regular files, following no links
    #[arg(short, long)]
    pub recursive: bool,
    /// Check the files, as `huff test` does
    #[arg(short, long, overrides_with = "list", conflicts_with = "output_dir")]
    pub test: bool,
    /// List the files' sizes
    #[arg(short, long, overrides_with = "test", conflicts_with = "output_dir")]
    pub list: bool,
    /// Accepted for gzip's sake: huff never stores a name or a time
    #[arg(short, long, hide = true)]
    no_name: bool,
    #[command(flatten)]
    pub naming: Naming,
    #[command(flatten)]
    pub removal: Removal,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub base: Base,
    #[command(flatten)]
    pub holes: Holes,
}

#[derive(Args, Clone, Copy)]
pub struct Removal {
    /// Remove each input once its output is safely on disk
    #[arg(long, overrides_with = "keep")]
    pub rm: bool,
    /// Keep the inputs, which is the default
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
}

/// The last of these that is given counts.
const LEVELS: [&str; 4] = ["huffman", "fast", "usual", "best"];

#[derive(Args, Clone, Copy)]
pub struct Effort {
    /// Only Huffman-code the bytes, with no search: the textbook compressor, and the fastest
    #[arg(short = 'H', long, overrides_with_all = LEVELS)]
    huffman: bool,
    /// Search less, for repeats and in arrays of numbers, and not for tables in text
    #[arg(short = '1', long, short_alias = '2', overrides_with_all = LEVELS)]
    fast: bool,
    /// The default level; also -3 to -7
    #[arg(short = '6', short_aliases = ['3', '4', '5', '7'], overrides_with_all = LEVELS, hide = true)]
    usual: bool,
    /// Search much harder: slow to compress, and never larger than the default
    #[arg(short = '9', long, short_alias = '8', overrides_with_all = LEVELS)]
    best: bool,
    /// Emit pending input within MS milliseconds, for live streams
    #[arg(long, value_name = "MS")]
    pub flush: Option<u32>,
    /// Cut where the content says, so that rsync finds the unchanged parts; a little larger
    #[arg(long, conflicts_with_all = ["flush", "path"])]
    pub rsyncable: bool,
}

impl Effort {
    pub fn level(self) -> Level {
        match (self.huffman, self.fast, self.best) {
            (true, ..) => Level::HuffmanOnly,
            (_, true, _) => Level::Fast,
            (.., true) => Level::Best,
            _ => Level::Default,
        }
    }
}

#[derive(Args)]
pub struct Base {
    /// Work against this earlier version; the compressed file is useless without it
    #[arg(long = "base", value_name = "FILE")]
    pub path: Option<PathBuf>,
}

#[derive(Args, Clone, Copy)]
pub struct Holes {
    /// Write all zeros, instead of leaving holes in a decompressed file
    #[arg(long)]
    pub no_sparse: bool,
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
    #[command(flatten)]
    pub naming: Naming,
    #[command(flatten)]
    pub removal: Removal,
    #[command(flatten)]
    pub base: Base,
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
    #[command(flatten)]
    pub holes: Holes,
}

#[derive(Args)]
pub struct Recover {
    /// The damaged file, which is not changed
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Where the original goes; - is stdout
    #[arg(value_name = "OUT")]
    pub output: PathBuf,
    /// Print what is lost as JSON
    #[arg(long)]
    pub json: bool,
    /// Replace an OUT that has content; allow block devices
    #[arg(short, long)]
    pub force: bool,
    #[command(flatten)]
    pub base: Base,
    #[command(flatten)]
    pub holes: Holes,
}

#[derive(Args)]
pub struct Test {
    /// The files to check; - is stdin
    #[arg(value_name = "FILE", default_value = "-")]
    pub files: Vec<PathBuf>,
    /// Read compressed data from a terminal
    #[arg(short, long)]
    pub force: bool,
    #[command(flatten)]
    pub base: Base,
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
