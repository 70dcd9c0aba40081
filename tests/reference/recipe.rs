//! Recipes: their rules, and the way from planes back to elements.
//!
//! Sums wrap at 64 bits. Bits above `8v` never reach the ones below, so they are dropped only
//! where a value is looked up or written.

use super::conventions::number;
use super::further::Further;
use super::{Result, require};

pub struct Recipe {
    pub head: usize,
    pub e: usize,
    pub big_endian: bool,
    pub palette: Option<Palette>,
    pub fill: Option<u64>,
    pub lags: Vec<usize>,
    pub row: Option<usize>,
    pub finish: Finish,
    pub k: usize,
    pub further: Further,
}

#[derive(Clone, Copy)]
pub struct Palette {
    pub p: usize,
    pub lag_count: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Finish {
    None,
    Shift,
    Zigzag,
}

impl Palette {
    pub fn rank_size(self) -> usize {
        if self.p <= 256 { 1 } else { 2 }
    }

    /// Step 3.
    fn undo(self, planes: &[Vec<u8>], ranks: &[u64]) -> Result<Vec<u64>> {
        let e = planes.len();
        let mut list = undo_planes(planes, e);
        undo_finish(&mut list, Finish::Zigzag, e);
        (0..self.lag_count).for_each(|_| undo_lag(&mut list, 1));
        let ranks = ranks.iter().map(|rank| (rank % (1 << (8 * self.rank_size()))) as usize);
        ranks.map(|rank| list.get(rank).copied().ok_or("rank past the palette")).collect()
    }
}

pub fn value_size(e: usize, palette: Option<Palette>, further: &Further) -> usize {
    further.decimals.map_or(palette.map_or(e, Palette::rank_size), |decimals| decimals.v)
}

impl Recipe {
    fn v(&self) -> usize {
        value_size(self.e, self.palette, &self.further)
    }

    /// Checks the rules that need no planes, and returns `n` for a block of `size` bytes.
    pub fn checked_n(&self, size: usize) -> Result<usize> {
        let Self { head, e, k, .. } = *self;
        require(head < e, "head is not less than an element")?;
        require(e * k <= 64, "too many channels")?;
        require(self.lags.iter().all(|&lag| lag <= 64), "lag above 64")?;
        let n = size.saturating_sub(head) / (e * k) * k;
        require(n >= 1, "block without an element")?;
        require(self.lags.iter().all(|&lag| lag <= n), "lag past the block")?;
        require(self.row.is_none_or(|row| row <= n), "row past the block")?;
        require(self.palette.is_none_or(|palette| palette.p <= n), "palette past the block")?;
        require(e > 1 || !self.big_endian, "big-endian bytes")?;
        require(e > 1 || self.palette.is_none(), "palette of bytes")?;
        require(k == 1 || self.fill.is_none(), "fill with channels")?;
        require(
            self.finish != Finish::Shift || [2, 4, 8].contains(&self.v()),
            "shift of odd size",
        )?;
        self.further.check(n, self.v(), k)?;
        Ok(n)
    }

    /// `records` has a count for each class.
    pub fn plane_lens(&self, n: usize, exceptions: usize, records: &[usize]) -> Vec<usize> {
        let Further { decimals, prediction, .. } = &self.further;
        let palette = self.palette.map_or(Vec::new(), |palette| vec![palette.p; self.e]);
        let exceptions = decimals.map_or(Vec::new(), |_| vec![exceptions; self.e]);
        let bitmap = self.fill.map_or(Vec::new(), |_| vec![n.div_ceil(8)]);
        let weights = prediction.as_ref().map_or(Vec::new(), |it| vec![it.weight_count(self.k); 2]);
        let values = records.iter().flat_map(|&count| vec![count; self.v() * self.k]).collect();
        [palette, exceptions, bitmap, weights, values].concat()
    }

    /// Steps 8 to 1. `base` is the base's bytes in the place of the `n` elements.
    pub fn undo(&self, mut planes: &[Vec<u8>], base: &[u8]) -> Result<Vec<u8>> {
        let (e, v, k, n) = (self.e, self.v(), self.k, base.len() / self.e);
        let Further { decimals, prediction, contexts } = &self.further;
        let mut take = |has, count| planes.split_off(..if has { count } else { 0 }).unwrap();
        let palette_planes = take(self.palette.is_some(), e);
        let exception_planes = take(decimals.is_some(), e);
        let bitmap = take(self.fill.is_some(), 1);
        let weight_planes = take(prediction.is_some(), 2);

        let classes: Vec<_> = planes.chunks(v * k).map(|class| undo_planes(class, v)).collect();
        let mut x = match contexts {
            Some(contexts) => contexts.undo(&classes, v, k)?,
            None => classes.concat(),
        };
        let places = match bitmap {
            [bitmap] => kept_places(bitmap, n, x.len())?,
            _ => (0..n).collect(),
        };
        undo_finish(&mut x, self.finish, v);
        if let Some(prediction) = prediction {
            let mut weights = undo_planes(weight_planes, 2);
            undo_finish(&mut weights, Finish::Zigzag, 2);
            prediction.undo(&mut x, &weights, v, k);
        }
        if let Some(row) = self.row {
            undo_row(&mut x, row, &places, n);
        }
        self.lags.iter().rev().for_each(|&d| undo_lag(&mut x, d));
        if let Some(fill) = self.fill {
            x = undo_fill(&x, &bitmap[0], n, fill)?;
        }
        if let Some(palette) = self.palette {
            x = palette.undo(palette_planes, &x)?;
        }
        if let Some(decimals) = decimals {
            x = decimals.undo(&x, &undo_planes(exception_planes, e), e)?;
        }

        let mut bytes = base.to_vec();
        for (element, difference) in bytes.chunks_mut(e).zip(x) {
            self.swap_if_big_endian(element);
            element.copy_from_slice(&number(element).wrapping_add(difference).to_le_bytes()[..e]);
            self.swap_if_big_endian(element);
        }
        Ok(bytes)
    }

    fn swap_if_big_endian(&self, element: &mut [u8]) {
        if self.big_endian {
            element.reverse();
        }
    }
}

/// Step 8.
fn undo_planes(planes: &[Vec<u8>], v: usize) -> Vec<u64> {
    let count = planes.len();
    let bytes: Vec<u8> =
        (0..count * planes[0].len()).map(|j| planes[j % count][j / count]).collect();
    bytes.chunks(v).map(number).collect()
}

/// Step 7.
fn undo_finish(values: &mut [u64], finish: Finish, v: usize) {
    for x in values {
        *x = match finish {
            Finish::None => *x,
            Finish::Shift => *x >> 1 | *x << (8 * v - 1),
            Finish::Zigzag if *x & 1 == 0 => *x / 2,
            Finish::Zigzag => !(*x / 2),
        };
    }
}

/// Step 6.
fn undo_row(kept: &mut [u64], row: usize, places: &[usize], n: usize) {
    let mut in_place = vec![0; n];
    for (x, &place) in kept.iter_mut().zip(places) {
        if place >= row {
            *x = x.wrapping_add(in_place[place - row]);
        }
        in_place[place] = *x;
    }
}

/// Step 5, for one lag.
fn undo_lag(x: &mut [u64], d: usize) {
    for i in d..x.len() {
        x[i] = x[i].wrapping_add(x[i - d]);
    }
}

/// Step 4, for values or for a sparse plane's bytes.
pub fn undo_fill<T: Copy>(kept: &[T], bitmap: &[u8], n: usize, fill: T) -> Result<Vec<T>> {
    let mut all = vec![fill; n];
    for (place, &value) in kept_places(bitmap, n, kept.len())?.into_iter().zip(kept) {
        all[place] = value;
    }
    Ok(all)
}

fn kept_places(bitmap: &[u8], n: usize, kept: usize) -> Result<Vec<usize>> {
    let places: Vec<_> =
        (0..8 * bitmap.len()).filter(|i| bitmap[i / 8] >> (i % 8) & 1 == 1).collect();
    require(places.iter().all(|&place| place < n), "bitmap's padding is not zero")?;
    require(places.len() == kept, "bitmap disagrees with its count")?;
    Ok(places)
}
