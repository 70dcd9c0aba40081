//! From planes back to a block.

use super::{Filters, elements, fill, palette, tile_len};
use crate::block::Damage;
use crate::block::model::numbers::recipe::Recipe;
use crate::kernel::Kernel;
use crate::memory::Scratch;

/// Rebuilds `body` from planes of the lengths that the recipe asks for, and shows each
/// finished tile to `inspect`. `base` has the base's bytes for the same places.
pub(in crate::block) fn from_planes(
    kernel: Kernel,
    recipe: &Recipe,
    mut planes: &[&[u8]],
    base: Option<&[u8]>,
    body: &mut [u8],
    inspect: &mut dyn FnMut(&[u8]),
) -> Result<(), Damage> {
    let (elements, values) = (recipe.elements, recipe.values());
    let (size, width, count) = (elements.size, elements.width(), body.len() / elements.size);
    let mut colours = Vec::new();
    if let Some(shape) = recipe.palette {
        let (own, mut bytes) = (shape.recipe(size), vec![0; shape.len * size]);
        from_planes(kernel, &own, &planes[..size], None, &mut bytes, &mut |_| {})?;
        colours.resize(shape.len * width.bytes(), 0);
        elements::load(kernel, own.elements, &bytes, &mut colours);
        planes = &planes[size..];
    }
    let mut bitmap: &[u8] = &[];
    if recipe.fill.is_some() {
        (bitmap, planes) = (planes[0], &planes[1..]);
        fill::check(kernel, bitmap, count, planes[0].len())?;
    }

    let tile_len = tile_len(recipe, count);
    let zeros = vec![0; if values.padding() > 0 { tile_len } else { 0 }];
    let (mut filters, mut parts, mut records) = (Filters::new(kernel, recipe), Vec::new(), 0);
    let mut merge = |room: &mut [u8]| {
        let more = room.len() / (values.width().bytes() * recipe.channels);
        parts.clear();
        for element in planes.chunks(values.size) {
            parts.extend((values.padding() > 0).then(|| &zeros[..more]));
            parts.extend(element.iter().map(|plane| &plane[records..records + more]));
        }
        kernel.merge(&parts, room);
        records += more;
    };
    let (mut padded, mut ranks, mut spare) = (Vec::new(), Vec::new(), Scratch::default());
    for (first, tile) in (0..).step_by(tile_len).zip(body.chunks_mut(tile_len * size)) {
        let len = tile.len() / size;
        let bits = bitmap.get(first / 8..(first + len).div_ceil(8)).unwrap_or_default();
        padded.resize(if elements.padding() > 0 { len * width.bytes() } else { 0 }, 0);
        let work = if padded.is_empty() { &mut *tile } else { &mut padded };
        if recipe.palette.is_some() {
            ranks.resize(len * values.size, 0);
            filters.undo(&mut merge, bits, &mut ranks);
            palette::look_up(&ranks, values.width(), &colours, width, work)?;
        } else {
            filters.undo(&mut merge, bits, work);
        }
        if let Some(base) = base {
            elements::add_base(
                kernel,
                elements,
                work,
                &base[first * size..][..len * size],
                &mut spare,
            );
        }
        if padded.is_empty() {
            elements::swap_in_place(kernel, elements, tile);
        } else {
            elements::store_narrowed(kernel, elements, &padded, tile);
        }
        inspect(tile);
    }
    Ok(())
}
