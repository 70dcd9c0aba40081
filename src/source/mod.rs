//! Getting bytes from a reader or a file.

mod at;
mod fully;

pub(crate) use at::Positioned;
pub use at::ReadAt;
pub(crate) use fully::{read_fully, uninterrupted};
