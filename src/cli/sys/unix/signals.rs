//! Cleaning up before a signal ends the process.
//!
//! The signals are blocked and awaited on a thread. No handler is installed, so what the
//! caller chose to ignore stays ignored.

use std::thread;

use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use signal_hook::low_level::emulate_default_handler;

const FATAL: [Signal; 8] = [
    Signal::SIGINT,
    Signal::SIGTERM,
    Signal::SIGHUP,
    Signal::SIGQUIT,
    Signal::SIGXCPU,
    Signal::SIGALRM,
    Signal::SIGUSR1,
    Signal::SIGUSR2,
];

/// Makes a write past the file size limit fail with an error, instead of ending the process.
pub fn report_size_limits() {
    let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
}

/// Keeps fatal signals waiting until it is dropped, for work too brief to repay a thread.
pub struct SignalDelay(Option<SigSet>);

pub fn delay_fatal_signals() -> SignalDelay {
    SignalDelay(SigSet::from_iter(FATAL).thread_swap_mask(SigmaskHow::SIG_BLOCK).ok())
}

impl Drop for SignalDelay {
    fn drop(&mut self) {
        let _ = self.0.map(|mask| mask.thread_set_mask());
    }
}

/// Has `clean_up` run before a signal ends the process, which holds on to its result.
/// It covers the calling thread and those that it starts later.
pub fn before_fatal_signals<T>(clean_up: impl FnOnce() -> T + Send + 'static) {
    let blocked = SigSet::thread_get_mask().unwrap_or_else(|_| SigSet::empty());
    let watched: SigSet = FATAL.into_iter().filter(|&signal| !blocked.contains(signal)).collect();
    let watch = move || {
        while let Ok(signal) = watched.wait() {
            if !is_ignored(signal) {
                let _held = clean_up();
                die_of(signal);
            }
        }
    };
    if watched.thread_block().is_ok() && thread::Builder::new().spawn(watch).is_err() {
        // With nobody to wait for them, the signals must at least still end the process.
        let _ = watched.thread_unblock();
    }
}

/// Linux delivers an ignored signal that is awaited; macOS and the BSDs discard it.
fn is_ignored(signal: Signal) -> bool {
    let status = std::fs::read("/proc/self/status").unwrap_or_default();
    let status = String::from_utf8_lossy(&status);
    let mask = status
        .lines()
        .find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal as u32 - 1) & 1 == 1)
}

/// Ends as gzip does when its reader is gone.
pub fn die_of_closed_pipe() -> ! {
    die_of(Signal::SIGPIPE)
}

/// Dying of the signal itself, not by an exit status, tells a shell to stop its script.
fn die_of(signal: Signal) -> ! {
    let _ = emulate_default_handler(signal as i32);
    std::process::exit(128 + signal as i32)
}
