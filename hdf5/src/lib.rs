//! huff as a filter plugin for HDF5. Each chunk is stored as a huff file.
//!
//! `plugin` is what HDF5 calls, and `host` is how the plugin calls back. `chunk` and `parameters`
//! hold the decisions, in safe code.

#[allow(unsafe_code)]
mod buffer;
mod chunk;
mod error;
#[allow(unsafe_code)]
mod error_stack;
#[allow(unsafe_code)]
mod host;
mod parameters;
#[allow(unsafe_code)]
mod plugin;
#[allow(unsafe_code)]
mod symbols;

/// From HDF5's range for unregistered filters: the first two bytes of a huff file. Files carry
/// it, so it never changes.
const FILTER_ID: std::ffi::c_int = 0x8948;
