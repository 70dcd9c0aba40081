//! Every match worth having, for the optimal parser.
//!
//! The last place that had the same first `n` bytes is the nearest match of that length. So a few
//! hash tables, for rising `n`, give nearly all that a search tree would, with one look-up each.
//! No input makes that slow, as it can a chain or a tree.

use std::ops::Range;

use crate::block::model::hash;
use crate::kernel::SPAN;

/// The bytes of each table's keys. Two more tables gave sizes 0.5% smaller, in a third more time.
pub(super) const KEYS: [usize; 5] = [4, 6, 8, 14, 32];
const MOST_BITS: u32 = 18;
/// One table at a time takes this many places, so that it has the cache to itself.
const CHUNK: usize = 128 << 10;

#[derive(Default)]
pub(super) struct Leads {
    tables: [Vec<u32>; KEYS.len()],
    /// For each table and each place of the chunk, where its key was last seen.
    sources: [Vec<u32>; KEYS.len()],
    chunk: Range<usize>,
}

impl Leads {
    pub fn clear(&mut self, window_len: usize) {
        for table in &mut self.tables {
            table.clear();
            table.resize((2 * window_len).next_power_of_two().clamp(2, 1 << MOST_BITS), 0);
        }
        self.chunk = 0..0;
    }

    /// For each table, the sources of the places from `at` on, of which there is at least one. `at`
    /// must not be less than before, and must have a span after it.
    #[inline(always)]
    pub fn from(&mut self, window: &[u8], at: usize) -> [&[u32]; KEYS.len()] {
        while self.chunk.end <= at {
            self.chunk = self.chunk.end..(self.chunk.end + CHUNK).min(window.len() + 1 - SPAN);
            self.note::<{ KEYS[0] }>(0, window);
            self.note::<{ KEYS[1] }>(1, window);
            self.note::<{ KEYS[2] }>(2, window);
            self.note::<{ KEYS[3] }>(3, window);
            self.note::<{ KEYS[4] }>(4, window);
        }
        self.sources.each_ref().map(|sources| &sources[at - self.chunk.start..])
    }

    #[inline(always)]
    fn note<const KEY: usize>(&mut self, which: usize, window: &[u8]) {
        let (table, sources) = (&mut self.tables[which][..], &mut self.sources[which]);
        sources.resize(self.chunk.len(), 0);
        let (bits, spans) = (table.len().ilog2(), window[self.chunk.start..].windows(SPAN));
        for ((source, span), place) in sources.iter_mut().zip(spans).zip(self.chunk.start as u32..)
        {
            *source = std::mem::replace(&mut table[hash::slot::<KEY>(span, bits)], place);
        }
    }
}
