//! A binary min-heap.

/// What a heap can hold.
pub(super) trait Key: Copy + Ord {
    /// Fills the unused slots, and sorts after every real key.
    const VACANT: Self;
}

/// The children of slot `i` are `2i` and `2i + 1`; slot 0 is unused. The bottom
/// level is padded with vacant slots, so that every path down has one length.
pub(super) struct MinHeap<K> {
    slots: Vec<K>,
    len: usize,
}

impl<K: Key> MinHeap<K> {
    pub fn new(keys: impl Iterator<Item = K>) -> Self {
        let mut slots = Vec::with_capacity(2 * keys.size_hint().1.unwrap_or(0) + 1);
        slots.push(K::VACANT);
        slots.extend(keys);
        let len = slots.len() - 1;
        slots.resize((len + 1).next_power_of_two(), K::VACANT);
        let mut heap = Self { slots, len };
        for slot in (1..=len / 2).rev() {
            heap.sift_down(slot, heap.slots[slot]);
        }
        heap
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The least key of a heap that is not empty.
    pub fn least(&self) -> K {
        self.slots[1]
    }

    /// Removes the least key of a heap that is not empty.
    #[inline]
    pub fn pop(&mut self) -> K {
        let least = self.least();
        let last = std::mem::replace(&mut self.slots[self.len], K::VACANT);
        self.len -= 1;
        if self.len > 0 {
            self.sift_down(1, last);
        }
        least
    }

    /// A pop and a push for the price of one.
    #[inline]
    pub fn replace_least(&mut self, key: K) {
        self.sift_down(1, key);
    }

    /// Walks to the bottom along the lesser children. Once `key` has found its
    /// place the remaining steps change nothing, and they cost less than the
    /// mispredicted branch of an early exit.
    #[inline]
    fn sift_down(&mut self, mut slot: usize, mut key: K) {
        for _ in slot.ilog2()..self.len.ilog2() {
            let (left, right) = (self.slots[2 * slot], self.slots[2 * slot + 1]);
            let child = left.min(right);
            self.slots[slot] = key.min(child);
            key = key.max(child);
            slot = 2 * slot + usize::from(right < left);
        }
        self.slots[slot] = key;
    }
}
