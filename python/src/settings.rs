//! The arguments that all calls share.

use std::sync::Arc;

use huff::{Input, Level, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::base::Base;
use crate::memory::View;

#[pyclass(frozen, module = "huffcodec._native")]
pub struct Settings {
    pub options: Options,
    pub base: Option<Arc<Base>>,
}

#[pymethods]
impl Settings {
    #[new]
    fn new(level: &str, threads: usize, base: Option<&Bound<PyAny>>) -> PyResult<Self> {
        let level = match level {
            "huffman" => Level::HuffmanOnly,
            "fast" => Level::Fast,
            "default" => Level::Default,
            "best" => Level::Best,
            _ => return Err(PyValueError::new_err(format!("there is no level {level:?}"))),
        };
        let base = base.map(Base::new).transpose()?.map(Arc::new);
        Ok(Self { options: Options::new().level(level).threads(threads), base })
    }
}

impl Settings {
    pub fn apply<'a>(&'a self, input: Input<'a>) -> Input<'a> {
        let input = input.options(self.options);
        match &self.base {
            Some(base) => input.base(base),
            None => input,
        }
    }

    pub fn base_view(&self) -> Option<&View> {
        self.base.as_deref()?.view()
    }
}
