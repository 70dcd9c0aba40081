//! A Python file object as a Rust reader.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::sync::Arc;

use pyo3::exceptions::{PyBlockingIOError, PyOSError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::callback::call;
use crate::interrupt::Raised;

pub struct Source {
    /// The file's methods. A pipe has no `seek`.
    pub read: Py<PyAny>,
    pub seek: Option<Py<PyAny>>,
    /// From where the file stood at first. Counted here, so a file cannot report a false one.
    pub position: u64,
    pub raised: Arc<Raised>,
}

pub fn not_seekable() -> io::Error {
    io::Error::new(ErrorKind::NotSeekable, "the compressed file cannot seek")
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.raised.catch(|py| {
            // A seek may hop over many headers, and run no Python code that would check.
            py.check_signals()?;
            let result = call(&self.read, (buffer.len(),).into_pyobject(py)?)?;
            if result.is_none() {
                return Err(PyBlockingIOError::new_err("the compressed file must be blocking"));
            }
            let bytes: PyBackedBytes = result.extract().map_err(|_| {
                PyTypeError::new_err("read() must return bytes; is the file in binary mode?")
            })?;
            let room = buffer
                .get_mut(..bytes.len())
                .ok_or_else(|| PyOSError::new_err("read() returned more than was asked for"))?;
            room.copy_from_slice(&bytes);
            Ok(bytes.len())
        })?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Source {
    /// The library moves only by distances.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (Some(seek), SeekFrom::Current(distance)) = (&self.seek, to) else {
            return Err(not_seekable());
        };
        let target = self.position.checked_add_signed(distance).ok_or(ErrorKind::InvalidInput)?;
        if distance != 0 {
            const SEEK_CUR: i32 = 1;
            self.raised
                .catch(|py| call(seek, (distance, SEEK_CUR).into_pyobject(py)?).map(drop))?;
        }
        self.position = target;
        Ok(target)
    }
}
