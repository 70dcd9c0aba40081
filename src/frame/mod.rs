//! The container: a frame header, block headers and an end marker, all chained by
//! one running checksum. docs/format.md has the bytes.

mod error;
mod foreign;
mod header;
mod info;
mod reader;
mod writer;

pub use error::Error;
pub(crate) use header::{
    BLOCK_HEADER_LEN, Chain, END_MARKER_LEN, FRAME_HEADER, Header, sizes_of, total_of, with_sizes,
};
pub use info::BlockInfo;
pub(crate) use info::error_of;
pub(crate) use reader::{Cursor, FrameReader};
pub(crate) use writer::{FrameWriter, Unsealed};
