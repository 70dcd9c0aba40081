//! The functions that HDF5 calls. No panic leaves them.

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice;

use crate::buffer::Heap;
use crate::error::Error;
use crate::host::{Host, Id, Status};
use crate::parameters::{Lengths, Parameters};
use crate::symbols::return_address;
use crate::{FILTER_ID, chunk};

/// `H5PL_TYPE_FILTER`.
const FILTER_PLUGIN: c_int = 0;
/// `H5Z_FLAG_REVERSE`.
const READING: c_uint = 0x100;

/// `H5Z_class2_t`.
#[repr(C)]
struct Class {
    version: c_int,
    id: c_int,
    has_encoder: c_uint,
    has_decoder: c_uint,
    name: *const c_char,
    can_apply: Option<extern "C" fn(Id, Id, Id) -> c_int>,
    set_local: extern "C" fn(Id, Id, Id) -> Status,
    filter: unsafe extern "C" fn(
        c_uint,
        usize,
        *const c_uint,
        usize,
        &mut usize,
        &mut *mut c_void,
    ) -> usize,
}

const CLASS: &Class = &Class {
    version: 1,
    id: FILTER_ID,
    has_encoder: 1,
    has_decoder: 1,
    // Files keep the name, which is all that tells a reader without the plugin what is missing.
    name: c"huff".as_ptr(),
    can_apply: None,
    set_local,
    filter,
};

#[unsafe(no_mangle)]
extern "C" fn H5PLget_plugin_type() -> c_int {
    FILTER_PLUGIN
}

#[unsafe(no_mangle)]
extern "C" fn H5PLget_plugin_info() -> &'static Class {
    CLASS
}

/// When a dataset is created, checks the level and notes how long the chunks are. That replaces
/// any lengths that were copied from another dataset.
extern "C" fn set_local(properties: Id, element: Id, _space: Id) -> Status {
    let Some(host) = Host::around(return_address()) else { return 0 };
    let outcome = guarded(Some(host), || {
        let stage = host.stage(properties)?;
        let mut parameters = Parameters::parse(&stage.values)?;
        parameters.level()?;
        let chunk_len = host.chunk_len(properties, element)?;
        parameters.lengths = Lengths::after(chunk_len, &stage.earlier_filters)?;
        host.set_values(properties, stage.flags, &parameters.values())
    });
    if outcome.is_some() { 0 } else { -1 }
}

/// Replaces the `len` bytes in `buffer`, and returns the new length. After a failure it returns
/// zero and has changed nothing, since HDF5 stores the same buffer if the filter is optional.
///
/// # Safety
///
/// There are `count` `values`, and `buffer` has `len` bytes on the caller's heap.
unsafe extern "C" fn filter(
    flags: c_uint,
    count: usize,
    values: *const c_uint,
    len: usize,
    capacity: &mut usize,
    buffer: &mut *mut c_void,
) -> usize {
    let host = Host::around(return_address());
    let heap = Heap(host);
    // SAFETY: by the caller's promise.
    let (values, input) = unsafe { (items(values, count), items(buffer.cast::<u8>(), len)) };
    let code = if flags & READING == 0 { chunk::compress } else { chunk::decompress };
    let Some(output) = guarded(host, || code(input, &Parameters::parse(values)?, heap)) else {
        return 0;
    };
    // SAFETY: the old buffer is the filter's to free, and is replaced at once.
    unsafe { heap.free(*buffer) };
    (*buffer, *capacity) = output.into_raw();
    *capacity
}

/// Reports an error or a panic to the host.
fn guarded<T>(host: Option<Host>, work: impl FnOnce() -> Result<T, Error>) -> Option<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Error::Panic));
    if let (Some(host), Err(error)) = (host, &outcome) {
        host.errors.report(error);
    }
    outcome.ok()
}

/// # Safety
///
/// As for [`slice::from_raw_parts`], except that `start` may be null if there are none.
unsafe fn items<'a, T>(start: *const T, count: usize) -> &'a [T] {
    // SAFETY: by the caller's promise.
    if count == 0 { &[] } else { unsafe { slice::from_raw_parts(start, count) } }
}
