//! A quick look at whether a search for repeats can pay.
//!
//! Every so many bytes of the block are an *anchor*. A stretch of that many places, if it is a copy,
//! must hold the copy of an anchor. So a few stretches tell how much of a block repeats, at any
//! distance, from about one byte in a hundred.

use super::Splitter;
use crate::block::cost::{self, BIT, BYTE, Cost};
use crate::block::level::Parser;
use crate::block::model::hash::{mix, word};
use crate::code::Tally;
use crate::kernel::Kernel;

const STRETCHES: usize = 12;
const LONGEST_KEY: usize = 16;
/// A match takes about 24 bits, so a shorter key would find what is not worth having.
const KEY_WORTH: Cost = 32 * BIT;
/// A match that is worth this much is no accident of the data's statistics.
const COPY_WORTH: Cost = 512 * BIT;
/// The trial searches this many slices, which make up a hundredth of a full block.
const SLICES: usize = 4;
const SLICE: usize = 2560;

/// About the least that `block` could cost with repeats, or none if it shows none. `recipe_cost` is
/// that of its best recipe. If that `is_plain` and only counts the bytes, any match is a gain.
pub(in crate::block) fn estimate(
    kernel: Kernel,
    splitter: &mut Splitter,
    block: &[u8],
    recipe_cost: Cost,
    is_plain: bool,
) -> Option<Cost> {
    let per_byte = (recipe_cost / block.len() as Cost).clamp(1, BYTE);
    let anchors = Anchors::new(block, ((KEY_WORTH / per_byte) as usize).clamp(4, LONGEST_KEY));
    let mut stretches = anchors.find_in(block).filter(|hits| !hits.is_empty()).peekable();
    if stretches.peek().is_none() {
        // Text such as a list of numbers has only short repeats, at a few distances.
        return (is_plain && per_byte < 6 * BIT).then(|| trial(kernel, splitter, block));
    }
    if is_plain {
        return Some(0);
    }
    // The slices of a trial are too short to hold a copy and its source.
    let copy_len = ((COPY_WORTH / per_byte) as usize).min(block.len() / STRETCHES).max(LONGEST_KEY);
    let is_copied =
        |&(place, source): &(usize, usize)| is_copy(&block[place..], &block[source..], copy_len);
    let original = STRETCHES - stretches.filter(|hits| hits.iter().any(is_copied)).count();
    // On the arrays of the benchmarks, the whole block costs at least an eighth more than the trial.
    Some(trial(kernel, splitter, block) * 9 / 8 * original as Cost / STRETCHES as Cost)
}

/// Likewise for a table whose rows have about `row_len` bytes, from a longer trial.
pub(in crate::block) fn estimate_rows(
    kernel: Kernel,
    splitter: &mut Splitter,
    block: &[u8],
    row_len: usize,
) -> Cost {
    let sample = slices(block, (block.len() / 128).max(1024));
    let (_, streams) = splitter.split(kernel, Parser::Greedy, &sample, 0);
    let cost: Cost = streams.iter().map(|stream| cost::of_stream(kernel, stream)).sum();
    // Whole rows that come again further off are nearly free.
    let is_copied = |&(place, source): &(usize, usize)| {
        let (ours, theirs) = (block.split_at(place), block.split_at(source));
        let before = ours.0.iter().rev().zip(theirs.0.iter().rev()).take(row_len);
        let before = before.take_while(|(a, b)| a == b).count();
        is_copy(&block[place - before..], &block[source - before..], (row_len * 7 / 8).max(24))
    };
    let anchors = Anchors::new(block, LONGEST_KEY);
    let original =
        STRETCHES - anchors.find_in(block).filter(|hits| hits.iter().any(is_copied)).count();
    // The whole block gains up to a quarter on the sample.
    cost * 3 / 4 * block.len() as Cost * original as Cost / (sample.len() * STRETCHES) as Cost
}

/// Whether `base` has parts of `block` in other places.
pub(in crate::block) fn is_moved_in(block: &[u8], base: &[u8]) -> bool {
    let is_moved = |(place, source): (usize, usize)| {
        is_copy(&block[place..], &base[source..], 64)
            && !is_copy(&block[place..], &base[place..], 16)
    };
    Anchors::new(base, LONGEST_KEY).find_in(block).flatten().any(is_moved)
}

/// Whether both begin with the same `len` bytes, and those are more than a fill value.
fn is_copy(here: &[u8], there: &[u8], len: usize) -> bool {
    here.get(..len).is_some_and(|here| {
        there.starts_with(here)
            && 4 * here.iter().zip(&here[8..]).filter(|(a, b)| a != b).count() >= len
    })
}

struct Anchors<'a> {
    bytes: &'a [u8],
    spacing: usize,
    /// Which bits of two words are a key.
    masks: [u64; 2],
    /// By a hash's top bits, its next 20 above the anchor's number.
    slots: Vec<u32>,
}

impl<'a> Anchors<'a> {
    const NUMBER_BITS: u32 = 12;

    fn new(bytes: &'a [u8], key_len: usize) -> Self {
        // This balances the anchors against the look-ups. An odd one meets every byte of a record.
        let spacing = (bytes.len().isqrt() / 2) | 1;
        let mask = u128::MAX >> (128 - 8 * key_len);
        let slots = vec![0; (2 * bytes.len() / spacing).next_power_of_two().max(2)];
        let mut anchors = Self { bytes, spacing, masks: [mask as u64, (mask >> 64) as u64], slots };
        for (number, key) in (0..).zip(bytes.windows(LONGEST_KEY).step_by(spacing)) {
            // A run is as cheap for any model.
            if word(key, 0) != word(key, 8) {
                let (slot, tag) = anchors.hash(key);
                anchors.slots[slot] = tag << Self::NUMBER_BITS | number;
            }
        }
        anchors
    }

    #[inline(always)]
    fn hash(&self, key: &[u8]) -> (usize, u32) {
        let [low, high] = [0, 1].map(|half| word(key, 8 * half) & self.masks[half]);
        let hash = mix(high, low);
        let slot = (hash >> 50) as usize & (self.slots.len() - 1);
        (slot, ((hash >> 30) as u32 % (1 << 20)) | 1)
    }

    /// For each of some stretches of `block`, places that have an anchor's key, and that anchor's place.
    fn find_in(&self, block: &[u8]) -> impl Iterator<Item = Vec<(usize, usize)>> {
        /// More would only slow the look at data in which short strings repeat by chance.
        const MOST_HITS: usize = 4;
        let share = block.len() / STRETCHES;
        (0..STRETCHES).map(move |index| {
            let start =
                index * share + cost::scatter(index, share.saturating_sub(self.spacing) + 1);
            let stretch = &block[start..block.len().min(start + self.spacing + LONGEST_KEY - 1)];
            let mut hits = Vec::new();
            for (place, key) in (start..).zip(stretch.windows(LONGEST_KEY)) {
                let (slot, tag) = self.hash(key);
                if self.slots[slot] >> Self::NUMBER_BITS == tag {
                    let source =
                        (self.slots[slot] % (1 << Self::NUMBER_BITS)) as usize * self.spacing;
                    hits.extend(
                        (source != place && self.bytes[source..].starts_with(&key[..4]))
                            .then_some((place, source)),
                    );
                    if hits.len() == MOST_HITS {
                        break;
                    }
                }
            }
            hits
        })
    }
}

/// Up to `len` bytes from the middle of each part of `block`, joined.
fn slices(block: &[u8], len: usize) -> Vec<u8> {
    let share = block.len() / SLICES;
    let len = len.min(share);
    let slices = (0..SLICES).map(|index| &block[index * share + (share - len) / 2..][..len]);
    slices.collect::<Vec<_>>().concat()
}

/// What the block would cost if it repeated only as much as some slices of it do.
fn trial(kernel: Kernel, splitter: &mut Splitter, block: &[u8]) -> Cost {
    let sample = slices(block, SLICE.min((block.len() / SLICES / 8).max(256)));
    let cost_of = |stream: &[u8]| {
        let mut tally = Tally::new();
        tally.add(stream);
        cost::of_sample(&tally.total()).min(stream.len() as Cost * BYTE)
    };
    let (_, streams) = splitter.split(kernel, Parser::Quick, &sample, 0);
    streams.map(cost_of).iter().sum::<Cost>() * block.len() as Cost / sample.len().max(1) as Cost
}
