//! The bit writer.

#[derive(Default)]
pub(crate) struct BitWriter {
    bytes: Vec<u8>,
    /// Its low `pending` bits are not in `bytes` yet.
    buffer: u64,
    pending: u32,
}

impl BitWriter {
    /// Appends `value`, which fits in `width` bits; `width` is at most 32.
    #[inline]
    pub fn put(&mut self, value: u32, width: u32) {
        self.buffer = self.buffer << width | u64::from(value);
        self.pending += width;
        if self.pending >= 32 {
            self.pending -= 32;
            self.bytes.extend_from_slice(&((self.buffer >> self.pending) as u32).to_be_bytes());
        }
    }

    /// Appends a code word given as `word << 4 | length`.
    #[inline]
    pub fn put_packed(&mut self, packed: u16) {
        self.put((packed >> 4).into(), (packed & 15).into());
    }

    /// Appends a number from 1 to 65,535 in Elias's gamma code: a zero for each of
    /// its bits after the first, then its bits.
    pub fn put_gamma(&mut self, number: u32) {
        self.put(number, 2 * number.ilog2() + 1);
    }

    /// Pads the last byte with zeros.
    pub fn finish(mut self) -> Vec<u8> {
        let last = ((self.buffer << (32 - self.pending)) as u32).to_be_bytes();
        self.bytes.extend_from_slice(&last[..self.pending.div_ceil(8) as usize]);
        self.bytes
    }
}
