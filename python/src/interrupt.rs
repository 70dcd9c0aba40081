//! Letting a Python exception, such as Ctrl-C's, end a call into the library.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use huff::ReadAt;
use pyo3::prelude::*;

use crate::errors;

/// Taking the GIL from a busy thread costs 5 ms, so it must be rare.
const BETWEEN_CHECKS: Duration = Duration::from_millis(100);

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps an exception aside while the library unwinds. Inside an `io::Error` it could be retried,
/// put off until later blocks are read, or reduced to its message.
#[derive(Default)]
pub struct Raised(Mutex<Option<PyErr>>);

impl Raised {
    /// Runs Python code from within the library.
    pub fn catch<T>(&self, call: impl FnOnce(Python) -> PyResult<T>) -> io::Result<T> {
        let result = Python::try_attach(call);
        result.ok_or_else(|| io::Error::other("Python is shutting down"))?.map_err(|exception| {
            lock(&self.0).get_or_insert(exception);
            io::Error::other("an earlier read failed")
        })
    }

    pub fn reraise(&self) -> PyResult<()> {
        lock(&self.0).take().map_or(Ok(()), Err)
    }
}

/// Runs Python's signal handlers now and then.
pub struct Signals {
    /// Handlers run only on the main thread, which none of the library's own can be.
    caller: ThreadId,
    last_check: Mutex<Instant>,
    raised: Raised,
}

impl Signals {
    /// Runs `work` without the GIL.
    pub fn during<T: Send>(
        py: Python,
        work: impl FnOnce(&Self) -> Result<T, huff::Error> + Send,
    ) -> PyResult<T> {
        let (caller, last_check) = (thread::current().id(), Mutex::new(Instant::now()));
        let signals = Self { caller, last_check, raised: Raised::default() };
        let result = py.detach(|| work(&signals));
        signals.raised.reraise()?;
        result.map_err(errors::from_library)
    }

    /// Makes a writer or a source fail once a handler has raised an exception.
    pub fn watch<T>(&self, inner: T) -> Watched<'_, T> {
        Watched { inner, signals: self }
    }

    fn check(&self) -> io::Result<()> {
        if thread::current().id() != self.caller
            || lock(&self.last_check).elapsed() < BETWEEN_CHECKS
        {
            return Ok(());
        }
        // During shutdown there are no handlers to run, and the work goes on.
        let result = Python::try_attach(|_| self.raised.catch(|py| py.check_signals()));
        *lock(&self.last_check) = Instant::now();
        result.unwrap_or(Ok(()))
    }
}

pub struct Watched<'a, T> {
    inner: T,
    signals: &'a Signals,
}

impl<W: Write> Write for Watched<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.signals.check()?;
        self.inner.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

impl<R: ReadAt> ReadAt for Watched<'_, R> {
    fn read_at(&self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        self.signals.check()?;
        self.inner.read_at(buffer, position)
    }
}
