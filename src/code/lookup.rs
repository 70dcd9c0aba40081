//! Decoding by table: the next few bits name the symbol that they begin with.

use super::{ByteCode, MAX_LEN};

/// A symbol, its code length and two to the power of that length.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry(u32);

impl Entry {
    #[inline(always)]
    pub fn symbol(self) -> u8 {
        self.0 as u8
    }

    #[inline(always)]
    pub fn length(self) -> u32 {
        self.0 >> 8 & 0xFF
    }

    /// What to multiply by in order to shift the code word out.
    #[inline(always)]
    pub fn scale(self) -> u16 {
        (self.0 >> 16) as u16
    }
}

/// An entry for every value of [`MAX_LEN`] bits.
pub(crate) struct Lookup(Box<[Entry; 1 << MAX_LEN]>);

impl Lookup {
    pub fn new(code: &ByteCode) -> Self {
        let mut entries = Vec::with_capacity(1 << MAX_LEN);
        for length in 1..=MAX_LEN {
            for &symbol in code.symbols_of_length(length) {
                let entry = Entry(1 << (16 + length) | (length as u32) << 8 | u32::from(symbol));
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
