//! The distinct forms of a column, and which each row has.

use super::grid::Cell;
use crate::block::model::hash::mix;

/// Only strings that were made to collide need more tries.
const MOST_PROBES: usize = 128;

#[derive(Clone, Copy)]
struct Entry {
    head: u64,
    start: u32,
    len: u32,
}

pub(super) struct Forms {
    /// In the order of their ranks, each with a stop.
    pub strings: Vec<u8>,
    /// For each row.
    pub ranks: Vec<u16>,
    pub len: usize,
}

/// Forms that are being gathered.
pub(super) struct Dictionary {
    strings: Vec<u8>,
    ranks: Vec<u16>,
    stop: u8,
    most: usize,
    entries: Vec<Entry>,
    /// By a hash's top bits: a rank plus one, or zero.
    slots: Vec<u16>,
}

impl Dictionary {
    pub fn new(stop: u8, rows: usize, most: usize) -> Self {
        let (strings, ranks, entries) = (Vec::new(), Vec::with_capacity(rows), Vec::new());
        let most = most.clamp(1, u16::MAX.into());
        Self { strings, ranks, stop, most, entries, slots: vec![0; (4 * most).next_power_of_two()] }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The form of this rank.
    pub fn get(&self, rank: usize) -> Cell<'_> {
        let Entry { start, len, .. } = self.entries[rank];
        Cell::new(&self.strings, start as usize..(start + len) as usize)
    }

    /// Adds a row with this form. None if that makes too many.
    #[inline(always)]
    pub fn add(&mut self, form: Cell) -> Option<()> {
        let (head, len) = (form.head(), form.len());
        let mut hash = mix(0, head);
        for start in (8..len).step_by(8) {
            hash = mix(hash, form.part(start..len).head());
        }
        let home = (hash >> (64 - self.slots.len().trailing_zeros())) as usize;
        for slot in home..home + MOST_PROBES {
            let slot = slot & (self.slots.len() - 1);
            let Some(rank) = self.slots[slot].checked_sub(1) else {
                return self.add_new(form, slot);
            };
            let entry = self.entries[usize::from(rank)];
            if (entry.head, entry.len as usize) == (head, len)
                && (len <= 8 || self.strings[entry.start as usize..].starts_with(form.bytes()))
            {
                self.ranks.push(rank);
                return Some(());
            }
        }
        None
    }

    fn add_new(&mut self, form: Cell, slot: usize) -> Option<()> {
        (self.len() < self.most).then_some(())?;
        self.ranks.push(self.len() as u16);
        let (start, len) = (self.strings.len() as u32, form.len() as u32);
        self.entries.push(Entry { head: form.head(), start, len });
        self.slots[slot] = self.len() as u16;
        self.strings.extend_from_slice(form.bytes());
        self.strings.push(self.stop);
        Some(())
    }

    /// Adds a row with the form of the one before.
    #[inline(always)]
    pub fn repeat(&mut self) {
        self.ranks.push(self.ranks.last().copied().unwrap_or(0));
    }

    pub fn ranks(&self) -> &[u16] {
        &self.ranks
    }

    pub fn finish(self) -> Forms {
        Forms { len: self.len(), strings: self.strings, ranks: self.ranks }
    }

    /// Likewise, but ranked by their `keys`.
    pub fn finish_by(mut self, keys: &[i64]) -> Forms {
        let mut order: Vec<_> =
            keys.iter().map(|key| key.abs_diff(i64::MIN)).zip(0usize..).collect();
        order.sort_unstable();
        let (mut strings, mut ranks) =
            (Vec::with_capacity(self.strings.len()), vec![0; self.len()]);
        for (new, (_, old)) in (0..).zip(order) {
            strings.extend_from_slice(self.get(old).bytes());
            strings.push(self.stop);
            ranks[old] = new;
        }
        self.strings = strings;
        self.ranks.iter_mut().for_each(|rank| *rank = ranks[usize::from(*rank)]);
        self.finish()
    }
}
