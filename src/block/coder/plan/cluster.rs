//! Grouping chunks with like statistics, in one pass.

use crate::block::cost::{self, BYTE, Cost, OVERFIT, Prices};
use crate::code::{ByteCode, Counts, Limiting, MAX_LEN};

/// The bytes counted in some chunks that will share a table.
pub(super) struct Cluster {
    pub counts: [i32; 256],
    pub total: Cost,
    pub prices: Prices,
    /// The `total` and the number of distinct values that `prices` rest on.
    priced: (Cost, Cost),
}

impl Cluster {
    #[inline(always)]
    pub fn new() -> Self {
        Self { counts: [0; 256], total: 0, prices: Prices::FREE, priced: (0, 0) }
    }

    #[inline(always)]
    pub fn add(&mut self, counts: &Counts, total: Cost) {
        for (sum, &count) in self.counts.iter_mut().zip(counts) {
            *sum += i32::from(count);
        }
        self.total += total;
    }

    #[inline(always)]
    pub fn reprice(&mut self) {
        self.prices = Prices::estimate(&self.counts);
        self.priced = (self.total, cost::distinct(&self.counts));
    }

    /// The code for `weights`, unless storing the cluster's `len` bytes is cheaper.
    #[inline(always)]
    pub fn code(&self, weights: &[u64; 256], len: usize, limiting: Limiting) -> Option<ByteCode> {
        let code = ByteCode::new(weights, MAX_LEN, limiting);
        let saved = self.total * BYTE - self.cost_with(&code);
        let table = cost::of_table(code.by_rank().len() as Cost);
        (saved * len as Cost > table * self.total).then_some(code)
    }

    /// The exact cost of the counted bytes.
    #[inline(always)]
    fn cost_with(&self, code: &ByteCode) -> Cost {
        let bits = self
            .counts
            .iter()
            .zip(code.lengths())
            .map(|(&count, &length)| count * i32::from(length));
        Cost::from(bits.sum::<i32>()) * cost::BIT
    }
}

/// How readily new clusters are started.
#[derive(Clone, Copy)]
pub(super) struct Policy {
    pub most: usize,
    /// What a chunk's counted bytes must save to start one, in 256ths of a table's size.
    pub fee: Cost,
    /// What each cluster adds to the fee, which keeps places for real changes.
    pub raise: Cost,
    /// A cluster with this many counted bytes takes no more, while there is room for others.
    /// One that has every value is exempt: so would its parts.
    pub capacity: Cost,
}

pub(super) struct Clusters {
    pub all: Vec<Cluster>,
    policy: Policy,
    latest: usize,
}

impl Clusters {
    pub fn new(policy: Policy) -> Self {
        Self { all: Vec::new(), policy, latest: 0 }
    }

    /// Puts a chunk in the cluster that suits it, or in a new one, and returns which.
    /// `alone` is the cost of its `total` counted bytes under a code of their own.
    #[inline(always)]
    pub fn place(&mut self, counts: &Counts, total: Cost, alone: Cost) -> usize {
        let Policy { most, fee, raise, capacity } = self.policy;
        let has_room = self.all.len() < most;
        let mut best = (Cost::MAX, 0);
        for (index, cluster) in self.all.iter().enumerate() {
            let (priced_total, distinct) = cluster.priced;
            if has_room && cluster.total >= capacity && distinct < 256 {
                continue;
            }
            // A young cluster's prices are rough, and will fit better than they do now.
            let roughness = OVERFIT * distinct * total.min(priced_total) / priced_total;
            let switch = if index == self.latest { 0 } else { 4 * cost::BIT };
            best = best.min((cluster.prices.of(counts) - roughness + switch, index));
        }
        let (cost, mut index) = best;
        let fee =
            cost::of_table(cost::distinct(counts)) * (fee + raise * self.all.len() as Cost) / 256;
        if cost > alone + fee && has_room {
            index = self.all.len();
            self.all.push(Cluster::new());
        }
        let cluster = &mut self.all[index];
        cluster.add(counts, total);
        if 4 * cluster.total > 5 * cluster.priced.0 {
            cluster.reprice();
        }
        self.latest = index;
        index
    }
}
