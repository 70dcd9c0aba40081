//! What a payload says before its tables: the recipe, and the size of each plane.

use super::recipe::{Recipe, Shape};
use super::steps::sparse::{MAX_ROUNDS, Plane, Round};
use crate::bits::{BitReader, BitWriter};
use crate::block::Kind;

const HEAD_BITS: u32 = 3;

#[derive(Debug, PartialEq, Eq)]
pub(in crate::block) struct Outline {
    pub recipe: Recipe,
    pub shape: Shape,
    /// The elements that are not the fill.
    pub kept: usize,
    pub planes: Vec<Plane>,
}

impl Outline {
    pub fn stream_lens(&self) -> impl Iterator<Item = usize> {
        self.planes.iter().flat_map(Plane::stream_lens)
    }

    pub fn write(&self, kind: Kind, writer: &mut BitWriter) {
        if let Kind::Classic(_) = kind {
            return writer.put(self.recipe.elements.head as u32, HEAD_BITS);
        }
        self.recipe.write(writer);
        if self.recipe.fill.is_some() {
            writer.put(self.kept as u32, count_bits(self.shape.count));
        }
        for plane in self.planes.iter().filter(|_| self.recipe.has_sparse_planes) {
            writer.put(plane.rounds.len() as u32, 2);
            for (index, round) in plane.rounds.iter().enumerate() {
                writer.put(round.fill.into(), 8);
                writer.put(round.kept as u32, count_bits(plane.len_at(index)));
            }
        }
    }

    pub fn read(reader: &mut BitReader, kind: Kind, block_len: usize) -> Option<Self> {
        let recipe = match kind {
            Kind::Classic(kind) => {
                let mut recipe = Recipe::from_kind(kind)?;
                recipe.elements.head = reader.take(HEAD_BITS) as usize;
                recipe
            }
            _ => Recipe::read(reader, kind == Kind::Based)?,
        };
        let shape = recipe.shape(block_len)?;
        let kept = match recipe.fill {
            Some(_) => read_count(reader, shape.count)?,
            None => shape.count,
        };
        let mut planes = Vec::new();
        for len in recipe.plane_lens(&shape, kept) {
            let mut plane = Plane { len, rounds: Vec::new() };
            const { assert!(MAX_ROUNDS == 3, "two bits count them") };
            for index in 0..if recipe.has_sparse_planes { reader.take(2) as usize } else { 0 } {
                let fill = reader.take(8) as u8;
                plane.rounds.push(Round { fill, kept: read_count(reader, plane.len_at(index))? });
            }
            planes.push(plane);
        }
        Some(Self { recipe, shape, kept, planes })
    }
}

/// The bits for a number from zero to `most`.
fn count_bits(most: usize) -> u32 {
    usize::BITS - most.leading_zeros()
}

fn read_count(reader: &mut BitReader, most: usize) -> Option<usize> {
    Some(reader.take(count_bits(most)) as usize).filter(|&count| count <= most)
}
