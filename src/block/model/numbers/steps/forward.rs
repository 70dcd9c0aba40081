//! From a block to its planes.

use super::filters::finish;
use super::planes::PlaneWriter;
use super::predict::{self, Cut};
use super::{Filters, Maps, Source, WEIGHTS, contexts, fit, tile_len};
use crate::block::level::FitEffort;
use crate::block::model::numbers::recipe::{Elements, Recipe, Shape, Sizes};
use crate::kernel::{Element, Kernel, with_element};
use crate::memory::{Buffer, Scratch};

/// Memory for the planes, and for the values on their way there.
#[derive(Default)]
pub(in crate::block) struct Forward {
    planes: Scratch,
    staged: Buffer,
    dealt: Scratch,
}

/// What is added to a block's planes so far.
struct Planes<'a> {
    kernel: Kernel,
    room: &'a mut [u8],
    done: Vec<&'a [u8]>,
}

impl Forward {
    /// The planes of `source` in the format's order. If the recipe has a palette or decimals, `maps`
    /// must have them for `source`. Its weights and its contexts are fitted to the values.
    pub fn run<'a>(
        &'a mut self,
        kernel: Kernel,
        recipe: &mut Recipe,
        shape: &Shape,
        source: Source<'a>,
        maps: &Maps,
        effort: FitEffort,
    ) -> (Vec<&'a [u8]>, Sizes) {
        let mut sizes = Sizes { exceptions: 0, records: vec![shape.count / recipe.channels] };
        if recipe.is_identity() {
            return (vec![source.bytes], sizes);
        }
        let (size, values, channels) = (recipe.elements.size, recipe.values(), recipe.channels);
        let exceptions = recipe
            .decimals
            .map(|decimals| maps.integers.exceptions_before(shape.count, decimals, size));
        sizes.exceptions = exceptions.map_or(0, |exceptions| exceptions.len());
        let room = self.planes.room(recipe.plane_lens(shape, &sizes).iter().sum());
        let mut planes = Planes { kernel, room, done: Vec::new() };
        if let Some(palette) = recipe.palette {
            planes.add_all(
                &palette.recipe(size),
                Source::new(Elements::plain(size), maps.palette.values(), None),
            );
        }
        if let Some(exceptions) = exceptions {
            planes.add_all(&Recipe::planes(size), exceptions);
        }
        let source = maps.source(recipe).unwrap_or(source);
        if !recipe.is_staged() {
            sizes.records[0] = planes.add(recipe, source, shape.count);
            return (planes.done, sizes);
        }

        self.staged.clear();
        planes.filter(&recipe.unfinished(), source, shape.count, |kept| self.staged.extend(kept));
        let mut staged = self.staged.bytes_mut();
        let record = values.width().bytes() * channels;
        if let Some(prediction) = recipe.prediction {
            let cut = Cut::new(prediction, channels, staged.len() / values.width().bytes());
            let weights =
                with_element!(values.width(), fit_to(kernel, cut, effort, staged, recipe));
            predict::subtract(kernel, cut, &weights, values, staged);
            let bytes: Vec<_> = weights.iter().flat_map(|weight| weight.to_le_bytes()).collect();
            planes.add_all(&WEIGHTS, Source::new(WEIGHTS.elements, &bytes, None));
        }
        finish(kernel, values, recipe.finish, staged);
        sizes.records[0] = staged.len() / record;
        if let Some(contexts) = &mut recipe.contexts {
            let dealt = self.dealt.room(staged.len());
            sizes.records = contexts::deal(contexts, channels, values, staged, dealt);
            staged = dealt;
        }
        for &records in &sizes.records {
            let mut writer = PlaneWriter::new(kernel, values, channels, records, &mut planes.room);
            writer.add(staged.split_off_mut(..records * record).expect("every class"));
            planes.done.extend(writer.finish());
        }
        (planes.done, sizes)
    }
}

fn fit_to<E: Element>(
    kernel: Kernel,
    cut: Cut,
    effort: FitEffort,
    bytes: &[u8],
    recipe: &Recipe,
) -> Vec<i16> {
    let padding = recipe.values().padding();
    let size = E::BYTES - padding as usize / 8;
    let number = |place: usize| {
        let value = E::read(&bytes[place * E::BYTES..][..E::BYTES]).into() >> padding;
        cut.prediction.number(value as u32, size)
    };
    fit::weights(kernel, cut, recipe.is_raw(), effort, number)
}

impl Planes<'_> {
    fn add_all(&mut self, recipe: &Recipe, source: Source) {
        self.add(recipe, source, source.len());
    }

    /// Adds the planes of `count` elements, and returns how many records are kept.
    fn add(&mut self, recipe: &Recipe, source: Source, count: usize) -> usize {
        let mut writer = PlaneWriter::new(
            self.kernel,
            recipe.values(),
            recipe.channels,
            count / recipe.channels,
            &mut self.room,
        );
        self.filter(recipe, source, count, |kept| writer.add(kept));
        self.done.extend(writer.finish());
        self.done.last().map_or(0, |plane| plane.len())
    }

    /// Hands what the filters leave of each tile to `take`, and adds the bitmap if there is one.
    fn filter(
        &mut self,
        recipe: &Recipe,
        source: Source,
        count: usize,
        mut take: impl FnMut(&[u8]),
    ) {
        let (width, tile_len) = (recipe.values().width().bytes(), tile_len(recipe, count));
        let bitmap = self
            .room
            .split_off_mut(..recipe.fill.map_or(0, |_| count.div_ceil(8)))
            .expect("room for the bitmap");
        let (mut filters, mut tile, mut spare) =
            (Filters::new(self.kernel, recipe), Scratch::default(), Scratch::default());
        for first in (0..count).step_by(tile_len) {
            let len = tile_len.min(count - first);
            let tile = tile.room(len * width);
            let bits = bitmap.get_mut(first / 8..(first + len).div_ceil(8)).unwrap_or_default();
            take(match source.borrow(first, len) {
                // Dense weights are common, and so fast that a copy would show.
                Some(values) if filters.are_only_a_shift() => filters.shift(values, tile),
                _ => {
                    source.load(self.kernel, first, tile, &mut spare);
                    filters.apply(tile, bits)
                }
            });
        }
        self.done.extend(recipe.fill.map(|_| &*bitmap));
    }
}
