//! The bit reader.

/// Reads zeros past the end, which keeps checks out of the decoding loops;
/// [`finish`](Self::finish) tells whether that happened.
#[derive(Clone)]
pub(crate) struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// The next 57 bits or more, at the top of a word.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let word = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 8];
            padded[..rest.len()].copy_from_slice(rest);
            padded
        });
        u64::from_be_bytes(word) << (self.position % 8)
    }

    #[inline(always)]
    pub fn skip(&mut self, width: u32) {
        self.position += width as usize;
    }

    /// Reads a field of at most 32 bits.
    #[inline(always)]
    pub fn take(&mut self, width: u32) -> u32 {
        let value = self.peek() >> 32 >> (32 - width);
        self.skip(width);
        value as u32
    }

    pub fn take_flag(&mut self) -> bool {
        self.take(1) == 1
    }

    /// How many bits have been read.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Reads a number in Elias's gamma code, unless it is above 65,535.
    #[inline(always)]
    pub fn take_gamma(&mut self) -> Option<u32> {
        let window = self.peek();
        let width = 2 * window.leading_zeros() + 1;
        (width < 32).then(|| {
            self.skip(width);
            (window >> (64 - width)) as u32
        })
    }

    /// The number of bytes read, if they all exist and the last is padded with zeros.
    pub fn finish(mut self) -> Option<usize> {
        let padding = self.take((self.position.wrapping_neg() % 8) as u32);
        let used = self.position / 8;
        (padding == 0 && used <= self.bytes.len()).then_some(used)
    }
}
