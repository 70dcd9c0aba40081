//! Finding a block's transform from a sample of it.

use super::filter::{self, HISTORY};
use super::{Filter, MAX_ORDER, Transform};
use crate::block::cost::{self, BYTE, Cost};
use crate::code::Tally;
use crate::kernel::{Kernel, Width};

/// The bytes counted in each piece of a sample.
const COUNTED: usize = 64;
/// A piece also holds a filter's history, and room to shift to any alignment.
const PIECE: usize = HISTORY + COUNTED + 8;

const QUICK_PIECES: usize = 64;
const THOROUGH_PIECES: usize = 256;

/// A transform, and the byte at which the block's first element begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::block) struct Choice {
    pub transform: Transform,
    pub head: usize,
}

impl Choice {
    pub const NONE: Self = Self { transform: Transform::NONE, head: 0 };

    fn byte_delta(width: Width) -> Self {
        Self {
            transform: Transform { filter: Filter::Delta(1), ..Transform::planes(width) },
            head: 0,
        }
    }

    /// The filter at every alignment, in both byte orders.
    fn placements(width: Width, filter: Filter, element: Width) -> impl Iterator<Item = Self> {
        let all = (0..element.bytes()).flat_map(|head| [(head, false), (head, true)]);
        all.filter(move |&(_, is_big_endian)| element > Width::One || !is_big_endian).map(
            move |(head, is_big_endian)| Self {
                transform: Transform { width, filter, element, is_big_endian },
                head,
            },
        )
    }

    fn with(self, width: Width, order: usize) -> Self {
        Self {
            transform: Transform { width, filter: Filter::Delta(order), ..self.transform },
            ..self
        }
    }
}

/// The transform that a small sample favours.
pub(in crate::block) fn choose(kernel: Kernel, block: &[u8]) -> Choice {
    Search::run(kernel, block, QUICK_PIECES, false)
        .first()
        .map_or(Choice::NONE, |trial| trial.choice)
}

/// The transforms that a larger sample cannot tell apart, likeliest first.
pub(in crate::block) fn candidates(kernel: Kernel, block: &[u8]) -> Vec<Choice> {
    let trials = Search::run(kernel, block, THOROUGH_PIECES, true);
    let close = trials.iter().filter(|trial| trial.cost <= trials[0].cost + trials[0].cost / 128);
    close.map(|trial| trial.choice).collect()
}

#[derive(Clone, Copy)]
struct Trial {
    choice: Choice,
    cost: Cost,
}

struct Search {
    kernel: Kernel,
    block_len: usize,
    sample: Vec<u8>,
    scratch: Vec<u8>,
    trials: Vec<Trial>,
}

impl Search {
    /// The transforms tried, cheapest first. Each step follows only the leads of the
    /// one before, so that text is let go after five trials.
    fn run(kernel: Kernel, block: &[u8], pieces: usize, is_thorough: bool) -> Vec<Trial> {
        let sample = take_sample(block, pieces);
        if sample.is_empty() {
            return Vec::new();
        }
        let scratch = vec![0; 2 * sample.len()];
        let mut search =
            Self { kernel, block_len: block.len(), sample, scratch, trials: Vec::new() };
        let planes = search.try_planes();
        let delta = search.try_each(Width::ALL.map(Choice::byte_delta));

        let width = planes.choice.transform.width;
        if width > Width::One && planes.cost < delta.cost + delta.cost / 16 {
            // Chance can make 4-byte floats look like 8-byte ones.
            let widths = Width::ALL
                .into_iter()
                .filter(|other| (width.min(Width::Four)..=width).contains(other));
            search
                .try_each(widths.flat_map(|width| Choice::placements(width, Filter::Shift, width)));
        }
        let slack = if is_thorough { planes.cost / 32 } else { 0 };
        if delta.cost < planes.cost + slack {
            let width = delta.choice.transform.width;
            for element in Width::ALL.into_iter().filter(|&element| element <= width) {
                search.try_deltas(width, element);
            }
        }
        search.trials.sort_by_key(|trial| trial.cost);
        search.trials
    }

    /// Tries unfiltered planes of every width, all from one count, and returns the best.
    fn try_planes(&mut self) -> Trial {
        let from = self.trials.len();
        let tally = count(&self.sample[HISTORY..]);
        for width in Width::ALL {
            self.record(Choice { transform: Transform::planes(width), head: 0 }, &tally);
        }
        self.best_since(from)
    }

    fn try_deltas(&mut self, width: Width, element: Width) {
        // Second differences show alignment and byte order more clearly than first.
        let placed = self.try_each(Choice::placements(width, Filter::Delta(2), element)).choice;
        self.try_each([1, MAX_ORDER].map(|order| placed.with(width, order)));
        // Byte deltas can overstate the width, since they lose the carries.
        if element < width && element > Width::One {
            self.try_each((1..=MAX_ORDER).map(|order| placed.with(element, order)));
        }
    }

    /// Tries one or more choices, and returns the best.
    fn try_each(&mut self, choices: impl IntoIterator<Item = Choice>) -> Trial {
        let from = self.trials.len();
        for choice in choices {
            let len = self.sample.len() - 8;
            let (copy, spare) = self.scratch[..2 * len].split_at_mut(len);
            copy.copy_from_slice(&self.sample[choice.head..][..len]);
            let tally = count(filter::apply(self.kernel, choice.transform, copy, spare));
            self.record(choice, &tally);
        }
        self.best_since(from)
    }

    fn best_since(&self, from: usize) -> Trial {
        *self.trials[from..].iter().min_by_key(|trial| trial.cost).expect("something was tried")
    }

    fn record(&mut self, choice: Choice, tally: &Tally) {
        let width = choice.transform.width.bytes();
        let counted = (self.sample.len() / PIECE * COUNTED) as Cost;
        let mut cost = 0;
        self.kernel.vectorized(
            #[inline(always)]
            || {
                for plane in 0..width {
                    let counts = tally.at_phase(plane, width);
                    let distinct = cost::distinct(&counts);
                    let table = cost::of_table(distinct) * counted / self.block_len as Cost;
                    let coded = if distinct == 1 { 0 } else { cost::of_sample(&counts) + table };
                    cost += coded.min(counted / width as Cost * BYTE);
                }
            },
        );
        self.trials.push(Trial { choice, cost: cost + cost * handicap(choice.transform) / 1024 });
    }
}

/// How much smaller, in 1024ths, a transform must look to be worth its time and the
/// risk that the sample flatters it.
fn handicap(transform: Transform) -> Cost {
    match transform.filter {
        Filter::None if transform == Transform::NONE => 0,
        Filter::None | Filter::Shift => 20 + 12 * Cost::from(transform.width.log2()),
        Filter::Delta(order) => 28 + 12 * Cost::from(transform.width.log2()) + 2 * order as Cost,
    }
}

/// Up to `pieces` pieces from all over the block, each from a multiple of 8 so that it
/// keeps its alignment. Constant pieces are left out: they are runs under any transform.
fn take_sample(block: &[u8], pieces: usize) -> Vec<u8> {
    let pieces = pieces.min(block.len() / PIECE);
    let mut sample = Vec::with_capacity(pieces * PIECE);
    for index in 0..pieces {
        let stride = block.len() / pieces / 8 * 8;
        let start = index * stride + 8 * cost::scatter(index, (stride - PIECE) / 8 + 1);
        let piece = &block[start..][..PIECE];
        if piece[1..] != piece[..PIECE - 1] {
            sample.extend_from_slice(piece);
        }
    }
    sample
}

/// Counts the middle of each piece, given the sample from the first one's middle on.
fn count(bytes: &[u8]) -> Tally {
    let mut tally = Tally::new();
    bytes.chunks(PIECE).for_each(|piece| tally.add(&piece[..COUNTED]));
    tally
}
