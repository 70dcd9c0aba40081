//! Python's memory as slices, for use while the GIL is released.
//!
//! An exported buffer cannot be freed, moved or resized. Nothing stops another Python thread from
//! writing to it, so the manual forbids that, as it must for any extension that lets go of the GIL.

use std::ptr::{self, NonNull};

use pyo3::buffer::{PyBuffer, PyUntypedBuffer};
use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use pyo3::{Borrowed, ffi, intern};

/// The contiguous bytes of a Python object.
pub struct View(PyBuffer<u8>);

impl FromPyObject<'_, '_> for View {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let buffer = PyBuffer::get(&object)?;
        if !buffer.is_c_contiguous() {
            return Err(PyValueError::new_err("the buffer is not contiguous"));
        }
        Ok(Self(buffer))
    }
}

impl View {
    fn as_ptr(&self) -> *mut [u8] {
        // An empty buffer may have a null pointer, which a slice may not.
        let start = NonNull::new(self.0.buf_ptr().cast()).unwrap_or(NonNull::dangling());
        ptr::slice_from_raw_parts_mut(start.as_ptr(), self.0.len_bytes())
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: The buffer is contiguous, and stays exported for as long as `self` lives.
        unsafe { &*self.as_ptr() }
    }

    /// `inputs` are all the other views that the call reads.
    pub fn bytes_mut<'a>(
        &mut self,
        inputs: impl IntoIterator<Item = &'a View>,
    ) -> PyResult<&mut [u8]> {
        if self.0.readonly() {
            return Err(PyTypeError::new_err("out is read-only"));
        }
        let ours = self.bytes().as_ptr_range();
        let mut others = inputs.into_iter().map(|input| input.bytes().as_ptr_range());
        if others.any(|theirs| ours.start.max(theirs.start) < ours.end.min(theirs.end)) {
            return Err(PyValueError::new_err("out overlaps the data or the base"));
        }
        // SAFETY: As in `bytes`. The buffer is writable, and no other slice of the call covers it.
        Ok(unsafe { &mut *self.as_ptr() })
    }
}

/// Where the first item of any buffer lies.
#[pyfunction]
pub fn address(view: &Bound<PyAny>) -> PyResult<usize> {
    Ok(PyUntypedBuffer::get(view)?.buf_ptr().addr())
}

/// A `bytes` object that Python has not seen yet. PyO3's own constructors would fill it with
/// zeros first, and panic if memory is short.
pub struct BlankBytes<'py> {
    object: Bound<'py, PyBytes>,
    len: usize,
}

impl<'py> BlankBytes<'py> {
    pub fn new(py: Python<'py>, len: usize) -> PyResult<Self> {
        let size = len.try_into().map_err(|_| PyMemoryError::new_err(()))?;
        // SAFETY: A null source asks for unset contents. The result is a new reference or null.
        let object = unsafe {
            Bound::from_owned_ptr_or_err(py, ffi::PyBytes_FromStringAndSize(ptr::null(), size))
        };
        Ok(Self { object: object?.cast_into()?, len })
    }

    /// Holds whatever the allocator left there, and is only to be written.
    pub fn room(&mut self) -> &mut [u8] {
        // SAFETY: The object has `len` bytes, and unless that is zero only `self` refers to it.
        unsafe {
            let start = ffi::PyBytes_AsString(self.object.as_ptr());
            std::slice::from_raw_parts_mut(start.cast(), self.len)
        }
    }

    /// The first `written` bytes of the room.
    pub fn finish(self, written: usize) -> PyResult<Bound<'py, PyBytes>> {
        if written == self.len {
            return Ok(self.object);
        }
        // The stable ABI cannot shrink `bytes`, but a `BytesIO` that is their only owner does so
        // in place.
        let py = self.object.py();
        let owner = py.import("io")?.call_method1(intern!(py, "BytesIO"), (self.object,))?;
        owner.call_method1(intern!(py, "truncate"), (written,))?;
        Ok(owner.call_method0(intern!(py, "getvalue"))?.cast_into()?)
    }

    pub fn copy_of(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
        let mut blank = Self::new(py, bytes.len())?;
        blank.room().copy_from_slice(bytes);
        Ok(blank.object)
    }
}
