//! The places of a byte in a text, as a bit for each.

use std::ops::Range;

use crate::kernel::Kernel;

pub(super) struct Marks(Vec<u64>);

impl Marks {
    pub fn of(kernel: Kernel, text: &[u8], byte: u8) -> Self {
        let mut others = vec![[0; 8]; text.len().div_ceil(64)];
        kernel.mark_others(text, byte, &mut others.as_flattened_mut()[..text.len().div_ceil(8)]);
        let mut marks = Self(others.into_iter().map(|word| !u64::from_le_bytes(word)).collect());
        marks.remove(text.len()..text.len().next_multiple_of(64));
        marks
    }

    pub fn with(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
        self
    }

    #[inline(always)]
    pub fn remove(&mut self, mut places: Range<usize>) {
        while !places.is_empty() {
            let (word, first) = (places.start / 64, places.start % 64);
            let count = places.len().min(64 - first);
            self.0[word] &= !(u64::MAX >> (64 - count) << first);
            places.start += count;
        }
    }

    /// Shows `visit` each place in turn.
    #[inline(always)]
    pub fn each(&self, mut visit: impl FnMut(usize)) {
        for (start, mut word) in (0..).step_by(64).zip(self.0.iter().copied()) {
            while word != 0 {
                visit(start + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}
