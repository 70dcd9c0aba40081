//! One independent block: choosing its transform and tables, writing it, reading it.

mod cost;
mod decode;
mod encode;
mod layout;
mod lengths;
mod plain;
mod plan;
mod transform;

use std::fmt;

pub(crate) use decode::BlockDecoder;
pub(crate) use encode::BlockEncoder;
pub(crate) use transform::Transform;

/// The most original bytes in a block, and the size of those that huff writes.
pub(crate) const MAX_BLOCK: usize = 1 << 20;

/// How hard the compressor searches. All levels write the same format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// Chooses transforms and tables from samples.
    #[default]
    Default,
    /// Counts every byte and tries more. Slower, and never larger than the default.
    Best,
}

/// How a block's payload stands for its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Stored,
    Coded(Transform),
}

/// What a block's header says about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Summary {
    pub kind: Kind,
    pub original_len: usize,
    pub payload_len: usize,
    pub checksum: u32,
}

/// Begins the checksum of the block at `offset` in its frame's original data. The
/// block's bytes follow, then its layout, where a changed bit might not change them.
fn begin_checksum(offset: u64) -> crc32fast::Hasher {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&offset.to_le_bytes());
    hasher
}

/// What is wrong with a damaged block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Damage {
    /// The list of tables and segments breaks a rule of the format.
    Layout,
    /// A table's code lengths are not those of a complete prefix-free code.
    CodeLengths,
    /// The coded data ends too early or too late.
    Bits,
    /// The block decodes, but not to what was compressed.
    Checksum,
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Layout => "its layout is invalid",
            Self::CodeLengths => "its code lengths do not form a complete code",
            Self::Bits => "its coded data does not end where it should",
            Self::Checksum => "its checksum does not match",
        })
    }
}
