//! Counting bytes.

/// How often each byte value occurs in a stream of any length.
///
/// ```
/// let mut histogram = huff::code::Histogram::default();
/// histogram.add(b"abracadabra");
/// assert_eq!(histogram.counts()[usize::from(b'a')], 5);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Histogram([u64; 256]);

impl Default for Histogram {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Histogram {
    /// Counts `bytes` on top of those counted so far.
    pub fn add(&mut self, bytes: &[u8]) {
        for part in bytes.chunks(u16::MAX.into()) {
            let mut tally = Tally::new();
            tally.add(part);
            for (total, count) in self.0.iter_mut().zip(tally.total()) {
                *total += u64::from(count);
            }
        }
    }

    /// The count of each byte value, ready for [`Tree::new`](super::Tree::new).
    pub fn counts(&self) -> &[u64; 256] {
        &self.0
    }
}

/// The histogram of fewer than 65,536 bytes.
pub(crate) type Counts = [u16; 256];

/// Counts in the making, kept apart by position modulo eight, so that equal neighbours are
/// counted without waiting for each other.
pub(crate) struct Tally([Counts; 8]);

impl Tally {
    #[inline(always)]
    pub fn new() -> Self {
        Self([[0; 256]; 8])
    }

    #[inline(always)]
    pub fn add(&mut self, bytes: &[u8]) {
        let (groups, rest) = bytes.as_chunks::<8>();
        let mut count = |group: &[u8]| {
            for (counts, &byte) in self.0.iter_mut().zip(group) {
                counts[usize::from(byte)] += 1;
            }
        };
        for group in groups {
            count(group);
        }
        count(rest);
    }

    #[inline(always)]
    pub fn total(&self) -> Counts {
        let mut sums = self.0[0];
        for part in &self.0[1..] {
            for (sum, count) in sums.iter_mut().zip(part) {
                *sum += count;
            }
        }
        sums
    }
}

/// Which byte values occur: bit `v % 8` of byte `v / 8` stands for value `v`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ByteSet(pub [u8; 32]);

impl ByteSet {
    pub const FULL: Self = Self([0xFF; 32]);

    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 8)] |= 1 << (byte % 8);
    }

    pub fn add(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(own, more)| *own |= more);
    }

    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 8)] >> (byte % 8) & 1 == 1
    }

    /// Visits the values in rising order.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(u8)) {
        for (first, &word) in (0..=u8::MAX).step_by(64).zip(self.0.as_chunks().0) {
            let mut rest = u64::from_le_bytes(word);
            while rest != 0 {
                visit(first + rest.trailing_zeros() as u8);
                rest &= rest - 1;
            }
        }
    }

    /// The values whose flag is set.
    #[inline(always)]
    pub fn from_flags(flags: &[bool; 256]) -> Self {
        let (groups, _) = flags.as_chunks::<8>();
        // The multiplication gathers the low bits of eight bytes in the top byte.
        let gather = |group: [bool; 8]| {
            (u64::from_le_bytes(group.map(u8::from)).wrapping_mul(0x0102_0408_1020_4080) >> 56)
                as u8
        };
        Self(std::array::from_fn(|index| gather(groups[index])))
    }
}
