//! The quick search for matches.
//!
//! A hash table remembers where a few bytes were last seen. Most compressors test one such lead at
//! a time, and wait for a mispredicted branch after each. This one measures the leads of several
//! neighbouring places at once, and picks the best with no branch. That takes about as long as
//! one lead, and finds what a lazy search would.

use std::hint::select_unpredictable;
use std::marker::PhantomData;

use crate::block::model::hash::{self, word};
use crate::kernel::{Compare, Comparing, Kernel, MATCH_BATCH, Matches, SPAN};

/// A step reads this far ahead.
const AHEAD: usize = SPAN + 8;

const MOST_BITS: u32 = 17;
/// For each hash, the last place that had it.
type Table = [u32; 1 << MOST_BITS];

/// Short keys lead to the last of many places in a base, and long ones to the right one.
const BASE_KEY: usize = 24;
/// One place of the base in this many is remembered.
const BASE_STRIDE: usize = 8;

/// How much a step looks at. The figures were tuned on the ordinary files of the benchmarks.
pub(super) trait Breadth {
    /// The neighbouring places that are looked up.
    const PLACES: u32 = 4;
    /// The bytes by which they are looked up.
    const KEY: usize = 6;
    const TABLE_BITS: u32;
    /// How many recent distances are tried.
    const RECENT: usize = 3;
    /// How many more places within a match are remembered.
    const NOTES: usize = 3;
    /// After two to the power of this many bytes with no match, the steps grow by one.
    const PATIENCE: u32 = 6;
    /// The bits that any new distance is taken to cost, if they are not worked out.
    const FLAT_DISTANCE: Option<u32> = None;
    const HAS_BASE: bool = false;
}

pub(super) struct Quick;

impl Breadth for Quick {
    const PLACES: u32 = 3;
    const KEY: usize = 7;
    const TABLE_BITS: u32 = 14;
    const RECENT: usize = 1;
    const NOTES: usize = 1;
    const PATIENCE: u32 = 4;
    const FLAT_DISTANCE: Option<u32> = Some(14);
}

pub(super) struct Wide;

impl Breadth for Wide {
    const TABLE_BITS: u32 = MOST_BITS;
}

/// In a short block, distances are cheap and a large table takes long to clear.
struct Short<const KEY: usize, const BITS: u32>;

impl<const KEY: usize, const BITS: u32> Breadth for Short<KEY, BITS> {
    const KEY: usize = KEY;
    const TABLE_BITS: u32 = BITS;
}

struct AgainstBase;

impl Breadth for AgainstBase {
    const TABLE_BITS: u32 = 16;
    const HAS_BASE: bool = true;
}

#[derive(Default)]
pub(super) struct Tables {
    own: Vec<u32>,
    base: Vec<u32>,
}

impl Tables {
    /// Hands the matches of the block from `start` of `window` on to `add`, in batches.
    pub fn parse<B: Breadth>(
        &mut self,
        kernel: Kernel,
        window: &[u8],
        start: usize,
        add: &mut dyn FnMut(&Matches),
    ) {
        match (start, window.len()) {
            (1.., _) => self.run::<AgainstBase>(kernel, window, start, add),
            (_, ..=0x2000) => self.run::<Short<4, 12>>(kernel, window, start, add),
            (_, ..=0x1_0000) => self.run::<Short<5, 14>>(kernel, window, start, add),
            _ => self.run::<B>(kernel, window, start, add),
        }
    }

    fn run<B: Breadth>(
        &mut self,
        kernel: Kernel,
        window: &[u8],
        start: usize,
        add: &mut dyn FnMut(&Matches),
    ) {
        let own = cleared(&mut self.own, 1 << B::TABLE_BITS);
        let base = cleared(&mut self.base, if B::HAS_BASE { 1 << MOST_BITS } else { 0 });
        for place in (0..start.saturating_sub(BASE_KEY)).step_by(BASE_STRIDE) {
            base[hash::slot::<BASE_KEY>(&window[place..], MOST_BITS)] = place as u32;
        }
        // Every empty slot leads to the first place, so the search begins after that.
        let (anchor, at) = (start as u32, start.max(1) as u32);
        let (mut cursor, mut matches) =
            (Cursor { at, anchor, recent: [at; 2] }, Matches::default());
        loop {
            let finder = Finder::<B> { window, own, base, breadth: PhantomData };
            cursor = kernel.comparing(Batch { finder, cursor, matches: &mut matches });
            add(&matches);
            if matches.len < MATCH_BATCH {
                return;
            }
        }
    }
}

fn cleared(memory: &mut Vec<u32>, slots: usize) -> &mut Table {
    if memory.is_empty() {
        *memory = vec![0; 1 << MOST_BITS];
    }
    memory[..slots].fill(0);
    memory.first_chunk_mut().expect("all the slots")
}

/// A match near a step's first place, packed so that the greatest number is the best match. From
/// the top: the bits that it saves, where it starts and ends, and the place that it repeats.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Lead(i64);

impl Lead {
    /// In bits. One more or less changes the size of the ordinary files by under 0.2%.
    const BYTE_SAVED: i64 = 5;
    const BYTE_PASSED: i64 = 4;
    const TOKEN: i64 = 6;
    const RECENT_DISTANCE: u32 = 2;

    const LEAST_USEFUL: Self = Self(1 << 40);

    #[inline(always)]
    fn new(offset: u32, len: usize, source: u32, distance_bits: u32) -> Self {
        let cost = Self::TOKEN + i64::from(distance_bits) + Self::BYTE_PASSED * i64::from(offset);
        // Only the length comes late, so it goes in last.
        let known = (-cost << 40) + ((i64::from(offset) * 0x101) << 24) + i64::from(source);
        Self(known + len as i64 * (Self::BYTE_SAVED << 40 | 1 << 24))
    }

    #[inline(always)]
    fn parts(self) -> [u32; 3] {
        [self.0 >> 32 & 0xFF, self.0 >> 24 & 0xFF, self.0 & 0xFF_FFFF].map(|part| part as u32)
    }
}

struct Finder<'t, B> {
    window: &'t [u8],
    own: &'t mut Table,
    base: &'t Table,
    breadth: PhantomData<B>,
}

/// Places have 32 bits, so that the compiler sees that no sum with one overflows.
#[derive(Clone, Copy)]
struct Cursor {
    at: u32,
    /// Where the last match ends.
    anchor: u32,
    /// Its distance, and the last that was different.
    recent: [u32; 2],
}

/// Fills `matches`, unless the window ends first.
struct Batch<'t, B> {
    finder: Finder<'t, B>,
    cursor: Cursor,
    matches: &'t mut Matches,
}

impl<B: Breadth> Comparing for Batch<'_, B> {
    type Output = Cursor;

    #[inline(always)]
    fn run(self, cpu: impl Compare) -> Cursor {
        let Self { mut finder, cursor: Cursor { mut at, mut anchor, mut recent }, matches } = self;
        let (window, mut count) = (finder.window, 0);
        while count < MATCH_BATCH
            && let Some(ahead) = bytes_at(window, at)
        {
            let (lead, passed) = (finder.best_lead(cpu, at, ahead, recent), at + B::PLACES);
            if lead < Lead::LEAST_USEFUL {
                // The longer nothing is found, the more is skipped. The steps are uneven, or those
                // through a copy could all miss the places that were remembered.
                at = passed + ((at - anchor) >> B::PATIENCE).min(u32::from(ahead[0] & 0x3F) + 8);
                continue;
            }
            let [start, end, source] = lead.parts();
            let (mut start, mut end) = (at + start, at + end);
            let distance = start - source;
            if end - start == SPAN as u32 {
                end += cpu.match_len(window, end as usize, distance as usize) as u32;
            }
            start -= common_before(window, start, source).min(start - anchor);
            (matches.counts[count], matches.lens[count]) = (start - anchor, end - start);
            matches.distances[count] = distance;
            count += 1;
            recent = [distance, select_unpredictable(distance == recent[0], recent[1], recent[0])];
            (at, anchor) = (end.max(passed), end);
            for &place in &[end - 2, end - 1, passed.min(end - 1)][..B::NOTES] {
                if let Some(key) = bytes_at::<8>(window, place) {
                    finder.remember(word(key, 0), place);
                }
            }
        }
        matches.len = count;
        Cursor { at, anchor, recent }
    }
}

impl<B: Breadth> Finder<'_, B> {
    /// Returns the last place before this one whose `word` began alike.
    #[inline(always)]
    fn remember(&mut self, word: u64, place: u32) -> u32 {
        std::mem::replace(&mut self.own[hash::slot_of_word(word, B::KEY, B::TABLE_BITS)], place)
    }

    /// The best match at one of the places from `at` on, which are remembered.
    #[inline(always)]
    fn best_lead(
        &mut self,
        cpu: impl Compare,
        at: u32,
        ahead: &[u8; AHEAD],
        recent: [u32; 2],
    ) -> Lead {
        let window = self.window;
        let len = |offset: u32, source: u32| {
            let span = |bytes, at| bytes_at(bytes, at).expect("a place before the step's last");
            cpu.common(span(&ahead[..], offset), span(window, source))
        };
        let mut best = Lead(0);
        // The last distance cannot go on at once, or its match would have been longer.
        for &(offset, distance) in &[(1, recent[0]), (0, recent[1]), (2, recent[0])][..B::RECENT] {
            let source = at + offset - distance;
            best = best.max(Lead::new(offset, len(offset, source), source, Lead::RECENT_DISTANCE));
        }
        for offset in 0..B::PLACES {
            let source = self.remember(word(ahead, offset as usize), at + offset);
            let bits = B::FLAT_DISTANCE.unwrap_or(31 ^ (at + offset - source).leading_zeros());
            best = best.max(Lead::new(offset, len(offset, source), source, bits));
            if B::HAS_BASE {
                let source =
                    self.base[hash::slot::<BASE_KEY>(&ahead[offset as usize..], MOST_BITS)];
                // A whole span of the base is likely to be the start of a very long match.
                let len = len(offset, source);
                best = best.max(Lead::new(offset, len, source, if len == SPAN { 0 } else { 20 }));
            }
        }
        best
    }
}

#[inline(always)]
fn bytes_at<const N: usize>(bytes: &[u8], at: u32) -> Option<&[u8; N]> {
    bytes.get(at as usize..(at as usize).wrapping_add(N))?.first_chunk()
}

/// How many of the eight bytes before `at` repeat those before `source`.
#[inline(always)]
fn common_before(window: &[u8], at: u32, source: u32) -> u32 {
    match [at, source].map(|end| bytes_at::<8>(window, end.wrapping_sub(8))) {
        [Some(here), Some(there)] => (word(here, 0) ^ word(there, 0)).leading_zeros() / 8,
        _ => 0,
    }
}
