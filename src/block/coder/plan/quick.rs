//! The default plan: one pass, in which only a sample of each chunk is counted.

use super::cluster::{Cluster, Clusters, Policy};
use super::{assemble, runs};
use crate::block::coder::payload::{Coding, Layout, Segment};
use crate::block::cost::{self, BIT, BYTE, Cost};
use crate::block::level::Planning;
use crate::code::{ByteCode, ByteSet, Counts, Limiting, MAX_LEN, Tally};
use crate::kernel::{Kernel, LANES};

const CHUNK: usize = 8 << 10;
/// A sample takes this many bytes from each stride of a chunk.
const PIECE: usize = 16;
const STRIDE: usize = LANES;
/// A short stream is sampled more densely to get this much, or its table would be a guess.
const MIN_SAMPLE: usize = 3 << 10;
/// Up to here, counting every byte is quicker than looking for the values that a sample missed.
const MAX_COUNTED: usize = 4 << 10;

/// Where nothing changes, chunks and strides grow by these factors: after one chunk of noise,
/// or after a streak that one table fits to within the slack per byte.
const NOISE_SCALE: usize = 8;
const STEADY_SCALE: usize = 4;
const STEADY_STREAK: usize = 4;
const STEADY_SLACK: Cost = BIT / 10;

/// For fewer bytes, package-merge takes a large share of the time.
const MIN_EXACTLY_LIMITED: usize = 128 << 10;

const MIN_RUN_BANDS: usize = 2;
/// Building a table takes as long as coding over 10 KB, so the fee rises steeply.
const POLICY: Policy = Policy { most: 24, fee: 208, raise: 32, capacity: Cost::MAX };
/// On the ordinary files of the benchmarks, this costs 0.4% of the size.
const HASTY_FEE: Cost = 400;

pub(in crate::block) fn plan(kernel: Kernel, planning: Planning, streams: &[&[u8]]) -> Layout {
    let is_hasty = planning == Planning::Hasty;
    // Each plane of a long record may need a table, and should not pay for those before it.
    let share = streams.len().div_ceil(8);
    let policy = Policy {
        most: POLICY.most.max(2 * streams.len()).min(128),
        raise: POLICY.raise / share as Cost,
        fee: if is_hasty { HASTY_FEE } else { POLICY.fee },
        ..POLICY
    };
    let mut planner = Planner { kernel, clusters: Clusters::new(policy), members: Vec::new() };
    let mut chunks = Vec::new();
    let len: usize = streams.iter().map(|stream| stream.len()).sum();
    let limiting =
        if is_hasty || len < MIN_EXACTLY_LIMITED { Limiting::Quick } else { Limiting::Exact };
    let mut codes = Vec::new();
    kernel.vectorized(
        #[inline(always)]
        || {
            for stretch in runs::find(streams, MIN_RUN_BANDS) {
                match stretch.coding {
                    Coding::Run(_) => chunks.push(stretch),
                    _ => planner.cut(streams[stretch.stream], stretch, &mut chunks),
                }
            }
            for (cluster, members) in planner.clusters.all.iter().zip(&planner.members) {
                codes.push(members.code(cluster, limiting));
            }
        },
    );
    assemble(chunks, codes)
}

struct Planner {
    kernel: Kernel,
    clusters: Clusters,
    /// One for each cluster.
    members: Vec<Members>,
}

/// What is known exactly about a cluster's bytes. A value that the sample missed still
/// needs a code, while giving one to all 256 would waste up to an eighth of the code space.
struct Members {
    present: ByteSet,
    len: usize,
}

impl Planner {
    #[inline(always)]
    fn cut(&mut self, whole: &[u8], stretch: Segment, chunks: &mut Vec<Segment>) {
        let Segment { stream, range: mut rest, .. } = stretch;
        // How the last chunks were coded, and how many in a row were coded so.
        let (mut last, mut streak) = (None, 0);
        while !rest.is_empty() {
            let scale = match last {
                Some(Coding::Stored) => NOISE_SCALE,
                Some(_) if streak >= STEADY_STREAK => STEADY_SCALE,
                _ => 1,
            };
            let scale = if rest.len() >= scale * CHUNK { scale } else { 1 };
            let range = rest.start..rest.end.min(rest.start + scale * CHUNK);
            let bytes = &whole[range.clone()];
            let stride = match whole.len() {
                ..=MAX_COUNTED => PIECE,
                len => (len / (MIN_SAMPLE / PIECE)).next_power_of_two().min(STRIDE) * scale,
            };
            let (counts, total) = sample(bytes, stride, range.start + stream * whole.len());
            let alone = cost::of_sample(&counts);
            let is_noise = alone >= total * (BYTE - BIT / 12);
            let is_more_of_the_same = match last {
                Some(Coding::Huffman(index)) => {
                    !is_noise
                        && self.clusters.all[index].prices.of(&counts)
                            <= alone + total * STEADY_SLACK
                }
                _ => is_noise,
            };
            if scale > 1 && !is_more_of_the_same {
                last = None;
                continue;
            }
            let coding = if is_noise {
                Coding::Stored
            } else {
                Coding::Huffman(self.admit(bytes, &counts, total, alone))
            };
            streak = if is_more_of_the_same && last == Some(coding) { streak + 1 } else { 0 };
            (last, rest.start) = (Some(coding), range.end);
            chunks.push(Segment { stream, range, coding });
        }
    }

    #[inline(always)]
    fn admit(&mut self, bytes: &[u8], counts: &Counts, total: Cost, alone: Cost) -> usize {
        let index = self.clusters.place(counts, total, alone);
        let is_exact = total == bytes.len() as Cost;
        if index == self.members.len() {
            // With few values unseen, looking for them costs more than it can save.
            let is_full = !is_exact && cost::distinct(counts) >= 176;
            let present = if is_full { ByteSet::FULL } else { ByteSet::default() };
            self.members.push(Members { present, len: 0 });
        }
        let Members { present, len } = &mut self.members[index];
        if *len == 0 || is_exact {
            present.add(ByteSet::from_flags(&counts.map(|count| count > 0)));
        }
        if !is_exact && *present != ByteSet::FULL {
            self.kernel.mark_present(bytes, present);
        }
        *len += bytes.len();
        index
    }
}

impl Members {
    #[inline(always)]
    fn code(&self, cluster: &Cluster, limiting: Limiting) -> Option<ByteCode> {
        // All values below this floor get the longest word anyway. Raising them to it
        // keeps the tree shallow, which leaves the length limit less to do.
        let floor = (2 * cluster.total as i32) >> (MAX_LEN + 1);
        let mut weights = cluster.counts.map(|count| (2 * count + 1).max(floor));
        for (eight, bits) in weights.as_chunks_mut::<8>().0.iter_mut().zip(self.present.0) {
            for (place, weight) in eight.iter_mut().enumerate() {
                *weight = if bits >> place & 1 == 1 { *weight } else { 0 };
            }
        }
        cluster.code(&weights.map(|weight| weight as u64), self.len, limiting)
    }
}

/// Counts a piece of each `stride` bytes, and returns the counts with their sum.
#[inline(always)]
fn sample(bytes: &[u8], stride: usize, seed: usize) -> (Counts, Cost) {
    let mut tally = Tally::new();
    if stride == PIECE {
        tally.add(bytes);
        return (tally.total(), bytes.len() as Cost);
    }
    // Gathering first lets the cache misses overlap, which they do not between counts.
    let mut gathered = [[0; PIECE]; CHUNK / (2 * PIECE)];
    let strides = bytes.chunks_exact(stride);
    let (whole, rest) = (strides.len(), strides.remainder());
    for ((index, stretch), piece) in (seed..).zip(strides).zip(&mut gathered) {
        let (pieces, _) = stretch.as_chunks();
        *piece = pieces[cost::scatter(index, pieces.len())];
    }
    let rest = &rest[..rest.len().min(PIECE)];
    tally.add(gathered[..whole].as_flattened());
    tally.add(rest);
    (tally.total(), (whole * PIECE + rest.len()) as Cost)
}
