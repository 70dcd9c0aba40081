//! A table for the kernels that encode with byte shuffles.

/// The two bytes of each packed word apart, since shuffles look up bytes.
pub(super) struct WordBytes {
    pub low: [u8; 256],
    pub high: [u8; 256],
    /// Whether only bytes below 128 have a code, which halves a look-up.
    pub is_ascii: bool,
}

impl WordBytes {
    pub fn new(words: &[u16; 256]) -> Self {
        Self {
            low: words.map(|word| word as u8),
            high: words.map(|word| (word >> 8) as u8),
            is_ascii: words[128..] == [0; 128],
        }
    }
}
