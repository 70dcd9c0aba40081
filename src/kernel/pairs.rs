//! Two bytes as one symbol, where at most 16 values occur.

use super::dispatch::dispatch;
use super::portable;
use super::select::Kernel;

/// The values that the halves of a symbol stand for. The low half is the first byte.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alphabet {
    values: [u8; 16],
    len: usize,
}

impl Alphabet {
    /// None if there are more than 16.
    pub fn new(values: impl IntoIterator<Item = u8>) -> Option<Self> {
        let mut alphabet = Self { values: [0; 16], len: 0 };
        for value in values {
            *alphabet.values.get_mut(alphabet.len)? = value;
            alphabet.len += 1;
        }
        Some(alphabet)
    }

    pub fn values(&self) -> &[u8] {
        &self.values[..self.len]
    }
}

impl Kernel {
    /// A byte that is not in the alphabet becomes its first value.
    pub(crate) fn pack_pairs(self, alphabet: &Alphabet, bytes: &[u8], symbols: &mut [u8]) {
        const BATCH: usize = 256;
        let (batches, rest) = bytes.as_chunks::<BATCH>();
        let (whole, last) = symbols.split_at_mut(batches.len() * BATCH / 2);
        self.vectorized(
            #[inline(always)]
            || {
                for (bytes, symbols) in batches.iter().zip(whole.as_chunks_mut::<{ BATCH / 2 }>().0)
                {
                    pack::<BATCH>(alphabet, bytes, symbols);
                }
                pack::<BATCH>(alphabet, rest, last);
            },
        );
    }

    pub(crate) fn unpack_pairs(self, alphabet: &Alphabet, symbols: &[u8], bytes: &mut [u8]) {
        let done = dispatch!(self, unpack_pairs(&alphabet.values, symbols, bytes));
        portable::unpack_pairs(&alphabet.values, &symbols[done..], &mut bytes[2 * done..]);
    }
}

/// A comparison for each value is quicker than a look-up among 256, and vectorises by itself.
#[inline(always)]
fn pack<const MOST: usize>(alphabet: &Alphabet, bytes: &[u8], symbols: &mut [u8]) {
    let mut halves = [0u8; MOST];
    for (index, &value) in (0..).zip(alphabet.values()).skip(1) {
        for (half, &byte) in halves.iter_mut().zip(bytes) {
            *half |= if byte == value { index } else { 0 };
        }
    }
    for (symbol, &pair) in symbols.iter_mut().zip(halves.as_chunks().0) {
        let pair = u16::from_le_bytes(pair);
        *symbol = (pair | pair >> 4) as u8;
    }
}
