//! One pass of `x[i] -= x[i - lag]`, and its inverse, over a sequence that comes in tiles.

use super::combine_inline;
use crate::kernel::{Carry, Element, Kernel};

/// The most bytes that are added at a time.
const WIDE: usize = 64;

pub(super) struct Lag {
    /// The lag in bytes.
    distance: usize,
    /// The elements so far slide through this, beginning with zeros.
    window: Vec<u8>,
    /// Where the last `distance` bytes of them begin.
    start: usize,
    /// Those bytes instead, where the distance is short enough for the kernel's running sum.
    carry: Carry,
}

impl Lag {
    pub fn new(distance: usize) -> Self {
        Self { distance, window: Vec::new(), start: 0, carry: Carry::default() }
    }

    /// The history, then room for `len` more bytes and a vector's overhang.
    fn advance(&mut self, len: usize) -> &mut [u8] {
        let needed = self.distance + len + WIDE;
        if self.start + needed > self.window.len() {
            // Room for a second history keeps the copying in proportion to the tiles.
            self.window.resize(self.window.len().max(needed + self.distance), 0);
            self.window.copy_within(self.start..self.start + self.distance, 0);
            self.start = 0;
        }
        self.start += len;
        &mut self.window[self.start - len..][..needed]
    }

    pub fn subtract<E: Element>(&mut self, kernel: Kernel, tile: &mut [u8]) {
        let (distance, reach) = (self.distance, self.distance.min(tile.len()));
        // Only the tile's start needs the history, and only its end becomes history.
        let window = self.advance(reach);
        window[distance..][..reach].copy_from_slice(&tile[tile.len() - reach..]);
        kernel.vectorized(
            #[inline(always)]
            || {
                // From the end down, each element is used before it is changed.
                let mut end = tile.len();
                while end >= distance + WIDE {
                    end -= WIDE;
                    let earlier: [u8; WIDE] =
                        *tile[end - distance..].first_chunk().expect("a vector");
                    combine_inline(&mut tile[end..][..WIDE], &earlier, E::minus);
                }
                let mut earlier = [0; WIDE];
                earlier[..end - reach].copy_from_slice(&tile[..end - reach]);
                combine_inline(&mut tile[reach..end], &earlier, E::minus);
                combine_inline(&mut tile[..reach], window, E::minus);
            },
        );
    }

    /// Undoes [`subtract`](Self::subtract).
    pub fn add<E: Element>(&mut self, kernel: Kernel, tile: &mut [u8]) {
        match self.distance <= self.carry.len() {
            true => kernel.accumulate::<E>(tile, self.distance, &mut self.carry),
            false => self.add_masked::<E>(kernel, tile, None),
        }
    }

    /// Like [`add`](Self::add), but each sum is cleared where `mask` is zero.
    pub fn add_masked<E: Element>(&mut self, kernel: Kernel, tile: &mut [u8], mask: Option<&[u8]>) {
        let distance = self.distance;
        let window = self.advance(tile.len());
        let done = kernel.vectorized(
            #[inline(always)]
            || match distance {
                ..=16 => add_rows::<E, 16>(window, distance, tile, mask),
                17..=WIDE => add_rows::<E, WIDE>(window, distance, tile, mask),
                _ => add_vectors::<E>(window, distance, tile, mask),
            },
        );
        for at in (done..tile.len()).step_by(E::BYTES) {
            let sum =
                sum::<E, 8>(&window[at..], &tile[at..at + E::BYTES], mask.map(|mask| &mask[at..]));
            window[at + distance..][..E::BYTES].copy_from_slice(&sum[..E::BYTES]);
        }
        tile.copy_from_slice(&window[distance..][..tile.len()]);
    }
}

/// The first `N` bytes of `earlier` plus those of `tile`, under `mask`.
#[inline(always)]
fn sum<E: Element, const N: usize>(earlier: &[u8], tile: &[u8], mask: Option<&[u8]>) -> [u8; N] {
    let mut sums = *earlier.first_chunk().expect("the window has an overhang");
    combine_inline(&mut sums, tile, E::plus);
    if let Some(mask) = mask {
        combine_inline(&mut sums, &mask[..tile.len()], E::and);
    }
    sums
}

/// For a distance of at most `N`. The last sums stay in a register, since loading what was
/// just stored in pieces stalls. What lies beyond the distance is overwritten by the next.
#[inline(always)]
fn add_rows<E: Element, const N: usize>(
    window: &mut [u8],
    distance: usize,
    tile: &[u8],
    mask: Option<&[u8]>,
) -> usize {
    let (mut sums, mut at): ([u8; N], _) = (*window.first_chunk().expect("an overhang"), 0);
    while let Some(part) = tile.get(at..at + N) {
        sums = sum::<E, N>(&sums, part, mask.map(|mask| &mask[at..]));
        at += distance;
        window[at..][..N].copy_from_slice(&sums);
    }
    at
}

#[inline(always)]
fn add_vectors<E: Element>(
    window: &mut [u8],
    distance: usize,
    tile: &[u8],
    mask: Option<&[u8]>,
) -> usize {
    let (parts, _) = tile.as_chunks::<WIDE>();
    for (at, part) in (0..).step_by(WIDE).zip(parts) {
        let sums = sum::<E, WIDE>(&window[at..], part, mask.map(|mask| &mask[at..]));
        window[at + distance..][..WIDE].copy_from_slice(&sums);
    }
    parts.len() * WIDE
}
