//! What the command says, and how it ends.

use std::ffi::OsStr;
use std::fmt::{self, Display, Write as _};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use indicatif::ProgressBar;

use crate::files::Port;
use crate::sys;

/// How a command ended, once it has said all there is to say.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Success,
    Failure,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verbosity {
    Quiet,
    /// Silent in a script, and informative at a terminal.
    Normal,
    Verbose,
}

/// A mistake on the command line, for exit status 2.
#[derive(Debug)]
pub struct Usage(String);

impl Usage {
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

impl Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// Whether a character shows as itself, and cannot steer a terminal.
pub fn is_printable(character: char) -> bool {
    // Rust escapes a combining mark at the start of a string, but not after a letter.
    matches!(character, '"' | '\'' | '\\')
        || String::from_iter(['a', character]).escape_debug().count() == 2
}

/// A name with its control characters and invalid bytes spelled out.
pub fn escape(name: impl AsRef<OsStr>) -> String {
    let mut shown = String::new();
    for chunk in name.as_ref().as_encoded_bytes().utf8_chunks() {
        for character in chunk.valid().chars() {
            let _ = match character {
                _ if is_printable(character) => shown.write_char(character),
                '\0'..='\x7F' => write!(shown, "{}", (character as u8).escape_ascii()),
                _ => write!(shown, "{}", character.escape_unicode()),
            };
        }
        let _ = write!(shown, "{}", chunk.invalid().escape_ascii());
    }
    shown
}

/// A compressed size as a share of the original's.
pub fn percentage(compressed: u64, original: u64) -> String {
    match original {
        0 => "-".to_owned(),
        _ => format!("{:.2}%", 100.0 * compressed as f64 / original as f64),
    }
}

/// A number of bytes for people to read.
pub fn size(bytes: u64) -> String {
    match bytes.checked_ilog2().unwrap_or(0) / 10 {
        0 => format!("{bytes} B"),
        power => format!(
            "{:.1} {}iB",
            bytes as f64 / (1u64 << (10 * power)) as f64,
            char::from(b" KMGTPE"[power as usize])
        ),
    }
}

/// The progress bar, while one is showing.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Has later messages appear above `bar`.
pub fn show_above(bar: Option<ProgressBar>) {
    *BAR.lock().unwrap_or_else(PoisonError::into_inner) = bar;
}

/// Writes a line to stderr. If that fails, there is nowhere left to say so.
pub fn say(line: impl Display) {
    let line = format!("{line}\n");
    let write = || match sys::stderr() {
        Ok(file) => Port::new(file).write_all(line.as_bytes()),
        // The message may be that there are no descriptors left.
        Err(_) => io::stderr().write_all(line.as_bytes()),
    };
    let _ = match &*BAR.lock().unwrap_or_else(PoisonError::into_inner) {
        Some(bar) => bar.suspend(write),
        None => write(),
    };
}

pub fn report(error: &anyhow::Error) {
    // A reader that has had enough, such as `head`, is no cause for complaint.
    if error.downcast_ref().is_some_and(|error: &io::Error| error.kind() == ErrorKind::BrokenPipe) {
        sys::die_of_closed_pipe();
    }
    say(format_args!("huff: {error:#}"));
}

/// Does `work` for each item, reports its error, and goes on.
pub fn for_each<T>(
    items: impl IntoIterator<Item = T>,
    mut work: impl FnMut(T) -> Result<Outcome>,
) -> Outcome {
    let mut outcome = Outcome::Success;
    for item in items {
        if !work(item).inspect_err(report).is_ok_and(|outcome| outcome == Outcome::Success) {
            outcome = Outcome::Failure;
        }
    }
    outcome
}

/// Writes a report to stdout, and checks that it arrived.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Outcome> {
    let mut out = BufWriter::new(Port::new(sys::stdout().context("stdout")?));
    write(&mut out).and_then(|()| out.flush()).context("stdout: cannot write")?;
    Ok(Outcome::Success)
}

pub fn print_json(value: &serde_json::Value) -> Result<Outcome> {
    print(|out| writeln!(out, "{value:#}"))
}
