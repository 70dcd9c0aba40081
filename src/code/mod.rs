//! The textbook algorithm: count the symbols, merge the two lightest nodes until
//! one tree is left, and read the code lengths off it.
//!
//! Symbols are numbered by their place in the list of weights.
//!
//! ```
//! use huff::code::{Tree, canonical_code};
//!
//! let tree = Tree::new(&[5, 9, 12, 13, 16, 45])?;
//! assert_eq!(tree.total_bits(), 224);
//! assert_eq!(tree.lengths(), [4, 4, 3, 3, 3, 1]);
//!
//! let words: Vec<_> = canonical_code(&tree.lengths())?.iter().map(|w| w.to_string()).collect();
//! assert_eq!(words, ["1110", "1111", "100", "101", "110", "0"]);
//! # Ok::<(), huff::code::CodeError>(())
//! ```

mod byte_code;
mod canonical;
mod heap;
mod histogram;
mod limit;
mod lookup;
#[cfg(test)]
mod tests;
mod tree;

use std::fmt;

pub(crate) use byte_code::{ByteCode, MAX_LEN};
pub use canonical::{Codeword, canonical_code};
pub use histogram::Histogram;
pub(crate) use histogram::{ByteSet, Counts, Tally};
pub(crate) use limit::{Limiting, limited_lengths};
pub(crate) use lookup::{Entry, Lookup};
pub use tree::{Merge, Node, Tree};

/// Why no code can be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CodeError {
    /// The weights add up to more than `u64::MAX`.
    WeightOverflow,
    /// No prefix-free code has this many code words this short.
    Oversubscribed,
}

impl fmt::Display for CodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::WeightOverflow => "the weights add up to more than 64 bits can hold",
            Self::Oversubscribed => "no prefix-free code has these lengths",
        })
    }
}

impl std::error::Error for CodeError {}
