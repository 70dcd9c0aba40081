//! The first stage: the ways in which the block might be read as elements, each with the best of
//! its simplest recipes. Those are the *seeds*.

use super::clues::census::Census;
use super::clues::period::Profile;
use super::clues::placement::{self, Pairs};
use super::guess::{Guess, Map};
use super::pricer::{Pricer, Trial};
use crate::block::model::numbers::recipe::{Elements, SIZES};

/// What a lag does to the block's bytes. Bytes lose the carries between them, so they understate
/// what it does to the elements.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Texture {
    Rough,
    /// It loses a sixteenth at most, or most bytes are one value and hide what it does.
    Unclear,
    Smooth,
    /// It gains an eighth, so nothing is tried without it.
    VerySmooth,
}

/// What the block looks like as bytes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Look {
    /// The bytes in a record.
    pub period: usize,
    /// How many planes are best for bytes with no lag.
    planes: usize,
    pub texture: Texture,
    is_sparse: bool,
}

impl Look {
    pub fn of(pricer: &mut Pricer, mut period: usize) -> Self {
        let bytes = |stride, order| Guess { stride, order, ..Guess::new(Elements::BYTES) };
        // Eight planes are priced together with four, two and one.
        let mut plain = pricer.price(bytes(8, 0));
        if 8 % period != 0 && !pricer.effort.seeks_structure {
            // These have the fastest kernels.
            let lagged = [1, 2, 4, 8].map(|stride| pricer.price(bytes(stride, 1)));
            period = lagged.into_iter().reduce(Trial::min).map_or(period, |best| best.guess.stride);
        } else if 8 % period != 0 {
            plain = pricer.improve(plain, [bytes(period, 0)]);
        }
        let (lagged, is_sparse) =
            (pricer.price(bytes(period, 1)).score, is_mostly_one_byte(pricer));
        let texture = match 16 * lagged / plain.score.max(1) {
            ..14 => Texture::VerySmooth,
            14..=15 => Texture::Smooth,
            17.. if !is_sparse => Texture::Rough,
            _ => Texture::Unclear,
        };
        Self { period, planes: plain.recipe.channels, texture, is_sparse }
    }

    /// Whether neither planes nor a lag help. That holds for four in five blocks of programs and
    /// databases, and going on gains under 0.01% on the arrays of the benchmarks.
    pub fn is_shapeless(self) -> bool {
        self.planes == 1 && self.texture == Texture::Rough
    }

    /// The sizes that its elements may have.
    pub fn sizes(self, profile: &Profile) -> impl Iterator<Item = usize> {
        let Self { period, planes, texture, is_sparse } = self;
        let is_field = move |size: usize| {
            period.is_multiple_of(size) && (texture >= Texture::Smooth || 8 % planes != 0)
        };
        let is_record =
            move |size: usize| size == period && (texture > Texture::Rough || planes > 1);
        // Chance can make floats of four bytes look like those of eight.
        let fills_planes =
            move |size: usize| size > 1 && size == planes || (size, planes) == (4, 8);
        // The halves of an element may be alike, or mostly zeros.
        let spans_records = move |size: usize| {
            size != 3 && is_sparse
                || size > period
                    && size.is_multiple_of(period)
                    && size != 3
                    && profile.favours(size, period)
        };
        SIZES.into_iter().filter(move |&size| {
            is_field(size) || is_record(size) || fills_planes(size) || spans_records(size)
        })
    }

    /// The elements of `size` in a record.
    pub fn stride(self, size: usize) -> usize {
        if self.period.is_multiple_of(size) { self.period / size } else { 1 }
    }

    /// Where those elements may begin, and their byte order.
    pub fn placements(self, pricer: &Pricer, size: usize) -> Vec<Elements> {
        let pairs = Pairs::new(pricer.block, &pricer.spots, pricer.block, self.stride(size) * size);
        placement::find(
            pricer.kernel,
            &pairs,
            size,
            self.texture >= Texture::Smooth && !self.is_sparse,
        )
    }
}

/// Whether seven bytes in ten are one value, as they are where a fill is zero.
fn is_mostly_one_byte(pricer: &Pricer) -> bool {
    let mut counts = [0u16; 256];
    let bytes = pricer
        .spots
        .starts
        .iter()
        .flat_map(|&start| pricer.block[start..].iter().step_by(9).take(8));
    let total = bytes.map(|&byte| counts[usize::from(byte)] += 1).count();
    pricer.effort.seeks_structure && counts.iter().any(|&count| 10 * usize::from(count) > 7 * total)
}

/// A reading's best trial so far, and what is known of its values.
pub(super) struct Seed {
    pub best: Trial,
    /// Only if the effort looks for fills and palettes, and there is no base.
    pub census: Option<Census>,
}

impl Seed {
    /// Tries the reading of `plain` with a lag and without, and the better with its fill.
    pub fn new(pricer: &mut Pricer, plain: Guess, texture: Texture) -> Self {
        let shifts = plain.map == Map::None && matches!(plain.elements.size, 2 | 4 | 8);
        let guesses = [
            (Guess { order: 1, ..plain }, Texture::Rough),
            (Guess { shifts, ..plain }, Texture::VerySmooth),
        ];
        let trials = guesses
            .into_iter()
            .filter(|&(_, hopeless)| texture != hopeless)
            .map(|(guess, _)| pricer.price(guess));
        let best = trials.reduce(Trial::min).expect("one of the two");
        let source = pricer.source(plain);
        let is_counted =
            pricer.effort.seeks_structure && plain.map != Map::Base && source.len() > 0;
        let mut seed = Self {
            best,
            census: is_counted.then(|| Census::of(source, (source.len() / 128).clamp(32, 512))),
        };
        if plain.stride == 1 {
            seed.best = pricer.improve(best, seed.with_other_fill(pricer));
        }
        seed
    }

    /// The value that is common enough to try dropping.
    pub fn fill(&self, pricer: &Pricer) -> Option<u64> {
        let guess = self.best.guess;
        let Some(census) = &self.census else { return pricer.effort.seeks_structure.then_some(0) };
        // A rare fill costs little, unless it spoils the differences on both its sides.
        let is_wanted = guess.order > 0 || guess.fill.is_some() || pricer.effort.is_thorough;
        let fill = census.fill.filter(|fill| fill.is_frequent || is_wanted)?;
        // Of two bytes, a sparse plane drops one as well, and leaves the lags their say.
        (census.distinct > 2 || guess.elements.size > 1).then_some(fill.value)
    }

    /// Its guess with the fill if that has none, and the other way round.
    pub fn with_other_fill(&self, pricer: &Pricer) -> Option<Guess> {
        let guess = self.best.guess;
        self.fill(pricer).map(|fill| Guess { fill: guess.fill.xor(Some(fill)), ..guess })
    }
}

/// The reading in which a block differs least from its base.
pub(super) fn against_base(pricer: &mut Pricer, base: &[u8]) -> Seed {
    let pairs = Pairs::new(pricer.block, &pricer.spots, base, 0);
    let kernel = pricer.kernel;
    let placements =
        SIZES.into_iter().flat_map(|size| placement::find(kernel, &pairs, size, false));
    let trials =
        placements.map(|elements| pricer.price(Guess { map: Map::Base, ..Guess::new(elements) }));
    let best = trials.reduce(Trial::min).expect("five sizes");
    Seed::new(pricer, best.guess, Texture::Unclear)
}
