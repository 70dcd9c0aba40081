//! The model for arrays of numbers: `search` finds a `recipe`, and `steps` carries it out.

mod outline;
mod recipe;
mod search;
mod steps;

pub(in crate::block) use outline::Outline;
pub(in crate::block) use recipe::MAX_RECIPE_BYTES;
pub(crate) use recipe::Recipe;
use recipe::Sizes;
use steps::sparse::Plane;
use steps::{Backward, Forward, Maps, Source};

use crate::block::Damage;
use crate::block::cost::Cost;
use crate::block::level::NumbersEffort;
use crate::kernel::Kernel;
use crate::memory::Scratch;

/// A recipe, and about what a block would cost with it.
#[derive(Clone, Copy)]
pub(in crate::block) struct Candidate {
    pub recipe: Recipe,
    pub cost: Cost,
    /// It is not worth coding once another payload is below this.
    pub bid: Cost,
}

impl Candidate {
    fn new(recipe: Recipe, cost: Cost) -> Self {
        // An estimate from samples is seldom more than an eighth too high.
        Self { recipe, cost, bid: cost - cost / 8 }
    }
}

/// The block as its own one stream.
pub(in crate::block) fn plain(block: &[u8]) -> (Outline, [&[u8]; 1]) {
    let (len, recipe) = (block.len(), Recipe::NONE);
    let (shape, planes) =
        (recipe.shape(len).expect("a byte"), vec![Plane { len, rounds: Vec::new() }]);
    (Outline { recipe, shape, sizes: Sizes { exceptions: 0, records: vec![len] }, planes }, [block])
}

/// Turns blocks into streams, in memory that it keeps.
#[derive(Default)]
pub(in crate::block) struct Splitter {
    maps: Maps,
    forward: Forward,
    streams: Scratch,
}

impl Splitter {
    /// One or more recipes that are worth coding in full, likeliest first.
    pub fn find(&mut self, kernel: Kernel, effort: &NumbersEffort, block: &[u8]) -> Vec<Candidate> {
        search::find(kernel, effort, block, &mut self.maps)
    }

    /// Likewise, any that subtract `base`.
    pub fn find_against(
        &mut self,
        kernel: Kernel,
        effort: &NumbersEffort,
        block: &[u8],
        base: &[u8],
    ) -> Vec<Candidate> {
        search::find_against(kernel, effort, block, base, &mut self.maps)
    }

    /// Carries out a recipe from the last [`find`](Self::find), which has built any palette or decimals.
    pub fn split<'a>(
        &'a mut self,
        kernel: Kernel,
        effort: &NumbersEffort,
        mut recipe: Recipe,
        block: &'a [u8],
        base: Option<&'a [u8]>,
    ) -> (Outline, Vec<&'a [u8]>) {
        let shape = recipe.shape(block.len()).expect("a recipe that fits the block");
        let source = Source::new(recipe.elements, block, base.filter(|_| recipe.has_base));
        let (planes, sizes) =
            self.forward.run(kernel, &mut recipe, &shape, source, &self.maps, effort.fit);

        let fill_of = |plane: &[u8]| search::sparse_fill(kernel, plane, effort.sparse_gain);
        let mut room = self.streams.room(planes.iter().map(|plane| Plane::room(plane.len())).sum());
        let mut streams = Vec::with_capacity(planes.len());
        let thin = |plane| Plane::thin(kernel, plane, fill_of, &mut room, &mut streams);
        let planes: Vec<_> = planes.into_iter().map(thin).collect();
        let has_sparse_planes = planes.iter().any(|plane| !plane.rounds.is_empty());
        (Outline { recipe: Recipe { has_sparse_planes, ..recipe }, shape, sizes, planes }, streams)
    }
}

/// Turns streams back into elements, in memory that it keeps.
#[derive(Default)]
pub(in crate::block) struct Joiner {
    backward: Backward,
    planes: Scratch,
}

impl Joiner {
    /// Fills `body`, which is the block less its head and tail, and shows it to `inspect` in
    /// parts. `base` has the base's bytes for the same places.
    pub fn join(
        &mut self,
        kernel: Kernel,
        Outline { recipe, planes, .. }: &Outline,
        mut streams: &[&[u8]],
        base: Option<&[u8]>,
        body: &mut [u8],
        inspect: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Damage> {
        if recipe.is_identity() && !planes[0].rounds.is_empty() {
            return planes[0].restore(kernel, streams, body).map(|()| inspect(body));
        }
        let sparse = planes.iter().filter(|plane| !plane.rounds.is_empty());
        let mut room = self.planes.room(sparse.map(|plane| plane.len).sum());
        let restore = |plane: &Plane| {
            let own = streams.split_off(..=plane.rounds.len()).expect("the streams of every plane");
            if let [whole] = own {
                return Ok(*whole);
            }
            let out = room.split_off_mut(..plane.len).expect("room for every plane");
            plane.restore(kernel, own, out).map(|()| &*out)
        };
        let planes = planes.iter().map(restore).collect::<Result<Vec<_>, _>>()?;
        self.backward.run(kernel, recipe, &planes, base, body, inspect)
    }
}
