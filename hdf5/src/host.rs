//! The copy of libhdf5 that is calling the filter.
//!
//! A process may hold several, as h5py and netCDF4 each bring their own, and each has its own ids,
//! error stack and perhaps heap. So the plugin links to none, and asks whichever one it will
//! return to. The host stays *hidden* if that fails, as when HDF5 is linked statically.

use std::cell::Cell;
use std::ffi::{c_char, c_int, c_uint, c_void};
use std::ptr::{self, null_mut};

use crate::FILTER_ID;
use crate::error::Error;
use crate::error_stack::ErrorStack;
use crate::symbols::Library;

/// `hid_t`, since HDF5 1.10.
pub type Id = i64;
/// `herr_t`, which is negative for a failure.
pub type Status = c_int;

/// `H5S_MAX_RANK`.
const MOST_DIMENSIONS: usize = 32;

type Version = unsafe extern "C" fn(*mut c_uint, *mut c_uint, *mut c_uint) -> Status;
type GetFilter = unsafe extern "C" fn(
    properties: Id,
    index: c_uint,
    flags: *mut c_uint,
    count: *mut usize,
    values: *mut c_uint,
    name_len: usize,
    name: *mut c_char,
    abilities: *mut c_uint,
) -> c_int;

#[derive(Clone, Copy)]
pub struct Host {
    pub allocate: unsafe extern "C" fn(usize, bool) -> *mut c_void,
    pub free: unsafe extern "C" fn(*mut c_void) -> Status,
    type_size: unsafe extern "C" fn(Id) -> usize,
    get_chunk: unsafe extern "C" fn(Id, c_int, *mut u64) -> c_int,
    get_filter: GetFilter,
    modify_filter: unsafe extern "C" fn(Id, c_int, c_uint, usize, *const c_uint) -> Status,
    pub errors: ErrorStack,
}

/// This filter's place in a dataset's pipeline.
pub struct Stage {
    pub earlier_filters: Vec<c_int>,
    pub flags: c_uint,
    pub values: Vec<c_uint>,
}

thread_local! {
    /// Looking the symbols up would take longer than decoding a small chunk.
    static LAST: Cell<(*const c_void, Option<Host>)> = const { Cell::new((ptr::null(), None)) };
}

impl Host {
    /// The host that has `address` in its code.
    pub fn around(address: *const c_void) -> Option<Self> {
        if LAST.get().0 != address {
            LAST.set((address, Library::around(address).as_ref().and_then(Self::in_library)));
        }
        LAST.get().1
    }

    fn in_library(library: &Library) -> Option<Self> {
        // SAFETY: each symbol gets the type that it has in HDF5's headers, from 1.10 on.
        unsafe {
            let (mut major, mut minor, mut release) = (0, 0, 0);
            library.get::<Version>(c"H5get_libversion")?(&mut major, &mut minor, &mut release);
            if (major, minor) < (1, 10) {
                return None;
            }
            Some(Self {
                allocate: library.get(c"H5allocate_memory")?,
                free: library.get(c"H5free_memory")?,
                type_size: library.get(c"H5Tget_size")?,
                get_chunk: library.get(c"H5Pget_chunk")?,
                get_filter: library.get(c"H5Pget_filter2")?,
                modify_filter: library.get(c"H5Pmodify_filter")?,
                errors: ErrorStack::in_library(library)?,
            })
        }
    }

    /// The bytes in a chunk, before any filter.
    pub fn chunk_len(self, properties: Id, element: Id) -> Result<u64, Error> {
        let mut shape = [1; MOST_DIMENSIONS];
        // SAFETY: HDF5 checks the ids, and `shape` has the room that is claimed.
        let (element_len, rank) = unsafe {
            let rank = (self.get_chunk)(properties, MOST_DIMENSIONS as c_int, shape.as_mut_ptr());
            ((self.type_size)(element), rank)
        };
        if element_len == 0 || rank < 0 {
            return Err(Error::Properties);
        }
        Ok(shape.into_iter().fold(element_len as u64, u64::saturating_mul))
    }

    pub fn stage(self, properties: Id) -> Result<Stage, Error> {
        let mut earlier_filters = Vec::new();
        loop {
            // HDF5 refuses to fill in more than 256.
            let (index, mut flags, mut values) = (earlier_filters.len() as c_uint, 0, vec![0; 256]);
            let (mut count, room) = (values.len(), values.as_mut_ptr());
            // SAFETY: HDF5 checks the id and the index, writes at most `count` values, and skips
            // what is null.
            let filter = unsafe {
                let (name, abilities) = (null_mut(), null_mut());
                (self.get_filter)(
                    properties, index, &mut flags, &mut count, room, 0, name, abilities,
                )
            };
            values.truncate(count);
            match filter {
                FILTER_ID => return Ok(Stage { earlier_filters, flags, values }),
                ..0 => return Err(Error::Properties),
                _ => earlier_filters.push(filter),
            }
        }
    }

    pub fn set_values(self, properties: Id, flags: c_uint, values: &[c_uint]) -> Result<(), Error> {
        // SAFETY: HDF5 checks the id, and copies as many values as there are.
        let status = unsafe {
            (self.modify_filter)(properties, FILTER_ID, flags, values.len(), values.as_ptr())
        };
        if status < 0 { Err(Error::Properties) } else { Ok(()) }
    }
}
