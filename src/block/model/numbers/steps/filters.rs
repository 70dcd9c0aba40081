//! The steps between the palette and the planes, in their order: fill, lags, row, finish.

use super::lag::Lag;
use super::{combine, count_kept, map};
use crate::block::model::numbers::recipe::{Elements, Finish, Recipe};
use crate::kernel::{Element, Kernel, with_element};

/// With this much room after the kept elements, the kernels move all in vectors.
const SLACK: usize = 64 * 8 + 8;

/// Takes the tiles of one block in order, all in one direction.
pub(in crate::block) struct Filters {
    kernel: Kernel,
    values: Elements,
    fill: Option<u64>,
    lags: Vec<Lag>,
    row: Option<Lag>,
    finish: Finish,
    kept: Vec<u8>,
    ones: Vec<u8>,
    mask: Vec<u8>,
}

impl Filters {
    pub fn new(kernel: Kernel, recipe: &Recipe) -> Self {
        let values = recipe.values();
        let lag = |elements: usize| Lag::new(elements * values.width().bytes());
        Self {
            kernel,
            values,
            fill: recipe.fill.map(|fill| fill << values.padding()),
            lags: recipe.lags.iter().map(lag).collect(),
            row: recipe.row.map(lag),
            finish: recipe.finish,
            kept: Vec::new(),
            ones: Vec::new(),
            mask: Vec::new(),
        }
    }

    /// Returns what is left of `tile` for the planes. With a fill, it writes the tile's `bitmap`.
    pub fn apply<'a>(&'a mut self, tile: &'a mut [u8], bitmap: &mut [u8]) -> &'a [u8] {
        with_element!(self.values.width(), apply(self, tile, bitmap))
    }

    pub fn are_only_a_shift(&self) -> bool {
        self.finish == Finish::Shift
            && self.fill.is_none()
            && self.lags.is_empty()
            && self.row.is_none()
    }

    /// Does that shift on the way from `values` to `tile`.
    pub fn shift<'a>(&self, values: &[u8], tile: &'a mut [u8]) -> &'a [u8] {
        fn run<E: Element>(kernel: Kernel, values: &[u8], tile: &mut [u8]) {
            combine(kernel, tile, values, |_, value: E| value.rotated_left());
        }
        with_element!(self.values.width(), run(self.kernel, values, tile));
        tile
    }

    /// Rebuilds `tile`, from what `merge` puts into the room that it is given.
    pub fn undo(&mut self, merge: impl FnOnce(&mut [u8]), bitmap: &[u8], tile: &mut [u8]) {
        let len = match self.fill {
            Some(_) => {
                let len = count_kept(self.kernel, bitmap) * self.values.width().bytes();
                self.kept.resize(tile.len() + SLACK, 0);
                merge(&mut self.kept[..len]);
                len
            }
            None => {
                merge(tile);
                tile.len()
            }
        };
        with_element!(self.values.width(), undo(self, len, bitmap, tile));
    }
}

fn apply<'a, E: Element>(
    filters: &'a mut Filters,
    tile: &'a mut [u8],
    bitmap: &mut [u8],
) -> &'a [u8] {
    let Filters { kernel, lags, row, kept, .. } = filters;
    let kernel = *kernel;
    let values = if let Some(fill) = filters.fill {
        kept.resize(tile.len() + SLACK, 0);
        kernel.mark_others(tile, E::cut(fill), bitmap);
        let len = kernel.compact::<E>(tile, bitmap, kept);
        lags.iter_mut().for_each(|lag| lag.subtract::<E>(kernel, &mut kept[..len]));
        if let Some(row) = row {
            // A row is a number of places, so the kept go back to theirs, between zeros.
            kernel.expand(kept, bitmap, E::cut(0), tile);
            row.subtract::<E>(kernel, tile);
            kernel.compact::<E>(tile, bitmap, kept);
        }
        &mut kept[..len]
    } else {
        lags.iter_mut().chain(row).for_each(|lag| lag.subtract::<E>(kernel, tile));
        tile
    };
    finish(kernel, filters.values, filters.finish, values);
    values
}

fn undo<E: Element>(filters: &mut Filters, len: usize, bitmap: &[u8], tile: &mut [u8]) {
    let Filters { kernel, lags, row, kept, ones, mask, .. } = filters;
    let kernel = *kernel;
    let values = if filters.fill.is_some() { &mut kept[..len] } else { &mut *tile };
    unfinish(kernel, filters.values, filters.finish, values);
    // The passes can be undone in any order, except that the row is in places.
    let Some(fill) = filters.fill else {
        return lags.iter_mut().chain(row).for_each(|lag| lag.add::<E>(kernel, tile));
    };
    if let Some(row) = row {
        ones.resize(kept.len(), 0xFF);
        mask.resize(tile.len(), 0);
        kernel.expand(ones, bitmap, E::cut(0), mask);
        kernel.expand(kept, bitmap, E::cut(0), tile);
        row.add_masked::<E>(kernel, tile, Some(mask));
        kernel.compact::<E>(tile, bitmap, kept);
    }
    lags.iter_mut().for_each(|lag| lag.add::<E>(kernel, &mut kept[..len]));
    kernel.expand(kept, bitmap, E::cut(fill), tile);
}

pub(super) fn finish(kernel: Kernel, values: Elements, finish: Finish, bytes: &mut [u8]) {
    fn run<E: Element>(kernel: Kernel, finish: Finish, bytes: &mut [u8]) {
        match finish {
            Finish::None => {}
            Finish::Shift => map(kernel, bytes, E::rotated_left),
            // This is right for three bytes too, whose padding is dropped.
            Finish::Zigzag => map(kernel, bytes, E::zigzag),
        }
    }
    with_element!(values.width(), run(kernel, finish, bytes));
}

pub(super) fn unfinish(kernel: Kernel, values: Elements, finish: Finish, bytes: &mut [u8]) {
    fn run<E: Element>(kernel: Kernel, finish: Finish, padding: u32, bytes: &mut [u8]) {
        match (finish, padding) {
            (Finish::None, _) => {}
            (Finish::Shift, _) => map(kernel, bytes, E::rotated_right),
            (Finish::Zigzag, 0) => map(kernel, bytes, E::unzigzag),
            (Finish::Zigzag, _) => map(kernel, bytes, |padded: u32| (padded >> 8).unzigzag() << 8),
        }
    }
    with_element!(values.width(), run(kernel, finish, values.padding(), bytes));
}
