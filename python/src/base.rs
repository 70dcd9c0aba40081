//! The earlier version that data is compressed against.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use huff::ReadAt;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::errors;
use crate::memory::View;

pub enum Base {
    Memory(View),
    File(File),
}

impl Base {
    /// From a path or a view.
    pub fn new(object: &Bound<PyAny>) -> PyResult<Self> {
        if !object.is_instance_of::<PyString>() {
            return Ok(Self::Memory(object.extract()?));
        }
        let path: PathBuf = object.extract()?;
        let file = File::open(&path).map_err(|error| {
            errors::os_error(&error, format!("cannot open the base {}: {error}", path.display()))
        })?;
        Ok(Self::File(file))
    }

    pub fn view(&self) -> Option<&View> {
        match self {
            Self::Memory(view) => Some(view),
            Self::File(_) => None,
        }
    }
}

impl ReadAt for Base {
    fn read_at(&self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        match self {
            Self::Memory(view) => view.bytes().read_at(buffer, position),
            Self::File(file) => file.read_at(buffer, position),
        }
    }
}
