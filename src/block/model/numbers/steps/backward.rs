//! From planes back to a block.

use super::filters::unfinish;
use super::planes::PlaneReader;
use super::predict::{self, Cut};
use super::{Filters, WEIGHTS, contexts, decimals, elements, fill, palette, tile_len};
use crate::block::Damage;
use crate::block::model::numbers::recipe::{Elements, Recipe};
use crate::kernel::Kernel;
use crate::memory::Scratch;

/// Memory for the steps that need all the values at once.
#[derive(Default)]
pub(in crate::block) struct Backward {
    staged: Scratch,
    dealt: Scratch,
}

impl Backward {
    /// Rebuilds `body` from planes of the lengths that the recipe asks for, and shows each
    /// finished tile to `inspect`. `base` has the base's bytes for the same places.
    pub fn run(
        &mut self,
        kernel: Kernel,
        recipe: &Recipe,
        mut planes: &[&[u8]],
        base: Option<&[u8]>,
        body: &mut [u8],
        inspect: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Damage> {
        let (elements, values) = (recipe.elements, recipe.values());
        let (size, width, count) = (elements.size, elements.width(), body.len() / elements.size);
        let mut take = |count: usize| planes.split_off(..count).expect("the recipe's planes");
        let (mut colours, mut exceptions) = (Vec::new(), Vec::new());
        if let Some(shape) = recipe.palette {
            let bytes = self.run_whole(kernel, &shape.recipe(size), take(size))?;
            colours.resize(shape.len * width.bytes(), 0);
            elements::load(kernel, Elements::plain(size), &bytes, &mut colours);
        }
        if recipe.decimals.is_some() {
            exceptions = self.run_whole(kernel, &Recipe::planes(size), take(size))?;
        }
        let bitmap = recipe.fill.map_or(&[][..], |_| take(1)[0]);
        let weights =
            recipe.prediction.map(|_| self.run_whole(kernel, &WEIGHTS, take(2))).transpose()?;
        let kept = planes.iter().map(|plane| plane.len()).sum::<usize>() / values.size;
        if recipe.fill.is_some() {
            fill::check(kernel, bitmap, count, kept)?;
        }

        let (mut reader, mut staged) = (PlaneReader::new(kernel, values, planes), None);
        if recipe.is_staged() {
            staged =
                Some(self.unstage(kernel, recipe, planes, kept, &weights.unwrap_or_default())?);
        }
        let mut filters = Filters::new(kernel, &staged.map_or(*recipe, |_| recipe.unfinished()));
        let mut merge = |room: &mut [u8]| match &mut staged {
            Some(rest) => {
                room.copy_from_slice(rest.split_off(..room.len()).expect("they were counted"))
            }
            None => reader.read(room),
        };
        let (tile_len, mut exceptions) = (tile_len(recipe, count), &exceptions[..]);
        let (mut padded, mut mapped, mut spare) = (Vec::new(), Vec::new(), Scratch::default());
        for (first, tile) in (0..).step_by(tile_len).zip(body.chunks_mut(tile_len * size)) {
            let len = tile.len() / size;
            let bits = bitmap.get(first / 8..(first + len).div_ceil(8)).unwrap_or_default();
            padded.resize(if elements.padding() > 0 { len * width.bytes() } else { 0 }, 0);
            let work = if padded.is_empty() { &mut *tile } else { &mut padded };
            if recipe.palette.is_some() || recipe.decimals.is_some() {
                mapped.resize(len * values.size, 0);
                filters.undo(&mut merge, bits, &mut mapped);
                match recipe.decimals {
                    Some(decimals) => {
                        decimals::restore(kernel, decimals, &mapped, &mut exceptions, size, work)?
                    }
                    None => palette::look_up(&mapped, values.width(), &colours, width, work)?,
                }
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
        if exceptions.is_empty() { Ok(()) } else { Err(Damage::Streams) }
    }

    /// The elements of a list that goes with a recipe.
    fn run_whole(
        &mut self,
        kernel: Kernel,
        recipe: &Recipe,
        planes: &[&[u8]],
    ) -> Result<Vec<u8>, Damage> {
        let mut bytes = vec![0; planes.len() * planes[0].len()];
        self.run(kernel, recipe, planes, None, &mut bytes, &mut |_| {}).map(|()| bytes)
    }

    /// Undoes the contexts, the finish and the prediction on `count` values.
    fn unstage(
        &mut self,
        kernel: Kernel,
        recipe: &Recipe,
        planes: &[&[u8]],
        count: usize,
        weights: &[u8],
    ) -> Result<&[u8], Damage> {
        let (values, channels) = (recipe.values(), recipe.channels);
        let staged = self.staged.room(count * values.width().bytes());
        if let Some(contexts) = recipe.contexts {
            let mut room = self.dealt.room(staged.len());
            let merge = |planes: &[&[u8]]| {
                let class = room
                    .split_off_mut(..planes[0].len() * channels * values.width().bytes())
                    .expect("their sum");
                PlaneReader::new(kernel, values, planes).read(class);
                &*class
            };
            let mut classes: Vec<_> = planes.chunks(recipe.value_planes()).map(merge).collect();
            contexts::gather(contexts, channels, values, &mut classes, staged)?;
        } else {
            PlaneReader::new(kernel, values, planes).read(staged);
        }
        unfinish(kernel, values, recipe.finish, staged);
        if let Some(prediction) = recipe.prediction {
            let weights: Vec<_> =
                weights.as_chunks().0.iter().map(|&bytes| i16::from_le_bytes(bytes)).collect();
            predict::add(kernel, Cut::new(prediction, channels, count), &weights, values, staged);
        }
        Ok(staged)
    }
}
