//! The public ways in and out: slices, `Read` and `Write` adapters, and whole streams
//! on worker threads.

mod batch;
mod blocks;
mod compress;
mod decoder;
mod decompress;
mod encoder;
mod held;
mod options;
mod pipeline;
mod shared_file;
mod slices;

use std::io::{BufReader, Read};

pub use blocks::Blocks;
pub use compress::compress_stream;
pub use decoder::Decoder;
pub use decompress::{decompress_range, decompress_stream, verify};
pub use encoder::Encoder;
pub use options::Options;
pub use slices::{compress, compress_into, decompress, decompress_into};

use crate::frame::FrameReader;

type Frames<R> = FrameReader<BufReader<R>>;

/// The buffer spares small blocks a system call per header. It is small so that
/// payloads bypass it, and so that hopping between headers reads little else.
fn frames<R: Read>(input: R) -> Frames<R> {
    FrameReader::new(BufReader::with_capacity(512, input))
}
