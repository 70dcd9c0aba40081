//! What scattered elements say of a block's values: the commonest, and how many there are.

use crate::block::cost::{self, BIT, Cost};
use crate::block::model::numbers::steps::Source;

/// The commonest value is a fill if one element in so many has it, and a frequent one likewise.
const RARE: usize = 40;
const FREQUENT: usize = 9;

#[derive(Clone, Copy)]
pub struct Fill {
    pub value: u64,
    pub is_frequent: bool,
}

pub struct Census {
    pub fill: Option<Fill>,
    /// An estimate, after Chao, from the values that were seen once and twice.
    pub distinct: usize,
    /// About what an element's rank would cost with no lags.
    pub rank_cost: Cost,
    /// Whether there were too few repeats to say more than that there are many values.
    pub is_unsure: bool,
    seen: Vec<u64>,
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
        let values: Vec<_> = (0..samples).map(|index| source.get(place(index))).collect();
        values.iter().for_each(|&value| seen.add(value));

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
        // The product can pass 32 bits, which is all that `usize` has in WebAssembly.
        let choices = (once + unseen) as u64 * samples as u64 / once.max(1) as u64;
        let single_cost = cost::of_choice(choices as usize);
        let fill =
            Fill { value: commonest.value, is_frequent: FREQUENT * commonest.count >= samples };
        Self {
            fill: (commonest.count > 1 && RARE * commonest.count >= samples).then_some(fill),
            distinct,
            rank_cost: (repeated_cost + once as Cost * single_cost) / samples as Cost,
            is_unsure: once > 8 && seen.values.len() - once <= 2,
            seen: seen.values.iter().map(|entry| entry.value).collect(),
        }
    }

    /// Whether some values differ by one.
    pub fn has_neighbours(&self) -> bool {
        self.sorted().windows(2).any(|two| two[1] - two[0] == 1)
    }

    fn sorted(&self) -> Vec<u64> {
        let mut values = self.seen.clone();
        values.sort_unstable();
        values
    }

    /// The bits by which the difference of two ranks is shorter than that of their values.
    pub fn gap_bits(&self) -> Cost {
        let values = self.sorted();
        let bits = |gap: u64| {
            let dropped = (u64::BITS - gap.leading_zeros()).saturating_sub(20);
            cost::of_choice((gap >> dropped) as usize) + Cost::from(dropped) * BIT
        };
        // Rounding errors make small clusters, so each gap is the mean of a few.
        let mut gaps: Vec<_> =
            values.windows(4).map(|four| bits((four[3] - four[0]) / 3)).collect();
        gaps.sort_unstable();
        let unseen = cost::of_choice(self.distinct) - cost::of_choice(values.len());
        gaps.get(gaps.len() / 3).map_or(0, |gap| (gap - unseen).max(0))
    }
}

#[derive(Clone, Copy)]
struct Entry {
    value: u64,
    count: usize,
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
    fn add(&mut self, value: u64) {
        let slot = self.slot(value);
        if self.slots[slot] == 0 {
            self.values.push(Entry { value, count: 0 });
            self.slots[slot] = self.values.len() as u16;
        }
        self.values[usize::from(self.slots[slot]) - 1].count += 1;
    }
}
