//! Replacing each element by its rank among the block's distinct values, and back.

use super::{Source, TILE_BYTES};
use crate::block::Damage;
use crate::block::model::numbers::recipe::{Elements, MAX_PALETTE, PaletteShape};
use crate::kernel::{Element, Kernel, Width, with_element};
use crate::memory::Scratch;

/// Values that were chosen to collide must not take quadratic time.
const MOST_PROBES: usize = 48;
/// The table has at least this many slots for each value, since a collision is a
/// mispredicted branch.
const SLOTS_PER_VALUE: usize = 4;
/// Elements are looked up this many at a time, and only then are the misses seen to.
const BATCH: usize = 256;

/// A block's palette, and the block as ranks.
#[derive(Default)]
pub(in crate::block) struct Palette {
    /// In order of rank, as little-endian elements.
    values: Vec<u8>,
    len: usize,
    ranks: Scratch,
    count: usize,
    /// Each element's place among the values, in the order in which those first came.
    arrivals: Vec<u16>,
    slots: Vec<u16>,
}

impl Palette {
    /// Builds the palette of `source`, unless it has more than `most` values.
    pub fn build(&mut self, kernel: Kernel, source: Source, expected: usize, most: usize) -> bool {
        let limits = [expected, most.min(MAX_PALETTE)];
        with_element!(source.elements.width(), build(self, kernel, source, limits)).is_some()
    }

    pub fn values(&self) -> &[u8] {
        &self.values
    }

    pub fn ranks(&self) -> Source<'_> {
        let ranks = self.rank_elements();
        Source::new(ranks, self.ranks.bytes(self.count * ranks.size), None)
    }

    fn rank_elements(&self) -> Elements {
        PaletteShape { len: self.len, is_even: false }.ranks()
    }
}

fn build<E: Element>(
    palette: &mut Palette,
    kernel: Kernel,
    source: Source,
    [expected, most]: [usize; 2],
) -> Option<()> {
    let (count, tile_len) = (source.len(), TILE_BYTES / E::BYTES);
    palette.arrivals.resize(palette.arrivals.len().max(count), 0);
    let arrivals = &mut palette.arrivals[..count];
    let (mut tile, mut spare) = (vec![0; tile_len.min(count) * E::BYTES], Scratch::default());
    source.load(kernel, 0, &mut tile[..E::BYTES], &mut spare);
    let mut table = Table::new(E::read(&tile[..E::BYTES]), &mut palette.slots, expected, most);
    for (first, arrivals) in (0..).step_by(tile_len).zip(arrivals.chunks_mut(tile_len)) {
        let tile = &mut tile[..arrivals.len() * E::BYTES];
        source.load(kernel, first, tile, &mut spare);
        for (batch, arrivals) in tile.chunks(BATCH * E::BYTES).zip(arrivals.chunks_mut(BATCH)) {
            kernel.vectorized(
                #[inline(always)]
                || table.number(batch, arrivals),
            )?;
        }
    }

    let sorted = sort(&table.values, arrivals);
    let mut rank_of = vec![0; sorted.len().next_power_of_two()];
    palette.values.clear();
    for (rank, &(value, arrival)) in sorted.iter().enumerate() {
        rank_of[usize::from(arrival)] = rank as u16;
        let value = value.into() >> source.elements.padding();
        palette.values.extend_from_slice(&value.to_le_bytes()[..source.elements.size]);
    }
    palette.len = sorted.len();
    let ranks = palette.rank_elements();
    let room = palette.ranks.room(count * ranks.size);
    with_element!(ranks.width(), renumber(&palette.arrivals[..count], &rank_of, room));
    palette.count = count;
    Some(())
}

fn renumber<R: Element>(arrivals: &[u16], rank_of: &[u16], ranks: &mut [u8]) {
    let mask = rank_of.len().checked_sub(1).expect("a value");
    for (rank, &arrival) in ranks.chunks_exact_mut(R::BYTES).zip(arrivals) {
        R::cut(rank_of[usize::from(arrival) & mask].into()).write(rank);
    }
}

/// Numbers values in the order in which they come, by open addressing. An empty slot holds
/// zero, which stands for the first value, so a hit needs only one comparison.
struct Table<'a, E> {
    values: Vec<E>,
    slots: &'a mut Vec<u16>,
    most: usize,
}

impl<'a, E: Element> Table<'a, E> {
    fn new(first: E, slots: &'a mut Vec<u16>, expected: usize, most: usize) -> Self {
        slots.clear();
        slots.resize(
            (3 * SLOTS_PER_VALUE * expected.clamp(BATCH, MAX_PALETTE / 3)).next_power_of_two(),
            0,
        );
        Self { values: vec![first], slots, most }
    }

    #[inline(always)]
    fn home(value: E, slots: usize) -> u32 {
        let value: u64 = value.into();
        let mixed = (value as u32 ^ ((value >> 32) as u32).wrapping_mul(0x85EB_CA6B))
            .wrapping_mul(0x9E37_79B1);
        // Floats may differ in their top bits alone, which one multiplication would not spread.
        (mixed ^ mixed >> 15).wrapping_mul(0xC2B2_AE35) >> (32 - slots.ilog2())
    }

    /// Three short loops, of which only the last has a branch that is hard to predict.
    #[inline(always)]
    fn number(&mut self, batch: &[u8], arrivals: &mut [u16]) -> Option<()> {
        let (slots, values) = (&self.slots[..], &self.values[..]);
        let (mut homes, mut misses) = ([0; BATCH], [0u8; BATCH]);
        let elements = || batch.chunks_exact(E::BYTES).map(E::read);
        for (home, value) in homes.iter_mut().zip(elements()) {
            *home = Self::home(value, slots.len());
        }
        let lookups = arrivals.iter_mut().zip(&homes).zip(elements());
        for (((arrival, &home), value), is_miss) in lookups.zip(&mut misses) {
            *arrival = slots[home as usize];
            *is_miss = u8::from(values[usize::from(*arrival)] != value);
        }
        for (first, &eight) in (0..).step_by(8).zip(misses.as_chunks().0) {
            let mut rest = u64::from_le_bytes(eight);
            while rest != 0 {
                let index = first + rest.trailing_zeros() as usize / 8;
                let value = E::read(&batch[index * E::BYTES..][..E::BYTES]);
                arrivals[index] = self.find_or_add(value, homes[index])?;
                rest &= rest - 1;
            }
        }
        if self.values.len() * SLOTS_PER_VALUE > self.slots.len() {
            self.grow()?;
        }
        Some(())
    }

    /// The slot that holds `value`, or else the empty one where it belongs.
    #[inline(always)]
    fn probe(&self, value: E, home: u32) -> Option<usize> {
        let (home, mask) = (home as usize, self.slots.len() - 1);
        let mut places = (home..home + MOST_PROBES).map(|place| place & mask);
        places.find(|&place| {
            self.slots[place] == 0 || self.values[usize::from(self.slots[place])] == value
        })
    }

    #[inline(always)]
    fn find_or_add(&mut self, value: E, home: u32) -> Option<u16> {
        let place = self.probe(value, home)?;
        if self.values[usize::from(self.slots[place])] == value {
            return Some(self.slots[place]);
        }
        let arrival = (self.values.len() < self.most).then_some(self.values.len() as u16)?;
        self.slots[place] = arrival;
        self.values.push(value);
        Some(arrival)
    }

    #[cold]
    fn grow(&mut self) -> Option<()> {
        let len = (4 * self.slots.len()).min(SLOTS_PER_VALUE * MAX_PALETTE);
        self.slots.clear();
        self.slots.resize(len, 0);
        for arrival in 1..self.values.len() {
            let place = self.probe(self.values[arrival], Self::home(self.values[arrival], len))?;
            self.slots[place] = arrival as u16;
        }
        Some(())
    }
}

/// The values with their arrivals, in rising order as numbers. Those with the top bit set may
/// be large, negative integers or negative floats: whichever keeps neighbours closest wins.
fn sort<E: Element>(values: &[E], arrivals: &[u16]) -> Vec<(E, u16)> {
    let mut sorted: Vec<_> = values.iter().copied().zip(0..=u16::MAX).collect();
    match E::WIDTH {
        Width::Eight => sorted.sort_unstable_by_key(|&(value, _)| value),
        _ => radsort::sort_by_key(&mut sorted, |&(value, _)| value.into() as u32),
    }
    let low = sorted.partition_point(|(value, _)| value.bit_len() < 8 * E::BYTES as u32);
    let place =
        |arrival: u16| sorted.partition_point(|&(value, _)| value < values[usize::from(arrival)]);
    let is_high = |arrival: u16| values[usize::from(arrival)].bit_len() == 8 * E::BYTES as u32;
    let pairs = arrivals.windows(2).step_by(arrivals.len() / 4096 * 2 + 1);
    let (mut as_unsigned, mut as_signed, mut as_float) = (0, 0, 0);
    for pair in pairs.filter(|pair| is_high(pair[0]) != is_high(pair[1])).take(64) {
        let (a, b) = (place(pair[0]), place(pair[1]));
        let (below, above) = (a.min(b), a.max(b));
        as_unsigned += above - below;
        as_signed += below + sorted.len() - above;
        as_float += below + above - low;
    }
    if as_signed.min(as_float) < as_unsigned {
        if as_float < as_signed {
            sorted[low..].reverse();
        }
        sorted.rotate_left(low);
    }
    sorted
}

/// Replaces each rank by its value in `colours`.
pub(super) fn look_up(
    ranks: &[u8],
    rank_width: Width,
    colours: &[u8],
    width: Width,
    values: &mut [u8],
) -> Result<(), Damage> {
    fn run<E: Element>(
        ranks: &[u8],
        is_wide: bool,
        colours: &[u8],
        values: &mut [u8],
    ) -> Option<()> {
        match is_wide {
            true => copy::<u16, E>(ranks, colours, values),
            false => copy::<u8, E>(ranks, colours, values),
        }
    }
    fn copy<R: Element, E: Element>(ranks: &[u8], colours: &[u8], values: &mut [u8]) -> Option<()> {
        let len = colours.len() / E::BYTES;
        for (value, rank) in values.chunks_exact_mut(E::BYTES).zip(ranks.chunks_exact(R::BYTES)) {
            let rank = Some(R::read(rank).into() as usize).filter(|&rank| rank < len)?;
            value.copy_from_slice(&colours[rank * E::BYTES..][..E::BYTES]);
        }
        Some(())
    }
    with_element!(width, run(ranks, rank_width == Width::Two, colours, values)).ok_or(Damage::Rank)
}
