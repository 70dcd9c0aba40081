//! The host's stack of errors, where h5py's exceptions and HDF5's tools find a failure's cause.

use std::ffi::{CString, c_char, c_uint};

use crate::error::Error;
use crate::host::{Id, Status};
use crate::symbols::Library;

/// `H5E_DEFAULT`.
const CURRENT: Id = 0;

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
type Switch = unsafe extern "C" fn(Id) -> Status;

#[derive(Clone, Copy)]
pub struct ErrorStack {
    push: Push,
    /// The class, and the major and minor numbers. They change if HDF5 is closed and opened again.
    ids: [*const Id; 3],
    pausing: Option<Pausing>,
}

/// Later releases of HDF5 pause the stack while a filter runs, and drop what it pushes.
#[derive(Clone, Copy)]
struct Pausing {
    is_paused: unsafe extern "C" fn(Id, &mut bool) -> Status,
    resume: Switch,
    pause: Switch,
}

impl ErrorStack {
    /// # Safety
    ///
    /// The library is HDF5 1.10 or later.
    pub unsafe fn in_library(library: &Library) -> Option<Self> {
        // SAFETY: each symbol gets the type that it has in HDF5's headers.
        unsafe {
            let pausing = || {
                Some(Pausing {
                    is_paused: library.get(c"H5Eis_paused")?,
                    resume: library.get(c"H5Eresume_stack")?,
                    pause: library.get(c"H5Epause_stack")?,
                })
            };
            let ids = [
                library.get(c"H5E_ERR_CLS_g")?,
                library.get(c"H5E_PLINE_g")?,
                library.get(c"H5E_CANTFILTER_g")?,
            ];
            Some(Self { push: library.get(c"H5Epush2")?, ids, pausing: pausing() })
        }
    }

    pub fn report(self, error: &Error) {
        let cause = CString::new(error.to_string()).unwrap_or_default();
        let (file, function, format) = (c"huff".as_ptr(), c"filter".as_ptr(), c"huff: %s".as_ptr());
        // SAFETY: the library stays loaded, and the format takes one string.
        unsafe {
            let resumed = self.pausing.filter(|pausing| {
                let mut is_paused = false;
                (pausing.is_paused)(CURRENT, &mut is_paused);
                is_paused && (pausing.resume)(CURRENT) >= 0
            });
            let [class, major, minor] = self.ids.map(|id| *id);
            (self.push)(CURRENT, file, function, 0, class, major, minor, format, cause.as_ptr());
            if let Some(pausing) = resumed {
                (pausing.pause)(CURRENT);
            }
        }
    }
}
