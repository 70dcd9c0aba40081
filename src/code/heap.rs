//! A binary min-heap, kept as a tournament.
//!
//! The keys sit in the bottom level, and each slot above holds the lesser of its two children.
//! A change then runs up a path that is known in advance. Sifting down must wait for each
//! comparison to know where to look next, which is slower.

/// What a heap can hold.
pub(super) trait Key: Copy + Ord {
    /// Fills the empty seats, and sorts after every real key.
    const VACANT: Self;

    /// Its place in the bottom level.
    fn seat(self) -> usize;
}

/// The children of slot `i` are `2i` and `2i + 1`; slot 0 is unused. The number of seats is a
/// power of two, so that every path up has one length.
pub(super) struct MinHeap<K> {
    slots: Vec<K>,
}

impl<K: Key> MinHeap<K> {
    /// A heap of `len` keys, which `fill` puts in their seats, and the least of them.
    #[inline]
    pub fn new(len: usize, fill: impl FnOnce(&mut [K])) -> (Self, K) {
        let mut width = len.next_power_of_two();
        let mut slots = vec![K::VACANT; 2 * width];
        fill(&mut slots[width..][..len]);
        while width > 1 {
            let (above, level) = slots[..2 * width].split_at_mut(width);
            width /= 2;
            for (parent, &[left, right]) in above[width..].iter_mut().zip(level.as_chunks().0) {
                *parent = left.min(right);
            }
        }
        let least = slots[1];
        (Self { slots }, least)
    }

    /// Puts `key` in a seat, and returns the key that is now the least.
    #[inline]
    pub fn replace(&mut self, seat: usize, mut key: K) -> K {
        let mut slot = self.slots.len() / 2 + seat;
        for _ in 1..self.slots.len().trailing_zeros() {
            self.slots[slot] = key;
            key = key.min(self.slots[slot ^ 1]);
            slot /= 2;
        }
        key
    }
}
