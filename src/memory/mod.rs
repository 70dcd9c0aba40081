//! Buffers that are used again and again, and copying between them.

mod buffer;
mod copy;
mod pool;
mod scratch;

pub(crate) use buffer::Buffer;
pub(crate) use copy::copy;
pub(crate) use pool::{Pool, Pooled};
pub(crate) use scratch::Scratch;
