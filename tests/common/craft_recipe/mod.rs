//! A naive encoder for kinds `C0` to `C2`, written from `docs/format.md`.
//!
//! A block goes through four stages: `Draft`, `Block`, `Words` and `Payload`. None checks a rule
//! and all have public fields, so a test can break one rule and leave the rest valid.

pub mod draft;
pub mod further;
pub mod further_samples;
pub mod payload;
pub mod random;
pub mod samples;
pub mod segments;
pub mod words;

use super::craft::Bits;

impl Bits {
    fn flag(&mut self, is_set: bool) -> &mut Self {
        self.put(is_set.into(), 1)
    }

    pub fn number_up_to(&mut self, number: usize, limit: usize) -> &mut Self {
        self.put(number, usize::BITS - limit.leading_zeros())
    }

    fn put_bytes(&mut self, bytes: &[u8]) -> &mut Self {
        bytes.iter().fold(self, |bits, &byte| bits.put(byte.into(), 8))
    }
}
