//! The public ways in and out: slices, `Read` and `Write` adapters, and whole streams
//! on worker threads.

mod blocks;
mod bookmarks;
mod compress;
mod decoder;
mod decompress;
mod driver;
mod encoder;
mod frames;
mod input;
mod options;
mod pipeline;
mod recover;
mod slices;

use std::io::{BufReader, Read};

pub use blocks::Blocks;
pub use compress::compress_stream;
pub use decoder::Decoder;
pub use decompress::{decompress_range, decompress_stream, verify};
pub use encoder::Encoder;
pub use input::{Input, Totals};
pub use options::Options;
pub use recover::Finding;
pub use slices::{
    compress, compress_into, decompress, decompress_into, decompress_to_slice, original_len,
};

/// The buffer spares small blocks a system call per header. It is small so that
/// payloads bypass it, and so that hopping between headers reads little else.
fn buffered<R: Read>(input: R) -> BufReader<R> {
    BufReader::with_capacity(512, input)
}
