//! Calling Python code that may end the thread.
//!
//! Before 3.14, a daemon thread that asks for the GIL during shutdown is ended by `pthread_exit`,
//! which unwinds its stack. Rust's frames abort the process at that, so the thread is parked
//! before it reaches them, as later Pythons do themselves. PyO3 guards only its own GIL calls.

use pyo3::ffi::PyObject;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

#[cfg(not(unix))]
use pyo3::ffi::PyObject_CallObject;

#[cfg(unix)]
unsafe extern "C-unwind" {
    /// PyO3 declares it as never unwinding, and the guard would be optimised away.
    fn PyObject_CallObject(callable: *mut PyObject, arguments: *mut PyObject) -> *mut PyObject;
}

struct ParkOnUnwind;

impl Drop for ParkOnUnwind {
    fn drop(&mut self) {
        loop {
            std::thread::park();
        }
    }
}

pub fn call<'py>(
    callable: &Py<PyAny>,
    arguments: Bound<'py, PyTuple>,
) -> PyResult<Bound<'py, PyAny>> {
    let guard = ParkOnUnwind;
    // SAFETY: `arguments` proves that the GIL is held, and both objects outlive the call.
    let result: *mut PyObject =
        unsafe { PyObject_CallObject(callable.as_ptr(), arguments.as_ptr()) };
    std::mem::forget(guard);
    // SAFETY: The result is a new reference, or null with an exception set.
    unsafe { Bound::from_owned_ptr_or_err(arguments.py(), result) }
}
