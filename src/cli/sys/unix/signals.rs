//! Ending by a signal, without leaving a temporary file.
//!
//! Each fatal signal that the caller does not ignore gets one handler, which removes the
//! temporary file and ends the process. It never returns, and the system runs it before the
//! thread that took the signal does anything else. An output is committed only when all other
//! threads have been joined, so a signal that came before the input ended has either stopped
//! one of those, or stops the thread that would commit.

use std::ffi::{CString, c_char, c_int};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::{null, null_mut};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr};

use nix::sys::signal::{SigSet, Signal, raise};

const FATAL: [Signal; 9] = [
    Signal::SIGABRT,
    Signal::SIGINT,
    Signal::SIGTERM,
    Signal::SIGHUP,
    Signal::SIGQUIT,
    Signal::SIGXCPU,
    Signal::SIGALRM,
    Signal::SIGUSR1,
    Signal::SIGUSR2,
];

/// Null, or a `CString` that belongs to whoever swaps it out.
static TEMPORARY: AtomicPtr<c_char> = AtomicPtr::new(null_mut());

pub fn handle_signals() {
    for signal in FATAL.into_iter().filter(|&signal| !is_ignored(signal)) {
        set_action(signal, on_fatal_signal as *const () as libc::sighandler_t);
    }
    // A write past the file size limit then fails with an error.
    set_action(Signal::SIGXFSZ, libc::SIG_IGN);
}

/// Names the file that a fatal signal removes, in place of the one before.
pub fn remove_on_signal(path: Option<&Path>) -> io::Result<()> {
    let path = path.map(|path| CString::new(path.as_os_str().as_bytes())).transpose()?;
    let old = TEMPORARY.swap(path.map_or(null_mut(), CString::into_raw), SeqCst);
    if !old.is_null() {
        // SAFETY: the pointer came from `into_raw`, and the swap made it ours alone.
        drop(unsafe { CString::from_raw(old) });
    }
    Ok(())
}

/// Ends as gzip does when its reader is gone.
pub fn die_of_closed_pipe() -> ! {
    die_of(Signal::SIGPIPE)
}

/// Says `why` and exits with status 1, from any thread and without allocating.
pub(super) fn fail_at_once(why: &str) -> ! {
    // A handler on this thread would wait for ever for it to finish.
    let _ = SigSet::all().thread_block();
    remove_temporary();
    for part in ["huff: ", why, "\n"] {
        let _ = rustix::io::write(io::stderr(), part.as_bytes());
    }
    // SAFETY: `_exit` runs no code of ours, so it can be called at any time.
    unsafe { libc::_exit(1) }
}

extern "C" fn on_fatal_signal(number: c_int) {
    remove_temporary();
    die_of(Signal::try_from(number).unwrap_or(Signal::SIGTERM))
}

/// Returns only to the first thread that calls it, which must end the process. Calls only what
/// is safe in a signal handler.
fn remove_temporary() {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    // Another thread must not end the process before the file is gone.
    while IS_ENDING.swap(true, SeqCst) {
        nix::unistd::pause();
    }
    let path = TEMPORARY.swap(null_mut(), SeqCst);
    if !path.is_null() {
        // SAFETY: the pointer is to a C string, and the swap made it ours alone.
        unsafe { libc::unlink(path) };
    }
}

/// Dying of the signal itself, not by an exit status, tells a shell to stop its script.
fn die_of(signal: Signal) -> ! {
    set_action(signal, libc::SIG_DFL);
    let _ = SigSet::from(signal).thread_unblock().and_then(|()| raise(signal));
    // The first process of a container is spared that, and gives the status that a shell would.
    // SAFETY: `_exit` runs no code of ours, so it can be called at any time.
    unsafe { libc::_exit(128 + signal as c_int) }
}

fn is_ignored(signal: Signal) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal as c_int, null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

fn set_action(signal: Signal, handler: libc::sighandler_t) {
    // SAFETY: zeros are a valid `sigaction`, and this file passes only the system's own
    // actions and `on_fatal_signal`, which no other signal can interrupt.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        (action.sa_sigaction, action.sa_mask) = (handler, *SigSet::all().as_ref());
        libc::sigaction(signal as c_int, &action, null_mut());
    }
}
