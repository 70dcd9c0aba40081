//! A fast compressor for any data, built on Huffman codes.
//!
//! Each block of up to 1 MiB is modelled as repeated strings, an array of numbers or a table in
//! text, and then Huffman-coded. [`Level::HuffmanOnly`] is the textbook compressor, with no model.
//!
//! ```
//! let data = b"abracadabra".repeat(1000);
//! let packed = huff::compress(&data);
//! assert!(packed.len() < data.len() / 3);
//! assert_eq!(huff::decompress(&packed, data.len())?, data);
//! # Ok::<(), huff::Error>(())
//! ```
//!
//! | To | use |
//! |---|---|
//! | work on slices | [`compress`], [`decompress`], [`compress_into`], [`decompress_into`], [`decompress_to_slice`] |
//! | wrap a writer or reader | [`Encoder`], [`Decoder`] |
//! | copy a file or pipe on all cores | [`compress_stream`], [`decompress_stream`], [`decompress_range`] |
//! | do that with borrowed readers and writers | [`Input`] |
//! | look into a file | [`original_len`], [`verify`], [`Blocks`] |
//! | store only what changed | [`Input::base`] |
//! | save what is left of a damaged file | [`Input::recover`] |
//! | build a Huffman code | [`code`] |
//!
//! All of them write the same bytes for the same data and [`Level`], and none hands
//! out a byte of a block before the block's checksum has passed.

mod bits;
mod block;
pub mod code;
mod frame;
mod kernel;
mod memory;
mod source;
mod stream;

pub use block::{Damage, Level};
pub use frame::{BlockInfo, Error};
pub use kernel::{Kernel, KernelError};
pub use source::ReadAt;
pub use stream::{
    Blocks, Decoder, Encoder, Finding, Input, Options, Totals, compress, compress_into,
    compress_stream, decompress, decompress_into, decompress_range, decompress_stream,
    decompress_to_slice, original_len, verify,
};
