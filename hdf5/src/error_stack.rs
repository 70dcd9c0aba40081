//! The host's stack of errors, where h5py's exceptions and HDF5's tools find a failure's cause.

use std::ffi::{CString, c_char, c_uint};

use crate::error::Error;
use crate::host::{Id, Status};
use crate::symbols::Library;

type Push = unsafe extern "C" fn(
    stack: Id,
    file: *const c_char,
    function: *const c_char,
    line: c_uint,
    class: Id,
    major: Id,
    minor: Id,
    format: *const c_char,
    ...
) -> Status;

#[derive(Clone, Copy)]
pub struct ErrorStack {
    create: unsafe extern "C" fn() -> Id,
    push: Push,
    /// Also closes the stack.
    make_current: unsafe extern "C" fn(Id) -> Status,
    /// The class, and the major and minor numbers. They change if HDF5 is closed and opened again.
    ids: [*const Id; 3],
}

impl ErrorStack {
    /// # Safety
    ///
    /// The library is HDF5 1.10 or later.
    pub unsafe fn in_library(library: &Library) -> Option<Self> {
        // SAFETY: each symbol gets the type that it has in HDF5's headers.
        unsafe {
            Some(Self {
                create: library.get(c"H5Ecreate_stack")?,
                push: library.get(c"H5Epush2")?,
                make_current: library.get(c"H5Eset_current_stack")?,
                ids: [
                    library.get(c"H5E_ERR_CLS_g")?,
                    library.get(c"H5E_PLINE_g")?,
                    library.get(c"H5E_CANTFILTER_g")?,
                ],
            })
        }
    }

    /// Goes by way of a new stack, since HDF5 2 drops what a filter pushes on the current one.
    pub fn report(self, error: &Error) {
        let cause = CString::new(error.to_string()).unwrap_or_default();
        let (file, function, format) = (c"huff".as_ptr(), c"filter".as_ptr(), c"huff: %s".as_ptr());
        // SAFETY: the library stays loaded and checks the ids, and the format takes one string.
        unsafe {
            let (stack, [class, major, minor]) = ((self.create)(), self.ids.map(|id| *id));
            (self.push)(stack, file, function, 0, class, major, minor, format, cause.as_ptr());
            (self.make_current)(stack);
        }
    }
}
