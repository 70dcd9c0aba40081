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
        let mut entries = Vec::with_capacity(1 << MAX_LEN);
        for length in 1..=MAX_LEN {
            for &symbol in code.symbols_of_length(length) {
                let entry = Entry(u16::from(symbol) << 8 | length as u16);
                entries.resize(entries.len() + (1 << (MAX_LEN - length)), entry);
            }
        }
        Self(entries.try_into().unwrap_or_else(|_| unreachable!("the code is complete")))
    }

    /// The entry for the next [`MAX_LEN`] bits.
    #[inline(always)]
    pub fn get(&self, bits: usize) -> Entry {
        self.0[bits % (1 << MAX_LEN)]
    }
}
