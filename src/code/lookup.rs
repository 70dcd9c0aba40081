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
    #[inline(always)]
    pub fn new(code: &ByteCode) -> Self {
        /// With a constant number of copies, each symbol is a few stores and no loop.
        #[inline(always)]
        fn add<const COPIES: usize>(code: &ByteCode, rest: &mut &mut [Entry]) {
            let length = MAX_LEN - COPIES.ilog2() as usize;
            let symbols = code.symbols_of_length(length);
            let entries = rest.split_off_mut(..COPIES * symbols.len()).expect("a prefix code");
            for (copies, &symbol) in entries.as_chunks_mut().0.iter_mut().zip(symbols) {
                *copies = [Entry(u16::from(symbol) << 8 | length as u16); COPIES];
            }
        }
        let mut entries = Box::new([Entry::default(); 1 << MAX_LEN]);
        let rest = &mut &mut entries[..];
        add::<1024>(code, rest);
        add::<512>(code, rest);
        add::<256>(code, rest);
        add::<128>(code, rest);
        add::<64>(code, rest);
        add::<32>(code, rest);
        add::<16>(code, rest);
        add::<8>(code, rest);
        add::<4>(code, rest);
        add::<2>(code, rest);
        add::<1>(code, rest);
        Self(entries)
    }

    /// The entry for the next [`MAX_LEN`] bits.
    #[inline(always)]
    pub fn get(&self, bits: usize) -> Entry {
        self.0[bits % (1 << MAX_LEN)]
    }
}
