//! The pieces of a table's sheets, each of which goes through one of the other two models.

use crate::bits::{BitReader, BitWriter};
use crate::block::Damage;
use crate::block::cost::{self, Cost};
use crate::block::level::ModelEffort;
use crate::block::model::numbers::{self, Recipe};
use crate::block::model::{Model, TAG_BITS, read_count, repeats, write_count};
use crate::kernel::Kernel;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Part {
    pub len: usize,
    pub model: Model,
}

impl Part {
    pub fn write(&self, block_len: usize, writer: &mut BitWriter) {
        write_count(writer, self.len, block_len);
        self.model.write(self.len, writer);
    }

    pub fn read(reader: &mut BitReader, block_len: usize) -> Option<Self> {
        let len = read_count(reader, block_len).filter(|&len| len > 0)?;
        let tag = reader.take(TAG_BITS);
        let model = Model::read_flat(reader, tag, false, len)?;
        let is_allowed = match &model {
            Model::Numbers(outline) => suits_a_part(&outline.recipe, len),
            _ => true,
        };
        is_allowed.then_some(Self { len, model })
    }

    /// Fills `bytes` from the first of `streams`, and moves past those. They lie end to end, with
    /// the overhang that repeats need.
    pub fn join(
        &self,
        kernel: Kernel,
        joiner: &mut numbers::Joiner,
        streams: &mut &[u8],
        bytes: &mut [u8],
    ) -> Result<(), Damage> {
        let all = *streams;
        let cut = |len| streams.split_off(..len).expect("the streams of every part");
        let own: Vec<_> = self.model.stream_lens().into_iter().map(cut).collect();
        match &self.model {
            Model::Numbers(outline) => joiner.join(kernel, outline, &own, None, bytes, &mut |_| {}),
            &Model::Repeats(counts) => repeats::join(kernel, counts, all, bytes, 0, &mut |_| {}),
            Model::Table(_) => Err(Damage::Layout),
        }
    }
}

/// A part has no head and no tail, and few planes.
fn suits_a_part(recipe: &Recipe, len: usize) -> bool {
    recipe.channels == 1
        && recipe.contexts.is_none()
        && recipe.shape(len).is_some_and(|shape| shape.body == (0..len))
}

/// Turns parts into streams, which it gathers end to end.
pub(super) struct PartSplitter<'a> {
    pub kernel: Kernel,
    pub effort: &'a ModelEffort,
    pub numbers: &'a mut numbers::Splitter,
    pub repeats: &'a mut repeats::Splitter,
    pub streams: &'a mut Vec<u8>,
}

impl PartSplitter<'_> {
    /// `size` is that of the integers in `bytes`, unless those are text.
    pub fn split(&mut self, bytes: &[u8], size: Option<usize>) -> Part {
        let (kernel, effort, start) = (self.kernel, self.effort, self.streams.len());
        let is_thorough = effort.table.as_ref().is_some_and(|table| table.is_thorough);
        let mut recipes = vec![Recipe::planes(size.unwrap_or(1))];
        if size.is_some() && is_thorough {
            let found = self.numbers.find(kernel, &effort.numbers, bytes).into_iter();
            let found = found.map(|candidate| candidate.recipe);
            recipes.extend(found.filter(|recipe| suits_a_part(recipe, bytes.len())));
            recipes.dedup();
        }
        // Otherwise the planes are the only entry, and need no price.
        let has_choice = size.is_none() || is_thorough;

        let mut best: Option<(Cost, Model)> = None;
        let mut enter = |model: Model, streams: &[&[u8]]| {
            let priced = streams.iter().filter(|_| has_choice);
            let cost = priced.map(|stream| cost::of_stream(kernel, stream)).sum();
            if best.as_ref().is_none_or(|&(least, _)| cost < least) {
                self.streams.truncate(start);
                streams.iter().for_each(|stream| self.streams.extend_from_slice(stream));
                best = Some((cost, model));
            }
        };
        for recipe in recipes {
            let (outline, streams) =
                self.numbers.split(kernel, &effort.numbers, recipe, bytes, None);
            enter(Model::Numbers(outline), &streams);
        }
        if has_choice {
            let (counts, streams) = self.repeats.split(kernel, effort.parser, bytes, 0);
            enter(Model::Repeats(counts), &streams);
        }
        Part { len: bytes.len(), model: best.expect("a recipe").1 }
    }
}
