//! Compressing and decompressing in memory.

use std::cell::Cell;
use std::io;

use huff::Input;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{self, LimitError};
use crate::interrupt::Signals;
use crate::memory::{BlankBytes, View};
use crate::settings::Settings;

const MIB: usize = 1 << 20;

/// Up to here, fresh pages for a result of unknown length would be much of a call's time.
const MOST_STAGED: usize = 4 * MIB;

/// Watching for signals costs a copy of the compressed data, so a call that is soon over does not.
const MOST_UNWATCHED: usize = 256 * MIB;

/// Headers are believed for this many times the bytes that are at hand or have been verified.
const BELIEVED_EXPANSION: usize = 64;

thread_local! {
    static STAGE: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

#[pyfunction]
pub fn compress<'py>(
    py: Python<'py>,
    data: View,
    settings: &Settings,
) -> PyResult<Bound<'py, PyBytes>> {
    let data = data.bytes();
    if data.len() <= MOST_STAGED {
        let mut stage = STAGE.take();
        py.detach(|| settings.apply(Input::slice(data)).compress_into(&mut stage))
            .map_err(errors::from_library)?;
        let packed = BlankBytes::copy_of(py, &stage);
        STAGE.set(stage);
        return packed;
    }
    let mut packed = BlankBytes::new(py, most_compressed(data.len()))?;
    let room = packed.room();
    let totals = Signals::during(py, |signals| {
        Ok(settings.apply(Input::slice(data)).compress(signals.watch(room))?.1)
    })?;
    packed.finish(totals.compressed as usize)
}

/// The bound that `huff::compress` documents.
fn most_compressed(len: usize) -> usize {
    len + 18 + 14 * len.div_ceil(MIB)
}

#[pyfunction]
pub fn decompress<'py>(
    py: Python<'py>,
    data: View,
    limit: Option<u64>,
    settings: &Settings,
) -> PyResult<Bound<'py, PyBytes>> {
    let packed = data.bytes();
    let len = claimed_len(py, packed, limit)?;
    let proof = len / BELIEVED_EXPANSION;
    if proof > packed.len().max(MIB) {
        Signals::during(py, |signals| {
            let input = settings.apply(Input::slice(packed));
            input.decompress_range(..proof as u64, signals.watch(io::sink())).map(drop)
        })?;
    }
    let mut original = BlankBytes::new(py, len)?;
    fill(py, packed, original.room(), settings)?;
    original.finish(len)
}

#[pyfunction]
pub fn decompress_into(
    py: Python,
    data: View,
    mut out: View,
    limit: Option<u64>,
    settings: &Settings,
) -> PyResult<()> {
    let room = out.bytes_mut([&data].into_iter().chain(settings.base_view()))?;
    let len = claimed_len(py, data.bytes(), limit)?;
    if len != room.len() {
        let message = format!("out has {} bytes, but the data has {len}", room.len());
        return Err(PyValueError::new_err(message));
    }
    fill(py, data.bytes(), room, settings)
}

/// The original length by the headers alone.
fn claimed_len(py: Python, packed: &[u8], limit: Option<u64>) -> PyResult<usize> {
    let hop = || huff::original_len(packed);
    // A few headers are read in less time than it may take to get the GIL back.
    let len = if packed.len() <= MOST_STAGED { hop() } else { py.detach(hop) };
    let len = len.map_err(errors::from_library)?;
    if let Some(limit) = limit.filter(|&limit| len > limit) {
        let message = format!("the data is larger than the limit of {limit} bytes");
        return Err(LimitError::new_err(message));
    }
    len.try_into().map_err(|_| PyMemoryError::new_err(()))
}

/// Sets every byte of `room`, or fails.
fn fill(py: Python, packed: &[u8], room: &mut [u8], settings: &Settings) -> PyResult<()> {
    let len = room.len();
    let written = Signals::during(py, |signals| {
        let is_long = len > MOST_UNWATCHED;
        let input = if is_long { Input::at(signals.watch(packed)) } else { Input::slice(packed) };
        settings.apply(input).decompress_to_slice(room)
    })?;
    if written != len {
        return Err(errors::Error::new_err("the data changed while it was being decompressed"));
    }
    Ok(())
}
