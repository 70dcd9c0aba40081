//! Numbers, bit streams and the CRC.

use super::{Result, require};

pub const BAND: usize = 128;

pub fn take<'a>(input: &mut &'a [u8], count: usize) -> Result<&'a [u8]> {
    input.split_off(..count).ok_or("too few bytes")
}

pub fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// Extends the CRC of some bytes by more of them. The CRC of nothing is 0.
pub fn crc(so_far: u32, bytes: &[u8]) -> u32 {
    let step = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320);
    !bytes.iter().fold(!so_far, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step))
}

/// The low `count` bits of `value`, the most significant first.
pub fn bits_of(value: u64, count: u32) -> impl Iterator<Item = bool> {
    (0..count).rev().map(move |bit| value >> bit & 1 == 1)
}

pub struct BitStream<'a> {
    /// Bits that come before those of `bytes`.
    carried: Vec<bool>,
    bytes: &'a [u8],
    pub position: usize,
}

impl<'a> BitStream<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::after(Vec::new(), bytes)
    }

    pub fn after(carried: Vec<bool>, bytes: &'a [u8]) -> Self {
        Self { carried, bytes, position: 0 }
    }

    pub fn bits_left(&self) -> usize {
        self.carried.len() + 8 * self.bytes.len() - self.position
    }

    pub fn bit(&mut self) -> Result<bool> {
        require(self.bits_left() > 0, "too few bits")?;
        let bit = match self.position.checked_sub(self.carried.len()) {
            None => self.carried[self.position],
            Some(at) => self.bytes[at / 8] >> (7 - at % 8) & 1 == 1,
        };
        self.position += 1;
        Ok(bit)
    }

    pub fn wide_field(&mut self, bits: u32) -> Result<u64> {
        (0..bits).try_fold(0, |value, _| Ok(value << 1 | u64::from(self.bit()?)))
    }

    pub fn field(&mut self, bits: u32) -> Result<usize> {
        Ok(self.wide_field(bits)? as usize)
    }

    pub fn gamma(&mut self) -> Result<usize> {
        let mut k = 0;
        while !self.bit()? {
            k += 1;
            require(k < 16, "gamma above 65,535")?;
        }
        Ok(1 << k | self.field(k)?)
    }

    pub fn number_up_to(&mut self, m: usize) -> Result<usize> {
        let value = self.field(usize::BITS - m.leading_zeros())?;
        require(value <= m, "number above its limit")?;
        Ok(value)
    }

    /// Checks the padding, and returns how many bytes the stream took.
    pub fn end(mut self) -> Result<usize> {
        while !self.position.is_multiple_of(8) {
            require(!self.bit()?, "padding is not zero")?;
        }
        Ok(self.position / 8)
    }
}
