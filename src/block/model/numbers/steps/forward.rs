//! From a block to its planes.

use super::{Filters, Palette, Source, tile_len};
use crate::block::model::numbers::recipe::{Elements, Recipe, Shape};
use crate::kernel::Kernel;
use crate::memory::Scratch;

/// The planes of `source` in the format's order, and how many elements are kept. `palette`
/// must have been built from `source`, if the recipe has one.
pub(in crate::block) fn to_planes<'a>(
    kernel: Kernel,
    recipe: &Recipe,
    shape: &Shape,
    mut source: Source<'a>,
    palette: &'a Palette,
    scratch: &'a mut Scratch,
) -> (Vec<&'a [u8]>, usize) {
    if recipe.is_identity() {
        return (vec![source.bytes], shape.count);
    }
    let mut room = scratch.room(recipe.plane_lens(shape, shape.count).sum());
    let mut planes = Vec::new();
    if let Some(palette_shape) = recipe.palette {
        let size = recipe.elements.size;
        let values = Source::new(Elements::plain(size), palette.values(), None);
        split(
            kernel,
            &palette_shape.recipe(size),
            values,
            palette_shape.len,
            &mut room,
            &mut planes,
        );
        source = palette.ranks();
    }
    let kept = split(kernel, recipe, source, shape.count, &mut room, &mut planes);
    (planes, kept)
}

/// Filters `count` elements, and adds their planes, which it cuts from `room`.
fn split<'a>(
    kernel: Kernel,
    recipe: &Recipe,
    source: Source,
    count: usize,
    room: &mut &'a mut [u8],
    planes: &mut Vec<&'a [u8]>,
) -> usize {
    let (values, tile_len) = (recipe.values(), tile_len(recipe, count));
    let (width, channels) = (values.width().bytes(), recipe.channels);
    let mut cut = |len| room.split_off_mut(..len).expect("room for every plane");
    let bitmap = cut(if recipe.fill.is_some() { count.div_ceil(8) } else { 0 });
    let mut rooms: Vec<_> = (0..values.size * channels).map(|_| cut(count / channels)).collect();

    let mut filters = Filters::new(kernel, recipe);
    let (mut tile, mut spare) = (Scratch::default(), Scratch::default());
    // The bytes that pad elements go to planes of their own, which are dropped.
    let mut waste = vec![0; tile_len * (width - values.size)];
    let mut records = 0;
    for first in (0..count).step_by(tile_len) {
        let len = tile_len.min(count - first);
        let tile = tile.room(len * width);
        let bits = bitmap.get_mut(first / 8..(first + len).div_ceil(8)).unwrap_or_default();
        let kept = match source.borrow(first, len) {
            // Dense weights are common, and so fast that a copy would show.
            Some(values) if filters.are_only_a_shift() => filters.shift(values, tile),
            _ => {
                source.load(kernel, first, tile, &mut spare);
                filters.apply(tile, bits)
            }
        };

        let more = kept.len() / (width * channels);
        let mut wastes = waste.chunks_mut(tile_len / channels);
        let mut parts = Vec::with_capacity(width * channels);
        for element in rooms.chunks_mut(values.size) {
            parts.extend(wastes.next().map(|waste| &mut waste[..more]));
            parts.extend(element.iter_mut().map(|room| &mut room[records..records + more]));
        }
        kernel.split(kept, &mut parts);
        records += more;
    }
    planes.extend(recipe.fill.map(|_| &*bitmap));
    planes.extend(rooms.into_iter().map(|room| &room[..records]));
    records * channels
}
