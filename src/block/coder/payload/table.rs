//! A code whose symbols are bytes, or pairs of bytes.
//!
//! Where few values occur, a word for two bytes halves the work, and wastes less of each bit.

use std::cell::OnceCell;
use std::rc::Rc;

use super::lengths;
use crate::bits::{BitReader, BitWriter};
use crate::block::Damage;
use crate::block::coder::Dialect;
use crate::code::{ByteCode, Lookup};
use crate::kernel::{Alphabet, DecodeTable, Kernel, LANES};
use crate::memory::Scratch;

pub(in crate::block) struct Table {
    pub code: ByteCode,
    /// With this, each half of a symbol stands for one of its values.
    pub pairs: Option<Alphabet>,
    /// The code's forms for writing and for reading, once they are needed.
    words: OnceCell<[u16; 256]>,
    lookup: OnceCell<Lookup>,
}

impl Table {
    #[inline(always)]
    pub fn new(code: ByteCode, pairs: Option<Alphabet>) -> Rc<Self> {
        Rc::new(Self { code, pairs, words: OnceCell::new(), lookup: OnceCell::new() })
    }

    pub(super) fn words(&self) -> &[u16; 256] {
        self.words.get_or_init(|| self.code.packed_words())
    }

    pub(super) fn lookup(&self, kernel: Kernel) -> &Lookup {
        self.lookup.get_or_init(|| {
            kernel.vectorized(
                #[inline(always)]
                || Lookup::new(&self.code),
            )
        })
    }

    pub fn bytes_per_symbol(&self) -> usize {
        1 + usize::from(self.pairs.is_some())
    }

    pub fn band_bytes(&self) -> usize {
        LANES * self.bytes_per_symbol()
    }

    pub(super) fn for_lanes(&self, kernel: Kernel) -> DecodeTable {
        let unpacking =
            self.pairs.as_ref().and_then(|pairs| DecodeTable::unpacking(kernel, &self.code, pairs));
        unpacking.unwrap_or_else(|| DecodeTable::new(kernel, &self.code))
    }

    /// The symbols for `bytes`.
    pub fn symbols<'a>(
        &self,
        kernel: Kernel,
        bytes: &'a [u8],
        scratch: &'a mut Scratch,
    ) -> &'a [u8] {
        let Some(alphabet) = &self.pairs else { return bytes };
        let symbols = scratch.room(bytes.len() / 2);
        kernel.pack_pairs(alphabet, bytes, symbols);
        symbols
    }

    /// Fills `bytes` from the symbols that `decode` writes.
    pub(super) fn fill<T>(
        &self,
        kernel: Kernel,
        bytes: &mut [u8],
        scratch: &mut Scratch,
        decode: impl FnOnce(&mut [u8]) -> T,
    ) -> T {
        let Some(alphabet) = &self.pairs else { return decode(bytes) };
        let symbols = scratch.room(bytes.len() / 2);
        let result = decode(symbols);
        kernel.unpack_pairs(alphabet, symbols, bytes);
        result
    }

    #[inline(always)]
    pub(super) fn write(&self, dialect: Dialect, writer: &mut BitWriter) {
        lengths::write(&self.code, writer);
        if dialect != Dialect::Classic {
            let values = self.pairs.as_ref().map_or(&[][..], Alphabet::values);
            writer.put_gamma(values.len() as u32 + 1);
            values.iter().for_each(|&value| writer.put(value.into(), 8));
        }
    }

    #[inline(always)]
    pub(super) fn read(reader: &mut BitReader, dialect: Dialect) -> Result<Rc<Self>, Damage> {
        let code = lengths::read(reader).ok_or(Damage::CodeLengths)?;
        let count = if dialect == Dialect::Classic {
            1
        } else {
            reader.take_gamma().ok_or(Damage::Layout)?
        } - 1;
        if count == 0 {
            return Ok(Self::new(code, None));
        }
        let alphabet =
            Alphabet::new((0..count).map(|_| reader.take(8) as u8)).ok_or(Damage::Layout)?;
        let is_known = |&symbol: &u8| u32::from((symbol & 15).max(symbol >> 4)) < count;
        match code.by_rank().iter().all(is_known) {
            true => Ok(Self::new(code, Some(alphabet))),
            false => Err(Damage::Layout),
        }
    }
}
