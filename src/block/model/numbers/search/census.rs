//! What scattered elements say of a block's values: the commonest, and how many there are.

use crate::block::cost::{self, BIT, Cost};
use crate::block::model::numbers::recipe::MAX_PALETTE;
use crate::block::model::numbers::steps::Source;

#[derive(Clone, Copy)]
pub(super) struct Fill {
    pub value: u64,
    /// An element that has it.
    pub place: usize,
    /// Whether at least one element in nine has it.
    pub is_frequent: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Census {
    /// The commonest value, if at least one element in forty has it.
    pub fill: Option<Fill>,
    /// An estimate, after Chao, from the values that were seen once and twice.
    pub distinct: usize,
    /// About what an element's rank would cost. None if the values are as dense as ranks are.
    rank_cost: Option<Cost>,
    /// Whether there were too few repeats to say more than that there are many values.
    is_unsure: bool,
    len: usize,
}

impl Census {
    pub fn of(source: Source, samples: usize) -> Self {
        let samples = samples.min(source.len());
        let stride = source.len() / samples;
        let place = |index: usize| index * stride + cost::scatter(index, stride);
        let mut seen = Seen {
            slots: vec![0; (6 * samples).next_power_of_two()],
            values: Vec::with_capacity(samples),
        };
        // Gathering first lets the cache misses overlap.
        let values: Vec<_> = (0..samples).map(|index| value_at(source, place(index))).collect();
        for (index, &value) in values.iter().enumerate() {
            seen.add(value, index);
        }

        let (mut once, mut twice, mut repeated_cost, mut commonest) = (0, 0, 0, seen.values[0]);
        for &entry in &seen.values {
            once += usize::from(entry.count == 1);
            if entry.count > 1 {
                twice += usize::from(entry.count == 2);
                repeated_cost +=
                    entry.count as Cost * (cost::of_choice(samples) - cost::of_choice(entry.count));
                commonest = if entry.count > commonest.count { entry } else { commonest };
            }
        }
        let unseen = once * once.saturating_sub(1) / (2 * (twice + 1));
        let distinct = seen.values.len() + unseen;
        let has_gaps_at = |step: u64| {
            let has_next =
                |entry: &&Entry| seen.slots[seen.slot(entry.value.wrapping_add(step))] > 0;
            3 * seen.values.iter().filter(has_next).count() * distinct < seen.values.len().pow(2)
        };
        // Rounding errors make small clusters, which look dense from close by.
        let is_sparse = || has_gaps_at(1) || distinct > 1024 && has_gaps_at(16);
        let is_unsure = once > 8 && seen.values.len() - once <= 2;
        let rank_cost =
            (source.elements.size > 1 && !is_unsure && distinct <= MAX_PALETTE && is_sparse())
                .then(|| {
                    let single_cost = cost::of_choice((once + unseen) * samples / once.max(1));
                    (repeated_cost + once as Cost * single_cost) / samples as Cost
                });
        let fill = Fill {
            value: commonest.value,
            place: place(commonest.first),
            is_frequent: 9 * commonest.count >= samples,
        };
        let is_common = commonest.count > 1 && 40 * commonest.count >= samples;
        Self { fill: is_common.then_some(fill), distinct, rank_cost, is_unsure, len: source.len() }
    }

    pub fn is_unsure(&self) -> bool {
        self.is_unsure
    }

    /// About what the elements would cost as ranks with no lags, if a palette suits them.
    pub fn cost_as_ranks(&self) -> Option<Cost> {
        let rank_cost = self.rank_cost.filter(|_| 5 * self.distinct <= self.len)?;
        Some(rank_cost * self.len as Cost + 12 * BIT * self.distinct as Cost)
    }
}

/// The element at `place`, with no base.
#[inline(always)]
pub(super) fn value_at(source: Source, place: usize) -> u64 {
    let size = source.elements.size;
    let rest = &source.bytes[place * size..];
    let eight = rest
        .first_chunk()
        .copied()
        .unwrap_or_else(|| std::array::from_fn(|i| *rest.get(i).unwrap_or(&0)));
    match source.elements.is_big_endian {
        true => u64::from_be_bytes(eight) >> (64 - 8 * size),
        false => u64::from_le_bytes(eight) & u64::MAX >> (64 - 8 * size),
    }
}

#[derive(Clone, Copy)]
struct Entry {
    value: u64,
    count: usize,
    /// The first sample that had it.
    first: usize,
}

struct Seen {
    /// An index into `values` plus one, by open addressing.
    slots: Vec<u16>,
    values: Vec<Entry>,
}

impl Seen {
    /// The slot of `value`, or the empty one where it belongs.
    #[inline(always)]
    fn slot(&self, value: u64) -> usize {
        let mut slot = ((value ^ value >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15)
            >> (64 - self.slots.len().ilog2())) as usize;
        while self.slots[slot] > 0 && self.values[usize::from(self.slots[slot]) - 1].value != value
        {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    #[inline(always)]
    fn add(&mut self, value: u64, first: usize) {
        let slot = self.slot(value);
        if self.slots[slot] == 0 {
            self.values.push(Entry { value, count: 0, first });
            self.slots[slot] = self.values.len() as u16;
        }
        self.values[usize::from(self.slots[slot]) - 1].count += 1;
    }
}
