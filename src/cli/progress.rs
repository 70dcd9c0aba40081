//! The progress bar, and the summary after it.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use huff::Totals;
use indicatif::{ProgressBar, ProgressStyle};

use crate::files::Meter;
use crate::message::{self, Verbosity, size};

/// Work that ends sooner shows no bar.
const LONG: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

const WITH_LENGTH: &str =
    "[{wide_bar}] {percent:>3}% {bytes:>11} {bytes_per_sec:>13}{msg}  {eta} left";
const WITHOUT_LENGTH: &str = "{bytes:>11} {bytes_per_sec:>13}{msg}";

/// What else is on the terminal while the work goes on. A bar would scribble over data.
#[derive(Clone, Copy, PartialEq)]
pub enum Screen {
    Free,
    /// The output may be shown, as by a pager at the end of the pipe.
    MaybeShowsData,
    ShowsData,
}

/// What the bar follows.
pub struct Watched {
    pub input: Meter,
    /// The input's length, if that is known.
    pub len: Option<u64>,
    /// The original and the compressed side, if their ratio means something.
    pub sides: Option<[Meter; 2]>,
}

pub struct Progress {
    start: Instant,
    /// Dropping the sender stops the thread that draws the bar.
    drawer: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// Draws only at a terminal.
    pub fn start(verbosity: Verbosity, screen: Screen, watched: Watched) -> Self {
        let start = Instant::now();
        let is_wanted = match verbosity {
            Verbosity::Quiet => false,
            Verbosity::Normal => screen == Screen::Free,
            Verbosity::Verbose => screen != Screen::ShowsData,
        };
        if !is_wanted || !io::stderr().is_terminal() {
            return Self { start, drawer: None };
        }
        let (stop, stopped) = channel();
        let draw = move || {
            let goes_on = |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if goes_on(LONG) {
                watched.draw(start, || goes_on(REDRAW));
            }
        };
        Self { start, drawer: thread::Builder::new().spawn(draw).ok().map(|thread| (stop, thread)) }
    }

    /// Clears the bar and ends its thread.
    pub fn stop(&mut self) {
        if let Some((stop, thread)) = self.drawer.take() {
            drop(stop);
            let _ = thread.join();
        }
    }

    /// How long the work has taken.
    pub fn time(&self) -> Duration {
        self.start.elapsed()
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.stop();
    }
}

impl Watched {
    fn draw(&self, start: Instant, goes_on: impl Fn() -> bool) {
        let template = if self.len.is_some() { WITH_LENGTH } else { WITHOUT_LENGTH };
        let style = ProgressStyle::with_template(template).expect("a valid template");
        let bar = self.len.map_or_else(ProgressBar::no_length, ProgressBar::new);
        let bar = bar.with_style(style.progress_chars("= ")).with_elapsed(start.elapsed());
        // What passed before the bar existed would count as one burst.
        let bar = bar.with_position(self.input.get());
        bar.reset_eta();
        message::show_above(Some(bar.clone()));
        loop {
            if let Some([original, compressed]) = &self.sides {
                let ratio = message::percentage(compressed.get(), original.get());
                bar.set_message(format!("  size ~{ratio}"));
            }
            bar.set_position(self.input.get());
            if !goes_on() {
                break;
            }
        }
        bar.finish_and_clear();
        message::show_above(None);
    }
}

/// Whether a success is worth a line. In the middle of a pipe, only long work is.
pub fn wants_summary(verbosity: Verbosity, is_in_pipe: bool, time: Duration) -> bool {
    match verbosity {
        Verbosity::Quiet => false,
        Verbosity::Normal => io::stderr().is_terminal() && (!is_in_pipe || time >= LONG),
        Verbosity::Verbose => true,
    }
}

/// One line: the names and sizes of input and output, and of a whole file the ratio and speed.
pub fn summarize(sides: [(&str, u64); 2], whole: Option<Totals>, time: Duration) {
    let [(input, read), (output, written)] = sides.map(|(name, bytes)| (name, size(bytes)));
    let seconds = time.as_secs_f64();
    let details = whole.map_or_else(String::new, |Totals { original, compressed, .. }| {
        let rate = size((original as f64 / seconds) as u64);
        format!(" ({}, {rate}/s)", message::percentage(compressed, original))
    });
    message::say(format_args!(
        "{input} -> {output}: {read} -> {written} in {seconds:.2} s{details}"
    ));
}
