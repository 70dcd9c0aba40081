//! Tables that every reader has. In a block of a few KiB, tables of its own would take a tenth of
//! the payload, and building or reading them a third of the time.

use std::rc::Rc;

use super::Table;
use crate::code::ByteCode;

/// Each is the Huffman code for one stream of repeats, summed over pieces of 0.5 to 8 KiB from
/// the ordinary files of the benchmarks. A second code for each saved only 0.5% more.
#[derive(Clone, Copy)]
pub(in crate::block) enum Stock {
    Text,
    Tokens,
    Counts,
    Lengths,
    Magnitudes,
}

/// A hexadecimal digit for each symbol's length.
const LENGTHS: [&str; Stock::COUNT] = [
    "000000000b700b0000000000000000003a6abba7778a6768777788888878a79b\
     b8a89899a8bb89888b9789a9bbb898b784755466659856556a45467787a9a8b0",
    "bb45556667777884bb66678888999aa6bb867788999aaaa7bb44556667778884\
     bbbbbbbbbbbbbbbbb778889999aaabb5bb999aaaaabbbbb7b99899aabbbbbbb7\
     99aabbbbbbbbbbb7bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb99aabbbbbbbbbbba\
     bbbbbbbbbbbbbbbabbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbba",
    "00033344455555666677777778888888999999999999aaaaaaaaaaaaaaaaabbb\
     bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb\
     bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb\
     bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb9",
    "0000000000000000044444555555556666666666667777777788888888888899\
     99999999999999999aaaaaaaaaaaaaaaaaaaaaabbbbbbbbbbbbbbbbbbbbbbbbb\
     bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb\
     bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb7",
    "7a99888877777777666666665555666666666666555566666666666666667777\
     777788889999aabbbbbbbbbbbbbbbbbb",
];

thread_local! {
    /// Each thread has its own, since a forked process may find a lock taken for ever.
    static TABLES: [Rc<Table>; Stock::COUNT] = build();
}

fn build() -> [Rc<Table>; Stock::COUNT] {
    LENGTHS.map(|digits| {
        let length = |digit: char| digit.to_digit(16).expect("a digit") as u8;
        let lengths: Vec<_> = digits.chars().map(length).collect();
        Table::new(ByteCode::from_lengths(&lengths).expect("a complete code"), None)
    })
}

impl Stock {
    pub const COUNT: usize = 5;

    /// All of them, in the order of the variants.
    pub fn tables() -> [Rc<Table>; Self::COUNT] {
        // A call from a destructor or from `atexit` may come after the thread's own are gone.
        TABLES.try_with(Clone::clone).unwrap_or_else(|_| build())
    }
}
