//! One independent block. A *model* turns its bytes into streams, and the *coder* turns those
//! into bits. `encode` and `decode` pick the model, and join the two halves.

mod base;
mod choose;
mod coder;
mod cost;
mod damage;
mod decode;
mod encode;
mod kind;
mod level;
mod model;
mod preamble;

pub(crate) use base::Base;
pub use damage::Damage;
use damage::require;
pub(crate) use decode::{BlockDecoder, Fault};
pub(crate) use encode::BlockEncoder;
pub(crate) use kind::{Kind, Summary};
pub use level::Level;
pub(crate) use preamble::{LABEL_BYTES, Label, Method};

/// The most original bytes in a block, and the size of those that huff writes.
pub(crate) const MAX_BLOCK: usize = 1 << 20;

/// Begins the checksum of the block at `offset` in its frame's original data. The
/// block's bytes follow, then the part of its payload where a changed bit might not change them.
fn begin_checksum(offset: u64) -> crc32fast::Hasher {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&offset.to_le_bytes());
    hasher
}
