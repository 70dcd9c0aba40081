//! One independent block: choosing its recipe and tables, writing it, reading it.

mod base;
mod cost;
mod decode;
mod encode;
mod outline;
mod payload;
mod plan;
mod recipe;
mod search;
mod steps;

use std::fmt;

pub(crate) use base::Base;
pub(crate) use decode::{BlockDecoder, Fault, NAMING_BYTES, recipe_of};
pub(crate) use encode::BlockEncoder;
pub(crate) use recipe::Recipe;

/// The most original bytes in a block, and the size of those that huff writes.
pub(crate) const MAX_BLOCK: usize = 1 << 20;

/// Up to this size, the best level counts every byte that it could save.
const MAX_SHORT_BLOCK: usize = 64 << 10;

/// How hard the compressor searches. All levels write the same format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// Chooses recipes and tables from samples.
    #[default]
    Default,
    /// Counts every byte and tries more. Slower, and never larger than the default.
    Best,
    /// Leaves out the costly searches: for records, rows, palettes and fill values.
    Fast,
}

/// How a block's payload stands for its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Stored,
    /// With the recipe that this kind byte names.
    Classic(u8),
    /// With a recipe at the start of the payload.
    Recipe,
    /// Likewise, after a reference to a base.
    Based,
}

impl Kind {
    pub fn is_classic(self) -> bool {
        matches!(self, Self::Classic(_))
    }

    pub fn to_byte(self) -> u8 {
        match self {
            Self::Classic(byte) => byte,
            Self::Recipe => 0xC0,
            Self::Based => 0xC1,
            Self::Stored => 0xE0,
        }
    }

    pub fn from_byte(byte: u8) -> Option<Self> {
        let named = [Self::Recipe, Self::Based, Self::Stored]
            .into_iter()
            .find(|kind| kind.to_byte() == byte);
        named.or_else(|| Recipe::from_kind(byte).map(|_| Self::Classic(byte)))
    }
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
    /// A bitmap does not mark as many places as there are values for.
    Bitmap,
    /// A rank lies past the end of the palette.
    Rank,
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Layout => "its layout is invalid",
            Self::CodeLengths => "its code lengths do not form a complete code",
            Self::Bits => "its coded data does not end where it should",
            Self::Checksum => "its checksum does not match",
            Self::Bitmap => "a bitmap disagrees with its count",
            Self::Rank => "a rank lies past its palette",
        })
    }
}

/// A check on the result of decoding. A fuzzer would hardly ever pass one, so `fuzz/run`
/// skips them, and the kernels can be compared on what they make of any bits.
fn require<E>(holds: bool, otherwise: E) -> Result<(), E> {
    if holds || cfg!(huff_unchecked) { Ok(()) } else { Err(otherwise) }
}
