//! What a block's header says of its payload.

use super::model::numbers::Recipe;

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
    /// With flags, which say whether there is a reference, and then any model.
    Flagged,
}

impl Kind {
    /// How much of a payload the checksum covers, if the first `described` bytes describe it. A
    /// changed distance may lead to an equal string, so with repeats that is all of it.
    pub(super) fn checked_len(self, described: usize, payload_len: usize) -> usize {
        if self == Self::Flagged { payload_len } else { described }
    }

    pub fn to_byte(self) -> u8 {
        match self {
            Self::Classic(byte) => byte,
            Self::Recipe => 0xC0,
            Self::Based => 0xC1,
            Self::Flagged => 0xC2,
            Self::Stored => 0xE0,
        }
    }

    pub fn from_byte(byte: u8) -> Option<Self> {
        let named = [Self::Recipe, Self::Based, Self::Flagged, Self::Stored]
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
