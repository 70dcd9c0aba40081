//! Decoding by table: the next few bits name the symbol that they begin with.

use super::{ByteCode, MAX_LEN};

/// A symbol and its code length.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry(u16);

impl Entry {
    #[inline(always)]
    pub fn symbol(self) -> u8 {
        (self.0 >> 8) as u8
    }

    #[inline(always)]
    pub fn length(self) -> u8 {
        self.0 as u8
    }
}

/// An entry for every value of [`MAX_LEN`] bits.
pub(crate) struct Lookup(Box<[Entry; 1 << MAX_LEN]>);

impl Lookup {
    pub fn new(code: &ByteCode) -> Self {
        /// With a constant number of copies, each symbol is a few stores and no loop.
        fn add<const COPIES: usize>(code: &ByteCode, entries: &mut Vec<Entry>) {
            let length = MAX_LEN - COPIES.ilog2() as usize;
            let entry = |&symbol: &u8| [Entry(u16::from(symbol) << 8 | length as u16); COPIES];
            entries.extend(code.symbols_of_length(length).iter().flat_map(entry));
        }
        let mut entries = Vec::with_capacity(1 << MAX_LEN);
        let lengths: [fn(&ByteCode, &mut Vec<Entry>); MAX_LEN] = [
            add::<1024>,
            add::<512>,
            add::<256>,
            add::<128>,
            add::<64>,
            add::<32>,
            add::<16>,
            add::<8>,
            add::<4>,
            add::<2>,
            add::<1>,
        ];
        lengths.iter().for_each(|add| add(code, &mut entries));
        Self(entries.try_into().unwrap_or_else(|_| unreachable!("the code is complete")))
    }

    /// The entry for the next [`MAX_LEN`] bits.
    #[inline(always)]
    pub fn get(&self, bits: usize) -> Entry {
        self.0[bits % (1 << MAX_LEN)]
    }
}
