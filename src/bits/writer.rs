//! The bit writer.

use super::BitReader;

pub(crate) struct BitWriter {
    bytes: Vec<u8>,
    /// Its low `pending` bits are not in `bytes` yet.
    buffer: u64,
    pending: u32,
}

impl Default for BitWriter {
    fn default() -> Self {
        Self::after(&[])
    }
}

impl BitWriter {
    /// A stream that begins with `start`.
    pub fn after(start: &[u8]) -> Self {
        // Most streams are short, and this spares them growing.
        let mut bytes = Vec::with_capacity(start.len() + 680);
        bytes.extend_from_slice(start);
        Self { bytes, buffer: 0, pending: 0 }
    }

    pub fn bit_len(&self) -> usize {
        8 * self.bytes.len() + self.pending as usize
    }

    /// Appends the bits of `reader` from where it stands up to its bit `end`.
    #[inline(always)]
    pub fn copy(&mut self, reader: &mut BitReader, end: usize) {
        let left = end.saturating_sub(reader.position());
        self.put_all((0..left.div_ceil(56)).map(|index| {
            let width = (left - 56 * index).min(56) as u32;
            let value = reader.peek() >> (64 - width);
            reader.skip(width);
            (value, width)
        }));
    }

    /// Appends values of 1 to 56 bits, each with its width. There is no branch for any.
    #[inline(always)]
    pub fn put_all(&mut self, fields: impl ExactSizeIterator<Item = (u64, u32)>) {
        let (mut end, mut buffer, mut pending) = (self.bytes.len(), self.buffer, self.pending);
        self.bytes.resize(end + 7 * fields.len() + 12, 0);
        let mut store = |buffer: u64, pending: u32| {
            self.bytes[end..end + 8]
                .copy_from_slice(&(buffer << 1 << (63 - pending)).to_be_bytes());
            end += pending as usize / 8;
            pending % 8
        };
        pending = store(buffer, pending);
        for (value, width) in fields {
            buffer = buffer << width | value;
            pending = store(buffer, pending + width);
        }
        self.bytes.truncate(end);
        (self.buffer, self.pending) = (buffer, pending);
    }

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

    /// Fills in a field of zeros at bit `position`, which at least 64 bits have followed.
    pub fn patch(&mut self, position: usize, value: u32, width: u32) {
        let bits = u64::from(value) << (64 - width - (position % 8) as u32);
        for (byte, more) in self.bytes[position / 8..].iter_mut().zip(bits.to_be_bytes()) {
            *byte |= more;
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
