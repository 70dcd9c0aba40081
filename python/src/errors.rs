//! The library's errors as Python's exceptions.

use std::io::{self, ErrorKind};

use pyo3::exceptions::{PyException, PyOSError, PyValueError};
use pyo3::{PyErr, create_exception, import_exception};

create_exception!(huffcodec, Error, PyException, "The data is damaged, cut short, or not huff's.");
create_exception!(huffcodec, LimitError, Error, "The data is larger than `limit` allows.");
create_exception!(huffcodec, WrongBaseError, Error, "The data needs a base, or another one.");
import_exception!(io, UnsupportedOperation);

pub fn from_library(error: huff::Error) -> PyErr {
    let message = error.to_string();
    match error {
        huff::Error::Read(cause) | huff::Error::Write(cause) | huff::Error::ReadBase(cause) => {
            os_error(&cause, message)
        }
        huff::Error::TooLarge { .. } => LimitError::new_err(message),
        huff::Error::MissingBase | huff::Error::WrongBase { .. } => {
            WrongBaseError::new_err(message)
        }
        _ => Error::new_err(message),
    }
}

/// For the encoder and the decoder, whose errors may wrap the library's.
pub fn from_adapter(error: io::Error) -> PyErr {
    match error.downcast() {
        Ok(wrapped) => from_library(wrapped),
        Err(error) => match error.kind() {
            ErrorKind::InvalidInput => PyValueError::new_err(error.to_string()),
            ErrorKind::NotSeekable => UnsupportedOperation::new_err(error.to_string()),
            _ => os_error(&error, error.to_string()),
        },
    }
}

/// With an `errno`, Python picks the subclass.
pub fn os_error(cause: &io::Error, message: String) -> PyErr {
    match cause.raw_os_error().filter(|_| cfg!(unix)) {
        Some(errno) => PyOSError::new_err((errno, message)),
        None => PyOSError::new_err(message),
    }
}
