//! Two bytes as one symbol, where at most 16 values occur.

use super::dispatch::dispatch;
use super::portable;
use super::select::Kernel;

const BATCH: usize = 128;

/// The values that the halves of a symbol stand for. The low half is the first byte.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alphabet {
    pub(super) values: [u8; 16],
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

    /// An alphabet that has `values`, of which there are at most 16. Where it can, it puts
    /// each at the index of its own low half, so that packing needs no look-up.
    pub fn for_packing(values: &[u8]) -> Option<Self> {
        let mut by_half: [u8; 16] = std::array::from_fn(|index| index as u8);
        values.iter().for_each(|&value| by_half[usize::from(value & 15)] = value);
        let has_all = values.iter().all(|value| by_half.contains(value));
        Self::new(if has_all { &by_half } else { values }.iter().copied())
    }

    pub fn values(&self) -> &[u8] {
        &self.values[..self.len]
    }
}

impl Kernel {
    /// A byte that is not in the alphabet becomes one that is.
    pub(crate) fn pack_pairs(self, alphabet: &Alphabet, bytes: &[u8], symbols: &mut [u8]) {
        if (0..16).eq(alphabet.values().iter().map(|value| value & 15)) {
            return self.vectorized(
                #[inline(always)]
                || join_halves(bytes, symbols),
            );
        }
        let (batches, rest) = bytes.as_chunks();
        let (whole, last) = symbols.split_at_mut(batches.len() * BATCH / 2);
        self.vectorized(
            #[inline(always)]
            || {
                for (bytes, symbols) in batches.iter().zip(whole.as_chunks_mut().0) {
                    *symbols = pack(alphabet, bytes);
                }
                let mut padded = [0; BATCH];
                padded[..rest.len()].copy_from_slice(rest);
                last.copy_from_slice(&pack(alphabet, &padded)[..last.len()]);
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
fn pack(alphabet: &Alphabet, bytes: &[u8; BATCH]) -> [u8; BATCH / 2] {
    let mut halves = [0u8; BATCH];
    for (index, &value) in alphabet.values().iter().enumerate().skip(1) {
        for place in 0..BATCH {
            halves[place] |= u8::from(bytes[place] == value).wrapping_neg() & index as u8;
        }
    }
    let mut symbols = [0; BATCH / 2];
    join_halves(&halves, &mut symbols);
    symbols
}

/// Makes a symbol of the low halves of each two bytes.
#[inline(always)]
fn join_halves(bytes: &[u8], symbols: &mut [u8]) {
    for (symbol, &pair) in symbols.iter_mut().zip(bytes.as_chunks().0) {
        let halves = u16::from_le_bytes(pair) & 0x0F0F;
        *symbol = (halves | halves >> 4) as u8;
    }
}
