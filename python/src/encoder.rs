//! Compressing piece by piece. Each call returns the bytes that are due, and Python writes them.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors;
use crate::interrupt::lock;
use crate::memory::{BlankBytes, View};
use crate::settings::Settings;

/// Shared, because the library's encoder does not lend its writer mutably.
#[derive(Clone, Default)]
struct Outbox(Arc<Mutex<Vec<u8>>>);

impl Write for Outbox {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[pyclass(module = "huffcodec._native")]
pub struct Encoder {
    /// Gone once it has finished.
    inner: Option<huff::Encoder<Outbox>>,
    outbox: Outbox,
}

#[pymethods]
impl Encoder {
    #[new]
    fn new(settings: &Settings) -> Self {
        let outbox = Outbox::default();
        let mut inner = huff::Encoder::with_options(outbox.clone(), settings.options);
        if let Some(base) = &settings.base {
            inner = inner.base(Arc::clone(base));
        }
        Self { inner: Some(inner), outbox }
    }

    fn write<'py>(&mut self, py: Python<'py>, data: View) -> PyResult<Bound<'py, PyBytes>> {
        let inner = self.inner.as_mut().ok_or_else(finished)?;
        self.outbox.collect(py, || inner.write_all(data.bytes()))
    }

    fn flush<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let inner = self.inner.as_mut().ok_or_else(finished)?;
        self.outbox.collect(py, || inner.flush())
    }

    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let inner = self.inner.take().ok_or_else(finished)?;
        self.outbox.collect(py, || inner.finish().map(drop))
    }
}

impl Outbox {
    /// Runs `work` without the GIL, and takes what it wrote.
    fn collect<'py>(
        &self,
        py: Python<'py>,
        work: impl FnOnce() -> io::Result<()> + Send,
    ) -> PyResult<Bound<'py, PyBytes>> {
        py.detach(work).map_err(errors::from_adapter)?;
        let mut written = lock(&self.0);
        let bytes = BlankBytes::copy_of(py, &written)?;
        written.clear();
        Ok(bytes)
    }
}

fn finished() -> PyErr {
    PyValueError::new_err("the encoder has finished")
}
