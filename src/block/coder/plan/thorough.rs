//! The plan for the best level. Every byte is counted, and once the clusters are known,
//! each chunk is given anew to the one that suits it best.

use super::cluster::{Cluster, Clusters, Policy};
use super::{assemble, runs};
use crate::block::coder::payload::{Coding, Layout, Segment};
use crate::block::cost::{self, BIT, BYTE, Cost, Prices};
use crate::code::{ByteCode, Counts, Limiting, Tally};
use crate::kernel::{Kernel, LANES};

/// About how many chunks a block is cut into, unless they would be shorter than `MIN_CHUNK`.
const CHUNKS: usize = 512;
const MIN_CHUNK: usize = 1 << 10;
const MIN_RUN_BANDS: usize = 1;
/// The capacity splits even data that looks uniform. Each rare value takes a 2048th of a
/// table's code space, and a table for a shorter stretch has fewer of them.
const POLICY: Policy = Policy { most: 127, fee: 200, raise: 3, capacity: 32 << 10 };
const MIN_EXACTLY_PRICED: Cost = 16 << 10;
/// About what one more segment takes in the layout.
const SWITCH: Cost = 10 * BIT;

pub(in crate::block) fn plan(kernel: Kernel, streams: &[&[u8]]) -> Layout {
    kernel.vectorized(
        #[inline(always)]
        || {
            let mut segments = cut(streams);
            let mut chunks = Vec::with_capacity(segments.len());
            for segment in segments.iter().filter(|segment| segment.coding == Coding::Stored) {
                chunks.push(Chunk::new(segment.bytes(streams)));
            }
            let clusters = fit(&mut chunks);

            let codes = clusters.iter().map(exact_code).collect();
            for (segment, chunk) in
                segments.iter_mut().filter(|segment| segment.coding == Coding::Stored).zip(&chunks)
            {
                segment.coding = chunk.cluster.map_or(Coding::Stored, Coding::Huffman);
            }
            assemble(segments, codes)
        },
    )
}

/// Runs, and chunks between them that are marked as stored.
#[inline(always)]
fn cut(streams: &[&[u8]]) -> Vec<Segment> {
    let len: usize = streams.iter().map(|stream| stream.len()).sum();
    let chunk_len = (len / CHUNKS).max(MIN_CHUNK).next_multiple_of(LANES);
    let mut segments = Vec::new();
    for Segment { stream, range, coding } in runs::find(streams, MIN_RUN_BANDS) {
        let step = if coding == Coding::Stored { chunk_len } else { range.len() };
        let part =
            |start: usize| Segment { stream, range: start..range.end.min(start + step), coding };
        segments.extend(range.clone().step_by(step).map(part));
    }
    segments
}

struct Chunk {
    counts: Counts,
    len: Cost,
    /// None if the chunk is stored.
    cluster: Option<usize>,
}

impl Chunk {
    #[inline(always)]
    fn new(bytes: &[u8]) -> Self {
        let mut tally = Tally::new();
        tally.add(bytes);
        Self { counts: tally.total(), len: bytes.len() as Cost, cluster: None }
    }
}

fn exact_code(cluster: &Cluster) -> Option<ByteCode> {
    cluster.code(&cluster.counts.map(|count| count as u64), cluster.total as usize, Limiting::Exact)
}

/// Puts the chunks in clusters, and returns those.
#[inline(always)]
fn fit(chunks: &mut [Chunk]) -> Vec<Cluster> {
    let mut seeds = Clusters::new(POLICY);
    for chunk in chunks.iter() {
        seeds.place(&chunk.counts, chunk.len, cost::of_sample(&chunk.counts));
    }
    let mut bids = Bids::default();
    for seed in &mut seeds.all {
        seed.reprice();
        // Rounding lengths to whole bits can change a choice, but only a large cluster
        // repays building its code twice.
        if let Some(code) = (seed.total >= MIN_EXACTLY_PRICED).then(|| exact_code(seed)).flatten() {
            seed.prices = Prices::from_lengths(code.lengths());
        }
        bids.add(seed, chunks);
    }
    bids.drop_unprofitable(chunks);
    bids.award(chunks);

    let mut clusters = Vec::new();
    clusters.resize_with(bids.offers.len(), Cluster::new);
    for chunk in chunks.iter() {
        if let Some(cluster) = chunk.cluster {
            clusters[cluster].add(&chunk.counts, chunk.len);
        }
    }
    clusters
}

/// What each table would charge for each chunk.
#[derive(Default)]
struct Bids {
    offers: Vec<Offer>,
}

struct Offer {
    table: Cost,
    per_chunk: Vec<i32>,
}

impl Bids {
    #[inline(always)]
    fn add(&mut self, cluster: &Cluster, chunks: &[Chunk]) {
        let mut per_chunk = vec![0; chunks.len()];
        for (bid, chunk) in per_chunk.iter_mut().zip(chunks) {
            *bid = cluster.prices.of(&chunk.counts) as i32;
        }
        self.offers
            .push(Offer { table: cost::of_table(cost::distinct(&cluster.counts)), per_chunk });
    }

    /// Drops, worst first, the tables that save less over the runners-up than they cost.
    #[inline(always)]
    fn drop_unprofitable(&mut self, chunks: &[Chunk]) {
        let stored: Vec<_> = chunks.iter().map(|chunk| (chunk.len * BYTE) as i32).collect();
        loop {
            let (mut lowest, mut runner_up) = (stored.clone(), stored.clone());
            for offer in &self.offers {
                for ((lowest, runner_up), &bid) in
                    lowest.iter_mut().zip(&mut runner_up).zip(&offer.per_chunk)
                {
                    *runner_up = bid.max(*lowest).min(*runner_up);
                    *lowest = bid.min(*lowest);
                }
            }
            let mut worst = None;
            for (index, offer) in self.offers.iter().enumerate() {
                let mut profit = -offer.table;
                for (&bid, &runner_up) in offer.per_chunk.iter().zip(&runner_up) {
                    profit += Cost::from((runner_up - bid - SWITCH as i32 / 2).max(0));
                }
                if profit < worst.map_or(0, |(least, _)| least) {
                    worst = Some((profit, index));
                }
            }
            let Some((_, index)) = worst else { return };
            self.offers.remove(index);
        }
    }

    /// Gives out the chunks at the least total cost, switches included (Viterbi's method).
    #[inline(always)]
    fn award(&self, chunks: &mut [Chunk]) {
        // The state after the last table stands for storing.
        const { assert!(POLICY.most < u128::BITS as usize, "a bit for each state") };
        let stored = self.offers.len();
        let mut totals = vec![0; stored + 1];
        let mut trail = Vec::with_capacity(chunks.len());
        let mut leader = stored;
        for (index, chunk) in chunks.iter().enumerate() {
            let by_switching = totals[leader] + SWITCH;
            let (mut switched, mut next_leader) = (0u128, (Cost::MAX, 0));
            for (state, total) in totals.iter_mut().enumerate() {
                switched |= u128::from(by_switching < *total) << state;
                let bid = self
                    .offers
                    .get(state)
                    .map_or(chunk.len * BYTE, |offer| offer.per_chunk[index].into());
                *total = by_switching.min(*total) + bid;
                next_leader = next_leader.min((*total, state));
            }
            trail.push((switched, leader));
            leader = next_leader.1;
        }
        let mut state = leader;
        for (chunk, (switched, from)) in chunks.iter_mut().zip(trail).rev() {
            chunk.cluster = (state != stored).then_some(state);
            if switched >> state & 1 == 1 {
                state = from;
            }
        }
    }
}
