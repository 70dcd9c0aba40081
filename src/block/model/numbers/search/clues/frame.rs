//! The distance to the frame or slice before, which may be anything within the block.
//!
//! Trying every distance would take longer than coding. But a smooth volume's slice is a whole number
//! of its rows, and in a rough scene the ups and downs of a few neighbours tell where they are.

use std::ops::Range;

use crate::block::model::numbers::search::spots::Spots;
use crate::block::model::numbers::steps::Source;

/// The ups and downs in a key. Noise that flips one in a hundred leaves four keys in five.
const SIGNS: usize = 24;
/// One place in so many has its key noted, and a stretch of that many is looked up.
const SPACING: usize = 2049;
const STRETCHES: usize = 2;
/// Shorter distances are rows, or records.
const SHORTEST: usize = 64;
/// A slice of more rows is found only if it is rough.
const MOST_ROWS: usize = 512;

#[derive(Clone, Copy)]
pub struct Frames<'a> {
    pub source: Source<'a>,
    /// The elements in a record.
    pub stride: usize,
}

impl Frames<'_> {
    /// For each of `places`, whether the next record is higher there.
    fn rises(self, places: Range<usize>) -> impl Iterator<Item = bool> {
        let len = places.len();
        let values: Vec<_> =
            (places.start..places.end + self.stride).map(|place| self.source.get(place)).collect();
        (0..len).map(move |index| values[index + self.stride] > values[index])
    }

    /// The least distance at which the ups and downs come again.
    pub fn by_signs(self) -> Option<usize> {
        let (places, mask) =
            (self.source.len().checked_sub(self.stride + 4 * SIGNS)?, (1 << SIGNS) - 1);
        let spacing = SPACING.min(2 * places.isqrt() + 1);
        let slot = |key: u32| (key.wrapping_mul(0x9E37_79B1) >> 20) as usize;
        let (mut keys, mut slots) = (Vec::new(), vec![0u16; 1 << 12]);
        for place in (0..places).step_by(spacing) {
            let key =
                self.rises(place..place + SIGNS).fold(0, |key, rises| key << 1 | u32::from(rises));
            keys.push(key);
            // Smooth data goes one way for long, wherever it is.
            if (key ^ key >> 1).count_ones() as usize > SIGNS / 3 {
                slots[slot(key)] = keys.len() as u16;
            }
        }
        let stretch = |index: usize| {
            let (end, mut key) = (places - index * places / 4, 0);
            let lasts = end.saturating_sub(spacing + SIGNS)..end;
            self.rises(lasts.clone()).zip(lasts).find_map(|(rises, last)| {
                key = (key << 1 | u32::from(rises)) & mask;
                let anchor = usize::from(slots[slot(key)])
                    .checked_sub(1)
                    .filter(|&anchor| keys[anchor] == key)?;
                let distance = (last + 1).checked_sub(SIGNS + anchor * spacing)?;
                (distance > SHORTEST && self.agrees(last + 1, distance))
                    .then_some((last + 1, distance))
            })
        };
        // The key may have come from any earlier frame.
        let (place, distance) = (0..STRETCHES).find_map(stretch)?;
        let parts = (1..=distance / SHORTEST).rev().filter(|&parts| distance.is_multiple_of(parts));
        parts.map(|parts| distance / parts).find(|&distance| self.agrees(place, distance))
    }

    fn agrees(self, first: usize, distance: usize) -> bool {
        let [here, there] =
            [first, first - distance].map(|first| self.rises(first..first + 4 * SIGNS));
        let equal = here.zip(there).filter(|(here, there)| here == there);
        equal.count() > 3 * SIGNS + SIGNS / 4
    }

    /// The multiple of `row` at which the changes between neighbours are most alike.
    pub fn by_rows(self, spots: &Spots, row: usize) -> Option<usize> {
        /// The rows just above are alike in any picture.
        const FEWEST_ROWS: usize = 8;
        /// With 6, the first rounds often dropped the right slice of a scan.
        const PIECE: usize = 16;
        let size = self.source.elements.size;
        let longest = (self.source.len() / 2).min(MOST_ROWS * row);
        let changes =
            |place: &usize| self.source.get(*place) != self.source.get(place + self.stride);
        let is_usable = |&place: &usize| {
            place >= longest
                && place + PIECE + self.stride <= self.source.len()
                && (place..place + PIECE).filter(changes).count() > PIECE / 2
        };
        let places: Vec<_> = spots.places(self.source.len()).filter(is_usable).collect();
        let change = |place: usize| {
            self.source.get(place + self.stride).wrapping_sub(self.source.get(place))
        };
        let bits = |place: usize, distance: usize| {
            let difference =
                (change(place).wrapping_sub(change(place - distance)) << (64 - 8 * size)) as i64;
            (difference.unsigned_abs() >> (64 - 8 * size))
                .checked_ilog2()
                .map_or(0, |bits| bits + 1)
        };
        // Each piece halves the field.
        let mut field: Vec<_> =
            (FEWEST_ROWS * row..=longest).step_by(row).map(|distance| (0, distance)).collect();
        for &first in places.iter().rev() {
            for (sum, distance) in &mut field {
                *sum += (first..first + PIECE).map(|place| bits(place, *distance)).sum::<u32>();
            }
            let kept = (field.len() / 2).max(4).min(field.len().checked_sub(1)?);
            field.select_nth_unstable(kept);
            field.truncate(kept.max(4));
        }
        field.into_iter().min().filter(|_| places.len() > 4).map(|(_, distance)| distance)
    }
}
