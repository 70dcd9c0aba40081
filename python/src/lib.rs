//! The native half of `huffcodec`. The Python half checks the arguments, turns arrays into flat
//! views of their bytes, and builds file objects on the encoder and the decoder.

mod base;
#[allow(unsafe_code)]
mod callback;
mod decoder;
mod encoder;
mod errors;
mod interrupt;
#[allow(unsafe_code)]
mod memory;
mod settings;
mod slices;
mod source;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        decoder::Decoder,
        encoder::Encoder,
        errors::{Error, LimitError, WrongBaseError},
        memory::address,
        settings::Settings,
        slices::{compress, decompress, decompress_into},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
