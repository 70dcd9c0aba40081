//! Tables for the kernels whose shuffles reach only 16 bytes.

use crate::code::{ByteCode, MAX_LEN};

/// Finds a code word's length and rank from its *inverted* bits.
///
/// An inverted word counts down from the end of the code space, so it is below 256
/// however long it is. A word is longer than `n` bits exactly if its first `n` bits,
/// inverted, are below the number of inner nodes at depth `n`.
pub(super) struct LengthTables {
    /// Per first nibble, the least length.
    pub least: [u8; 16],
    /// Per first nibble, a bit for each length from 5 to 8 that ends within it.
    pub ends_within: [u8; 16],
    /// Per second nibble, a bit for each of those lengths that it is beyond.
    pub is_beyond: [u8; 16],
    /// A word is longer than 9 bits, or 10, if its first ten bits are below these.
    pub long_below: [u8; 2],
    /// Per length, a word's rank plus its inverted value, modulo 256.
    pub rank_sums: [u8; 16],
    /// Short words need only some of these tables.
    pub longest: usize,
}

impl LengthTables {
    pub fn new(code: &ByteCode) -> Self {
        let inner_nodes = |depth: usize| (1 << depth) - code.first_word(depth + 1) / 2;
        let mut tables = Self {
            least: [1; 16],
            ends_within: [0; 16],
            is_beyond: [0; 16],
            long_below: [2 * inner_nodes(9) as u8, inner_nodes(10) as u8],
            rank_sums: [0; 16],
            longest: code.longest(),
        };
        for length in 1..=8 {
            let bound = inner_nodes(length) << (8 - length);
            let (first, second) = (bound / 16, bound % 16);
            tables.least[..first].iter_mut().for_each(|least| *least += 1);
            if second > 0 {
                let bit = 1 << (length - 5);
                tables.ends_within[first] |= bit;
                tables.is_beyond[..second].iter_mut().for_each(|bits| *bits |= bit);
            }
        }
        for length in 1..=MAX_LEN {
            tables.rank_sums[length] =
                (code.first_rank(length + 1) + inner_nodes(length)).wrapping_sub(1) as u8;
        }
        tables
    }
}

/// For elements of 1, 2, 4 and 8 bytes, and per mask of as many as fit a vector, up to eight:
/// the shuffle that deals consecutive elements to the set places, and zeros to the rest.
pub(super) static DEAL: [Shuffles; 4] =
    [shuffles(1, true), shuffles(2, true), shuffles(4, true), shuffles(8, true)];

/// Likewise, the shuffle that gathers the elements in the set places at the front.
pub(super) static GATHER: [Shuffles; 4] =
    [shuffles(1, false), shuffles(2, false), shuffles(4, false), shuffles(8, false)];

/// Which of those are for the lanes' words.
pub(super) const WORDS: usize = 1;

#[repr(align(64))]
pub(super) struct Shuffles(pub [[u8; 16]; 256]);

const fn shuffles(size: usize, deals: bool) -> Shuffles {
    let (mut table, mut i) = ([[0x80; 16]; 256], 0usize);
    while i < 256 * 16 {
        let (mask, spread) = (i / 16, i % 16);
        if mask >> (spread / size) & 1 == 1 {
            let packed =
                (mask % (1 << (spread / size))).count_ones() as usize * size + spread % size;
            let (to, from) = if deals { (spread, packed) } else { (packed, spread) };
            table[mask][to] = from as u8;
        }
        i += 1;
    }
    Shuffles(table)
}
