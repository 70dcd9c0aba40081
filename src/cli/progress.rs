//! The progress bar, and the summary after it.
//!
//! The bar is drawn here because indicatif needs the system's maths library, and loading
//! that adds a tenth to the time for a small file.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::files::Meter;
use crate::message::{self, Verbosity, size};

/// Work that ends sooner shows no bar.
const LONG: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

/// The bytes that have passed on both sides of the codec.
#[derive(Clone)]
pub struct Meters {
    pub original: Meter,
    pub compressed: Meter,
}

impl Meters {
    fn ratio(&self) -> String {
        message::percentage(self.compressed.get(), self.original.get())
    }
}

pub struct Progress {
    start: Instant,
    /// Dropping the sender stops the thread that draws the bar.
    drawer: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// Follows `input`, of `len` bytes if that is known. Draws only at a terminal.
    pub fn start(
        verbosity: Verbosity,
        input: Meter,
        len: Option<u64>,
        meters: Option<Meters>,
    ) -> Self {
        let start = Instant::now();
        if verbosity == Verbosity::Quiet || !io::stderr().is_terminal() {
            return Self { start, drawer: None };
        }
        let (stop, stopped) = channel();
        let draw = move || {
            while stopped.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                if start.elapsed() >= LONG {
                    message::show_status(&status(
                        input.get(),
                        len,
                        meters.as_ref(),
                        start.elapsed(),
                    ));
                }
            }
            message::show_status("");
        };
        Self { start, drawer: thread::Builder::new().spawn(draw).ok().map(|thread| (stop, thread)) }
    }

    /// Clears the bar, and returns how long the work took.
    pub fn finish(self) -> Duration {
        self.start.elapsed()
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.drawer.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

/// A line that fits the terminal. Without a length there is no bar and no time left.
fn status(done: u64, len: Option<u64>, meters: Option<&Meters>, time: Duration) -> String {
    let columns =
        terminal_size::terminal_size_of(io::stderr()).map_or(80, |(width, _)| width.0.into());
    let ratio = meters.map(|meters| format!("  size ~{}", meters.ratio())).unwrap_or_default();
    let mut line = format!("{:>10}  {:>10}/s{ratio}", size(done), rate(done, time));
    if let Some(len) = len.filter(|&len| (1..=len).contains(&done)) {
        let share = done as f64 / len as f64;
        let left = (time.as_secs_f64() * (1.0 / share - 1.0)) as u64;
        line += &format!("  {}:{:02} left", left / 60, left % 60);
        let cells = usize::saturating_sub(columns, line.len() + 10).min(40);
        line = format!(
            "[{:cells$}] {:3.0}% {line}",
            "=".repeat((share * cells as f64) as usize),
            100.0 * share
        );
    }
    line.truncate(columns.saturating_sub(1));
    line
}

fn rate(bytes: u64, time: Duration) -> String {
    size((bytes as f64 / time.as_secs_f64()) as u64)
}

/// Whether a success is worth a line. In the middle of a pipe, only long work is.
pub fn wants_summary(verbosity: Verbosity, is_in_pipe: bool, time: Duration) -> bool {
    match verbosity {
        Verbosity::Quiet => false,
        Verbosity::Normal => io::stderr().is_terminal() && (!is_in_pipe || time >= LONG),
        Verbosity::Verbose => true,
    }
}

/// One line: the names and sizes of input and output, the ratio if there is one, and the speed.
pub fn summarize(sides: [(&str, u64); 2], meters: Option<&Meters>, time: Duration) {
    let [(input, read), (output, written)] = sides.map(|(name, bytes)| (name, size(bytes)));
    let details = meters
        .map(|meters| format!(" ({}, {}/s)", meters.ratio(), rate(meters.original.get(), time)));
    let (seconds, details) = (time.as_secs_f64(), details.unwrap_or_default());
    message::say(format_args!(
        "{input} -> {output}: {read} -> {written} in {seconds:.2} s{details}"
    ));
}
