//! The ways in which a payload can be wrong.

use std::fmt;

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
    /// A rank lies past the end of its palette, or of its column's forms.
    Rank,
    /// A repeat begins before its block or ends after it.
    Reach,
    /// The block's streams disagree about how much there is.
    Streams,
    /// The columns of a table disagree about its rows, or its cells about its size.
    Cells,
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Layout => "its layout is invalid",
            Self::CodeLengths => "its code lengths do not form a complete code",
            Self::Bits => "its coded data does not end where it should",
            Self::Checksum => "its checksum does not match",
            Self::Bitmap => "a bitmap disagrees with its count",
            Self::Rank => "a rank lies past its list",
            Self::Reach => "a repeat reaches outside it",
            Self::Streams => "its streams end too early or too late",
            Self::Cells => "its table has too many cells or bytes, or too few",
        })
    }
}

/// A check on the result of decoding. A fuzzer would hardly ever pass one, so `fuzz/run`
/// skips them, and the kernels can be compared on what they make of any bits.
pub(super) fn require<E>(holds: bool, otherwise: E) -> Result<(), E> {
    if holds || cfg!(huff_unchecked) { Ok(()) } else { Err(otherwise) }
}
