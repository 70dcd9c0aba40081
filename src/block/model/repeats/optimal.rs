//! The thorough search for matches: the cheapest path through the block.
//!
//! Each place in turn offers a literal and its matches to the places that they lead to, and each
//! of those keeps the cheapest offer. The path is then read backwards.

use std::hint::select_unpredictable;

use super::leads::{KEYS, Leads};
use super::tariff::{LONG_ENOUGH, PRICE_OF_BIT, Price, Tariff, Usage};
use super::{FIRST_DISTANCES, HISTORY, Recent};
use crate::kernel::{Compare, Comparing, Kernel, MATCH_BATCH, Matches, SPAN};

/// The most places between two updates of the prices.
const STRETCH: usize = 4096;
/// The first prices are a guess, so the first stretch is crossed this often.
const FIRST_CROSSINGS: usize = 3;
const ROOM: usize = STRETCH + LONG_ENOUGH;

#[derive(Default)]
pub(super) struct Memory {
    leads: Leads,
    path: Option<Box<Path>>,
}

/// For each place of a stretch, the cheapest known way to it.
struct Path {
    prices: [Price; ROOM],
    /// The way's last step: a length above a distance, which is zero for a literal.
    steps: [u32; ROOM],
    nodes: [Node; ROOM],
}

/// What the next token's price depends on.
#[derive(Clone, Copy, Default)]
struct Node {
    recent: Recent,
    /// The literals since the last match.
    count: u32,
}

impl Node {
    /// After a match, or a literal if `distance` is zero.
    #[inline(always)]
    fn after(self, distance: u32) -> Self {
        let ([last, second, third], count) = (self.recent, self.count);
        let pick =
            |literal: u32, matched: u32| select_unpredictable(distance == 0, literal, matched);
        Self {
            recent: [pick(last, distance), pick(second, last), pick(third, second)],
            count: pick(count + 1, 0),
        }
    }
}

/// Bytes of a window that repeat those `distance` before them.
#[derive(Clone, Copy)]
struct Match {
    start: usize,
    len: u32,
    distance: u32,
}

impl Memory {
    /// Hands the matches of the block from `start` of `window` on to `add`, in batches.
    pub fn parse(
        &mut self,
        kernel: Kernel,
        window: &[u8],
        start: usize,
        add: &mut dyn FnMut(&Matches),
    ) {
        self.leads.clear(window.len());
        let new_path = || {
            Box::new(Path { prices: [0; ROOM], steps: [0; ROOM], nodes: [Node::default(); ROOM] })
        };
        let path = self.path.get_or_insert_with(new_path);
        kernel.comparing(Parser { leads: &mut self.leads, path, window, start, add });
    }
}

struct Parser<'a> {
    leads: &'a mut Leads,
    path: &'a mut Path,
    window: &'a [u8],
    start: usize,
    add: &'a mut dyn FnMut(&Matches),
}

impl Comparing for Parser<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, cpu: impl Compare) {
        let Self { leads, path, window, start, add } = self;
        let mut usage = Usage::new(&window[start..window.len().min(start + STRETCH)]);
        // Every recent distance must lie within the window.
        let (mut at, mut crossings) =
            (start.max(FIRST_DISTANCES[HISTORY - 1] as usize), FIRST_CROSSINGS);
        let (mut anchor, mut recent) = (start, FIRST_DISTANCES);
        let (mut matches, mut batch) = (Vec::new(), Matches::default());
        while at + SPAN <= window.len() {
            let sources =
                leads.from(window, at).map(|sources| &sources[..sources.len().min(STRETCH)]);
            let mut stretch =
                Stretch { window, first: at, sources, tariff: &Tariff::new(&usage), path };
            let reached =
                stretch.cross(cpu, Node { recent, count: (at - anchor) as u32 }, &mut matches);
            let is_final = crossings == 1;
            let before = (anchor, recent);
            usage.fade();
            for part in matches.chunks(MATCH_BATCH) {
                for (index, &Match { start, len, distance }) in part.iter().enumerate() {
                    usage.add(&window[anchor..start], len, distance, recent);
                    (batch.counts[index], batch.lens[index]) = ((start - anchor) as u32, len);
                    batch.distances[index] = distance;
                    (anchor, recent) = (start + len as usize, [distance, recent[0], recent[1]]);
                }
                batch.len = part.len();
                is_final.then(|| add(&batch));
            }
            match is_final {
                true => at = reached,
                false => ((anchor, recent), crossings) = (before, crossings - 1),
            }
        }
    }
}

struct Stretch<'a> {
    window: &'a [u8],
    first: usize,
    sources: [&'a [u32]; KEYS.len()],
    tariff: &'a Tariff,
    path: &'a mut Path,
}

impl Stretch<'_> {
    /// Fills `matches` with those on the cheapest way across, and returns where that ends.
    #[inline(always)]
    fn cross(&mut self, cpu: impl Compare, mut node: Node, matches: &mut Vec<Match>) -> usize {
        let (len, mut from) = (self.sources[0].len().min(STRETCH), 0);
        matches.clear();
        self.path.prices[..len + LONG_ENOUGH].fill(Price::MAX);
        while from < len {
            // It begins above zero, since a longer run of literals can lower it.
            (self.path.prices[from], self.path.nodes[from]) = (64 * PRICE_OF_BIT, node);
            let (mut to, mut long) = (from, None);
            while to < len {
                long = self.make_offers(cpu, to, node);
                if long.is_some() {
                    break;
                }
                to += 1;
                let (len, distance) = self.step_to(to);
                node = self.path.nodes[to - len].after(distance);
                self.path.nodes[to] = node;
            }
            let (known, mut back) = (matches.len(), to);
            while back > from {
                let (len, distance) = self.step_to(back);
                back -= len;
                if distance > 0 {
                    matches.push(Match { start: self.first + back, len: len as u32, distance });
                }
            }
            matches[known..].reverse();
            from = to;
            if let Some(long) = long {
                matches.push(long);
                (from, node) = (to + long.len as usize, node.after(long.distance));
            }
        }
        self.first + from
    }

    #[inline(always)]
    fn step_to(&self, index: usize) -> (usize, u32) {
        ((self.path.steps[index] >> 24) as usize, self.path.steps[index] & 0xFF_FFFF)
    }

    /// Offers every step from place `index`, unless a match is long enough to be taken as it is.
    #[inline(always)]
    fn make_offers(&mut self, cpu: impl Compare, index: usize, node: Node) -> Option<Match> {
        const OPTIONS: usize = HISTORY + KEYS.len();
        let (window, at, tariff) = (self.window, self.first + index, self.tariff);
        let prices: &mut [Price; LONG_ENOUGH] = self.path.prices[index..].first_chunk_mut()?;
        let steps: &mut [u32; LONG_ENOUGH] = self.path.steps[index..].first_chunk_mut()?;
        let (here, price) = (window[at..].first_chunk::<SPAN>()?, prices[0]);
        // Amid a match that goes on for no more, a start from here is next to useless.
        let is_covered =
            (node.count == 0) & (prices[1] <= price) & (prices[2] <= price + PRICE_OF_BIT);
        let literal = tariff.with_literal(price, here[0], node.count);
        steps[1] = select_unpredictable(literal <= prices[1], 1 << 24, steps[1]);
        prices[1] = prices[1].min(literal);
        if is_covered {
            return None;
        }

        let (mut distances, mut lens) = ([0; OPTIONS], [0; OPTIONS]);
        let (mut useful, mut longest) = (0u32, 1);
        for option in 0..OPTIONS {
            let source = match option.checked_sub(HISTORY) {
                None => at as u32 - node.recent[option],
                Some(table) => self.sources[table][index],
            };
            let there = window[source as usize..source as usize + SPAN].first_chunk()?;
            (distances[option], lens[option]) = (at as u32 - source, cpu.common(here, there));
            useful |= u32::from(lens[option] > longest) << option;
            longest = longest.max(lens[option]).min(SPAN - 1);
        }

        let (mut covered, mut long) = (1, None);
        while useful != 0 {
            let option = useful.trailing_zeros() as usize % OPTIONS;
            useful &= useful - 1;
            let (mut len, distance) = (lens[option], distances[option]);
            if len == SPAN {
                len += cpu.match_len(window, at + SPAN, distance as usize);
                if len > covered && len >= LONG_ENOUGH {
                    (long, covered) = (Some(Match { start: at, len: len as u32, distance }), len);
                }
                if len <= covered {
                    continue;
                }
            }
            let as_new = (0, price + tariff.of_new_distance(distance));
            let (source, price) =
                select_unpredictable(option < HISTORY, (option + 1, price), as_new);
            for len in covered + 1..len.min(LONG_ENOUGH - 1) + 1 {
                let offer = price + tariff.of_lens(source, node.count)[len];
                steps[len] = select_unpredictable(
                    offer < prices[len],
                    (len as u32) << 24 | distance,
                    steps[len],
                );
                prices[len] = prices[len].min(offer);
            }
            covered = len;
        }
        long
    }
}
