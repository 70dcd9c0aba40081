//! Decompressing from a Python file object.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::errors;
use crate::interrupt::Raised;
use crate::memory::View;
use crate::settings::Settings;
use crate::source::{Source, not_seekable};

#[pyclass(module = "huffcodec._native")]
pub struct Decoder {
    inner: huff::Decoder<Source>,
    raised: Arc<Raised>,
}

#[pymethods]
impl Decoder {
    #[new]
    fn new(read: Py<PyAny>, seek: Option<Py<PyAny>>, settings: &Settings) -> Self {
        let raised = Arc::default();
        let source = Source { read, seek, position: 0, raised: Arc::clone(&raised) };
        let mut inner = huff::Decoder::with_options(source, settings.options);
        if let Some(base) = &settings.base {
            inner = inner.base(Arc::clone(base));
        }
        Self { inner, raised }
    }

    /// Reads from one block at most.
    fn readinto(&mut self, py: Python, mut out: View) -> PyResult<usize> {
        // Decoding comes first, so that an exception consumes nothing, and so that the base is
        // never read while `out` is borrowed.
        if self.run(py, |inner| inner.fill_buf().map(<[u8]>::is_empty))? {
            return Ok(0);
        }
        self.inner.read(out.bytes_mut([])?).map_err(errors::from_adapter)
    }

    fn seek(&mut self, py: Python, offset: i64, whence: i32) -> PyResult<u64> {
        let to = match (whence, u64::try_from(offset)) {
            (0, Ok(offset)) => SeekFrom::Start(offset),
            (0, Err(_)) => return Err(PyValueError::new_err("seek to a negative position")),
            (1, _) => SeekFrom::Current(offset),
            (2, _) if self.inner.get_ref().seek.is_some() => SeekFrom::End(offset),
            // Looking for the end of a pipe would use it up.
            (2, _) => return Err(errors::from_adapter(not_seekable())),
            _ => return Err(PyValueError::new_err(format!("whence cannot be {whence}"))),
        };
        self.run(py, |inner| inner.seek(to))
    }

    fn tell(&mut self) -> PyResult<u64> {
        self.inner.stream_position().map_err(errors::from_adapter)
    }

    /// The file may refer to its reader. Python breaks such a cycle at the reader's attributes.
    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        let source = self.inner.get_ref();
        visit.call(&source.read)?;
        visit.call(&source.seek)
    }
}

impl Decoder {
    fn run<T: Send>(
        &mut self,
        py: Python,
        work: impl FnOnce(&mut huff::Decoder<Source>) -> io::Result<T> + Send,
    ) -> PyResult<T> {
        let result = py.detach(|| work(&mut self.inner));
        self.raised.reraise()?;
        result.map_err(errors::from_adapter)
    }
}
