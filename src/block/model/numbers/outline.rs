//! What a payload says before its tables: the recipe, and the size of each plane.

use super::recipe::{Recipe, Shape, Sizes};
use super::steps::sparse::{MAX_ROUNDS, Plane, Round};
use crate::bits::{BitReader, BitWriter};
use crate::block::model::{read_count, write_count};

const HEAD_BITS: u32 = 3;

#[derive(Debug, PartialEq, Eq)]
pub(in crate::block) struct Outline {
    pub recipe: Recipe,
    pub shape: Shape,
    pub sizes: Sizes,
    pub planes: Vec<Plane>,
}

impl Outline {
    pub fn stream_lens(&self) -> impl Iterator<Item = usize> {
        self.planes.iter().flat_map(Plane::stream_lens)
    }

    /// All that a classic kind does not say itself.
    pub fn write_classic(&self, writer: &mut BitWriter) {
        writer.put(self.recipe.elements.head as u32, HEAD_BITS);
    }

    pub fn write(&self, is_flagged: bool, writer: &mut BitWriter) {
        let Self { recipe, shape, sizes, .. } = self;
        recipe.write(is_flagged, writer);
        if recipe.decimals.is_some() {
            write_count(writer, sizes.exceptions, shape.count);
        }
        let mut records: usize = sizes.records.iter().sum();
        if recipe.fill.is_some() {
            write_count(writer, records, shape.count);
        }
        // The last class has the rest.
        for &class in &sizes.records[..sizes.records.len() - 1] {
            write_count(writer, class, records);
            records -= class;
        }
        for plane in self.planes.iter().filter(|_| self.recipe.has_sparse_planes) {
            writer.put(plane.rounds.len() as u32, 2);
            for (index, round) in plane.rounds.iter().enumerate() {
                writer.put(round.fill.into(), 8);
                write_count(writer, round.kept, plane.len_at(index));
            }
        }
    }

    pub fn read_classic(reader: &mut BitReader, kind: u8, block_len: usize) -> Option<Self> {
        let mut recipe = Recipe::from_kind(kind)?;
        recipe.elements.head = reader.take(HEAD_BITS) as usize;
        Self::read_sizes(reader, recipe, block_len)
    }

    pub fn read(
        reader: &mut BitReader,
        is_flagged: bool,
        has_base: bool,
        block_len: usize,
    ) -> Option<Self> {
        let recipe = Recipe::read(reader, is_flagged, has_base)?;
        Self::read_sizes(reader, recipe, block_len)
    }

    fn read_sizes(reader: &mut BitReader, recipe: Recipe, block_len: usize) -> Option<Self> {
        let shape = recipe.shape(block_len)?;
        let mut sizes = Sizes::default();
        if recipe.decimals.is_some() {
            sizes.exceptions = read_count(reader, shape.count)?;
        }
        let mut records = match recipe.fill {
            Some(_) => read_count(reader, shape.count)?,
            None => shape.count / recipe.channels,
        };
        for _ in 1..recipe.contexts.map_or(1, |contexts| contexts.classes) {
            sizes.records.push(read_count(reader, records)?);
            records -= sizes.records.last()?;
        }
        sizes.records.push(records);
        let mut planes = Vec::new();
        for len in recipe.plane_lens(&shape, &sizes) {
            let mut plane = Plane { len, rounds: Vec::new() };
            const { assert!(MAX_ROUNDS == 3, "two bits count them") };
            for index in 0..if recipe.has_sparse_planes { reader.take(2) as usize } else { 0 } {
                let fill = reader.take(8) as u8;
                plane.rounds.push(Round { fill, kept: read_count(reader, plane.len_at(index))? });
            }
            planes.push(plane);
        }
        Some(Self { recipe, shape, sizes, planes })
    }
}
