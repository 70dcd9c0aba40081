//! Memory that passes between HDF5 and the filter.
//!
//! A filter frees the buffer that it replaces, and HDF5 frees the new one, so both must use the
//! same heap.

use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::slice;

use crate::error::Error;
use crate::host::Host;

/// The host's heap. If the host is hidden, it is C's, which a release build of HDF5 uses.
#[derive(Clone, Copy)]
pub struct Heap(pub Option<Host>);

impl Heap {
    fn allocate_zeroed(self, len: usize) -> *mut c_void {
        // SAFETY: both take any length, and return null if they fail.
        unsafe { self.0.map_or_else(|| libc::calloc(len, 1), |host| (host.allocate)(len, true)) }
    }

    /// # Safety
    ///
    /// `start` is from this heap, and is not used again.
    pub unsafe fn free(self, start: *mut c_void) {
        match self.0 {
            // SAFETY: by the caller's promise.
            Some(host) => _ = unsafe { (host.free)(start) },
            // SAFETY: likewise.
            None => unsafe { libc::free(start) },
        }
    }
}

pub struct Buffer {
    start: NonNull<c_void>,
    len: usize,
    heap: Heap,
}

impl Buffer {
    pub fn zeroed(len: usize, heap: Heap) -> Result<Self, Error> {
        let start = NonNull::new(heap.allocate_zeroed(len)).ok_or(Error::Memory(len))?;
        Ok(Self { start, len, heap })
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: the buffer owns at least this many bytes, all initialised.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr().cast(), self.len) }
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// The start and the length, for HDF5 to own.
    pub fn into_raw(self) -> (*mut c_void, usize) {
        let buffer = ManuallyDrop::new(self);
        (buffer.start.as_ptr(), buffer.len)
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: the memory is from this heap, and has no other owner.
        unsafe { self.heap.free(self.start.as_ptr()) }
    }
}
