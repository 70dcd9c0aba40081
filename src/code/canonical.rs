//! Code words of any length, and the canonical way to assign them.

use std::fmt;

use bitvec::vec::BitVec;

use super::CodeError;

/// A symbol's bits, first bit first. It displays as zeros and ones.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Codeword(BitVec);

impl Codeword {
    /// The number of bits.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no bits, as for a symbol that has no code.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The bits in the order in which they are sent.
    pub fn bits(&self) -> impl Iterator<Item = bool> + '_ {
        self.0.iter().by_vals()
    }

    pub(super) fn followed_by(&self, bit: bool) -> Self {
        let mut longer = self.clone();
        longer.0.push(bit);
        longer
    }
}

impl fmt::Display for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.bits().map(|bit| if bit { '1' } else { '0' }).collect::<String>())
    }
}

/// The canonical code with these lengths: in order of length, then of symbol, each
/// word is the one before it plus one, padded with zeros. Length zero means no word.
///
/// # Errors
///
/// [`CodeError::Oversubscribed`] if no prefix-free code has these lengths.
pub fn canonical_code(lengths: &[u8]) -> Result<Vec<Codeword>, CodeError> {
    let mut order: Vec<usize> = (0..lengths.len()).filter(|&s| lengths[s] > 0).collect();
    order.sort_by_key(|&symbol| lengths[symbol]);
    let mut words = vec![Codeword::default(); lengths.len()];
    let mut word = BitVec::new();
    for symbol in order {
        if !word.is_empty() {
            // Adding one sets the last zero and clears the ones after it.
            let last_zero = word.last_zero().ok_or(CodeError::Oversubscribed)?;
            word.truncate(last_zero);
            word.push(true);
        }
        word.resize(lengths[symbol].into(), false);
        words[symbol] = Codeword(word.clone());
    }
    Ok(words)
}
