//! The steps of a recipe, each in a file with both its directions.
//!
//! `forward` and `backward` take a block through them in tiles that stay in the first-level
//! cache. Between the steps, elements are little-endian and of their working width.

mod backward;
mod contexts;
mod decimals;
mod elements;
mod fill;
mod filters;
mod fit;
mod forward;
mod lag;
mod palette;
mod planes;
mod predict;
pub(super) mod sparse;

pub(super) use backward::Backward;
use decimals::Integers;
pub(super) use decimals::integer_of;
pub(super) use elements::Source;
pub(super) use fill::count_kept;
pub(super) use filters::Filters;
pub(super) use fit::Points;
pub(super) use forward::Forward;
use palette::Palette;

use super::recipe::{Elements, Finish, Recipe};
use crate::kernel::{Element, Kernel};

const TILE_BYTES: usize = 8 << 10;

/// How a prediction's weights become planes.
const WEIGHTS: Recipe =
    Recipe { elements: Elements::plain(2), finish: Finish::Zigzag, ..Recipe::NONE };

/// A block as ranks and as integers, each of which the search builds if it is promising.
#[derive(Default)]
pub(super) struct Maps {
    pub palette: Palette,
    pub integers: Integers,
}

impl Maps {
    /// What the later steps of `recipe` work on, unless that is the block itself.
    pub fn source(&self, recipe: &Recipe) -> Option<Source<'_>> {
        let ranks = recipe.palette.map(|_| self.palette.ranks());
        ranks.or(recipe.decimals.map(|decimals| self.integers.source(decimals)))
    }
}

/// The elements in a tile: whole records, and whole words of a bitmap.
fn tile_len(recipe: &Recipe, count: usize) -> usize {
    let unit = 64 * recipe.channels;
    ((TILE_BYTES / (unit * recipe.elements.width().bytes())).max(1) * unit).min(count.max(1))
}

/// Changes each element.
fn map<E: Element>(kernel: Kernel, bytes: &mut [u8], change: impl Fn(E) -> E) {
    kernel.vectorized(
        #[inline(always)]
        || {
            for element in bytes.chunks_exact_mut(E::BYTES) {
                change(E::read(element)).write(element);
            }
        },
    );
}

/// Changes each element by its partner in `others`.
fn combine<E: Element>(kernel: Kernel, bytes: &mut [u8], others: &[u8], with: impl Fn(E, E) -> E) {
    kernel.vectorized(
        #[inline(always)]
        || combine_inline(bytes, others, with),
    );
}

#[inline(always)]
fn combine_inline<E: Element>(bytes: &mut [u8], others: &[u8], with: impl Fn(E, E) -> E) {
    for (element, other) in bytes.chunks_exact_mut(E::BYTES).zip(others.chunks_exact(E::BYTES)) {
        with(E::read(element), E::read(other)).write(element);
    }
}
