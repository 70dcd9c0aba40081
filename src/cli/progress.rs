//! The progress bar, and the summary after it.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::{BinaryBytes, ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::files::Meter;
use crate::message::{self, Verbosity};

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
    /// Hidden until the work has proved to be long.
    bar: Option<ProgressBar>,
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
        let bar =
            (verbosity != Verbosity::Quiet && io::stderr().is_terminal()).then(|| hidden_bar(len));
        let drawer = bar.clone().and_then(|bar| {
            let (stop, stopped) = channel();
            let draw = move || {
                while stopped.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                    if bar.is_hidden() && start.elapsed() >= LONG {
                        bar.set_draw_target(ProgressDrawTarget::stderr());
                    }
                    bar.set_position(input.get());
                    bar.set_message(meters.as_ref().map(Meters::ratio).unwrap_or_default());
                }
                bar.finish_and_clear();
            };
            Some((stop, thread::Builder::new().spawn(draw).ok()?))
        });
        Self { start, bar, drawer }
    }

    /// The bar, to be suspended while something else is printed.
    pub fn bar(&self) -> ProgressBar {
        self.bar.clone().unwrap_or_else(ProgressBar::hidden)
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

fn hidden_bar(len: Option<u64>) -> ProgressBar {
    let template = match len {
        Some(_) => "{wide_bar} {bytes}/{total_bytes}  {binary_bytes_per_sec}  {msg}  {eta} left",
        None => "{spinner} {bytes}  {binary_bytes_per_sec}  {msg}",
    };
    let style = ProgressStyle::with_template(template).expect("a valid template");
    ProgressBar::with_draw_target(len, ProgressDrawTarget::hidden()).with_style(style)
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
    let [(input, read), (output, written)] = sides.map(|(name, bytes)| (name, BinaryBytes(bytes)));
    let seconds = time.as_secs_f64();
    let details = meters.map(|meters| {
        format!(
            " ({}, {}/s)",
            meters.ratio(),
            BinaryBytes((meters.original.get() as f64 / seconds) as u64)
        )
    });
    message::say(format_args!(
        "{input} -> {output}: {read} -> {written} in {seconds:.2} s{}",
        details.unwrap_or_default()
    ));
}
