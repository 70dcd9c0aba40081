//! The canonical code as the compressor uses it: over bytes, and limited in length.

use super::{ByteSet, Limiting, limited_lengths};

/// The longest code word in a file.
pub(crate) const MAX_LEN: usize = 11;

/// A complete canonical code for two or more of the first `VALUES` byte values.
///
/// A symbol's *rank* is its place in order of length, then of value. Ranks and
/// code words rise together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ByteCode<const VALUES: usize = 256> {
    lengths: [u8; VALUES],
    by_rank: [u8; VALUES],
    /// Per length, the rank of its first symbol. The last item counts all symbols.
    first_rank: [u16; MAX_LEN + 2],
    /// Per length, its first code word.
    first_word: [u16; MAX_LEN + 2],
}

impl<const VALUES: usize> ByteCode<VALUES> {
    /// The cheapest code of at most `limit` bits for 2 or more weights.
    #[inline(always)]
    pub fn optimal(weights: &[u64], limit: usize) -> Self {
        Self::new(weights, limit, Limiting::Exact)
    }

    #[inline(always)]
    pub fn new(weights: &[u64], limit: usize, limiting: Limiting) -> Self {
        let mut lengths = limited_lengths(weights, limit as u8, limiting);
        if lengths.iter().all(|&length| length == 0) {
            // A complete code has two words, so a lone symbol gets a partner.
            let lone = weights.iter().position(|&weight| weight > 0).unwrap_or(0);
            (lengths[lone], lengths[usize::from(lone == 0)]) = (1, 1);
        }
        Self::from_lengths(&lengths).expect("an optimal code is complete")
    }

    /// The code with these lengths for the first byte values, unless they are too long,
    /// leave part of the code space unused or claim more than all of it.
    #[inline(always)]
    pub fn from_lengths(given: &[u8]) -> Option<Self> {
        let mut lengths = [0; VALUES];
        lengths[..given.len()].copy_from_slice(given);
        if usize::from(lengths.iter().fold(0, |longest, &length| length.max(longest))) > MAX_LEN {
            return None;
        }
        let (mut first_rank, mut first_word) = ([0; MAX_LEN + 2], [0; MAX_LEN + 2]);
        let mut next_word = 0u32;
        for length in 1..=MAX_LEN {
            // Counting in bytes vectorises best, and half of the values cannot overflow one.
            let in_half = |half: &[u8]| {
                half.iter().fold(0, |sum, &other| sum + u8::from(other == length as u8))
            };
            let count: u16 = lengths.chunks(128).map(|half| u16::from(in_half(half))).sum();
            next_word = 2 * (next_word + u32::from(count));
            first_rank[length + 1] = first_rank[length] + count;
            first_word[length + 1] = next_word as u16;
        }
        if next_word != 2 << MAX_LEN {
            return None;
        }

        let (mut by_rank, mut next_rank) = ([0; VALUES], first_rank);
        // Going by a set spares a branch on each value.
        let mut has_code = [false; 256];
        has_code[..VALUES].copy_from_slice(&lengths.map(|length| length > 0));
        ByteSet::from_flags(&has_code).for_each(|symbol| {
            let rank = &mut next_rank[usize::from(lengths[usize::from(symbol)])];
            by_rank[usize::from(*rank)] = symbol;
            *rank += 1;
        });
        Some(Self { lengths, by_rank, first_rank, first_word })
    }

    /// Each byte value's code length, or zero if it has no code.
    pub fn lengths(&self) -> &[u8; VALUES] {
        &self.lengths
    }

    /// The symbols that have a code, in order of rank.
    pub fn by_rank(&self) -> &[u8] {
        &self.by_rank[..self.first_rank(MAX_LEN + 1)]
    }

    /// The symbols whose words have this length, in order of rank.
    pub fn symbols_of_length(&self, length: usize) -> &[u8] {
        &self.by_rank[self.first_rank(length)..self.first_rank(length + 1)]
    }

    /// How many words are shorter than `length`, which is 1 to `MAX_LEN + 1`.
    pub fn first_rank(&self, length: usize) -> usize {
        self.first_rank[length].into()
    }

    /// The least value of `length` bits that does not begin with a shorter word.
    pub fn first_word(&self, length: usize) -> usize {
        self.first_word[length].into()
    }

    pub fn longest(&self) -> usize {
        self.by_rank().last().map_or(0, |&symbol| self.lengths[usize::from(symbol)].into())
    }

    /// Per byte value, `word << 4 | length`: all that an encoder needs.
    pub fn packed_words(&self) -> [u16; VALUES] {
        let mut packed = [0; VALUES];
        for length in 1..=MAX_LEN {
            for (word, &symbol) in (self.first_word(length)..).zip(self.symbols_of_length(length)) {
                packed[usize::from(symbol)] = (word << 4 | length) as u16;
            }
        }
        packed
    }
}
