//! What is done to a block's bytes before they are Huffman-coded, as a description.
//!
//! ```text
//! bytes → elements → base → palette or decimals → fill → lags → row → prediction → finish
//!       → contexts → planes → sparse planes
//! ```
//!
//! `steps` carries a recipe out, and `search` finds one.

mod classic;
mod extras;
mod fields;
mod name;

use std::ops::Range;

pub(crate) use extras::{Contexts, Decimals, Prediction};
pub(crate) use fields::MAX_RECIPE_BYTES;

use crate::kernel::Width;

pub(super) const SIZES: [usize; 5] = [1, 2, 3, 4, 8];
pub(super) const MAX_RECORD: usize = 64;
pub(super) const MAX_PALETTE: usize = 1 << 16;
pub(super) const MAX_LAGS: usize = 3;

/// How a block's bytes are read as unsigned numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Elements {
    /// One of [`SIZES`].
    pub size: usize,
    pub is_big_endian: bool,
    /// The bytes before the first.
    pub head: usize,
}

impl Elements {
    pub const BYTES: Self = Self::plain(1);

    pub const fn plain(size: usize) -> Self {
        Self { size, is_big_endian: false, head: 0 }
    }

    /// The size that they are worked on in. Three bytes become the top ones of four, so that
    /// sums wrap around where they should.
    pub fn width(self) -> Width {
        Width::of(self.size).unwrap_or(Width::Four)
    }

    /// The zero bits below an element in its [`width`](Self::width).
    pub fn padding(self) -> u32 {
        8 * (self.width().bytes() - self.size) as u32
    }
}

/// The last change to each element before its bytes go to their planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finish {
    None,
    /// Rotates left by a bit, which gathers a float's exponent in its top byte.
    Shift,
    /// Gives a small difference of either sign zeros for its high bytes.
    Zigzag,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PaletteShape {
    pub len: usize,
    /// Whether its values are stored as second differences instead of first.
    pub is_even: bool,
}

impl PaletteShape {
    pub fn ranks(self) -> Elements {
        Elements::plain(if self.len <= 256 { 1 } else { 2 })
    }

    /// How the palette's own values, of `size` bytes, become planes.
    pub fn recipe(self, size: usize) -> Recipe {
        let lags = Lags::new(&[1, 1][..1 + usize::from(self.is_even)]);
        Recipe { elements: Elements::plain(size), lags, finish: Finish::Zigzag, ..Recipe::NONE }
    }
}

/// The distances of up to [`MAX_LAGS`] passes of subtraction, in elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lags([u8; MAX_LAGS]);

impl Lags {
    pub fn new(lags: &[usize]) -> Self {
        Self(std::array::from_fn(|index| lags.get(index).map_or(0, |&lag| lag as u8)))
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().map(usize::from).take_while(|&lag| lag > 0)
    }

    pub fn len(self) -> usize {
        self.iter().count()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Recipe {
    pub elements: Elements,
    /// Whether another file's elements are subtracted.
    pub has_base: bool,
    pub palette: Option<PaletteShape>,
    pub decimals: Option<Decimals>,
    /// The value, rank or integer that is dropped.
    pub fill: Option<u64>,
    pub lags: Lags,
    pub row: Option<usize>,
    pub prediction: Option<Prediction>,
    pub finish: Finish,
    pub contexts: Option<Contexts>,
    /// The elements in a record. Each byte of a record has a plane.
    pub channels: usize,
    pub has_sparse_planes: bool,
}

impl Recipe {
    /// Huffman coding alone.
    pub const NONE: Self = Self {
        elements: Elements::BYTES,
        has_base: false,
        palette: None,
        decimals: None,
        fill: None,
        lags: Lags([0; MAX_LAGS]),
        row: None,
        prediction: None,
        finish: Finish::None,
        contexts: None,
        channels: 1,
        has_sparse_planes: false,
    };

    /// A plane for each byte of little-endian elements, and no other step.
    pub const fn planes(size: usize) -> Self {
        Self { elements: Elements::plain(size), ..Self::NONE }
    }

    /// Whether the block is its own single plane.
    pub fn is_identity(&self) -> bool {
        Self { has_sparse_planes: false, ..*self } == Self::NONE
    }

    /// Whether only a block with flags can hold it.
    pub fn has_extras(&self) -> bool {
        self.decimals.is_some() || self.is_staged()
    }

    /// Whether some of its steps need all the values at once, and not a tile at a time.
    pub fn is_staged(&self) -> bool {
        self.prediction.is_some() || self.contexts.is_some()
    }

    /// Whether nothing is subtracted from its values before a prediction.
    pub fn is_raw(&self) -> bool {
        !self.has_base && self.lags.len() == 0 && self.row.is_none()
    }

    /// The steps that come before those.
    pub fn unfinished(&self) -> Self {
        Self { finish: Finish::None, ..*self }
    }

    /// What the steps after the palette and the decimals work on.
    pub fn values(&self) -> Elements {
        let mapped =
            self.palette.map(PaletteShape::ranks).or(self.decimals.map(Decimals::integers));
        mapped.unwrap_or(Elements::plain(self.elements.size))
    }

    /// The planes of the values, or of each class of them.
    pub fn value_planes(&self) -> usize {
        self.values().size * self.channels
    }

    /// How a block falls into elements, unless the recipe breaks a rule of the format.
    pub fn shape(&self, block_len: usize) -> Option<Shape> {
        let Elements { size, is_big_endian, head } = self.elements;
        let record = size * self.channels;
        let count = block_len.checked_sub(head)? / record * self.channels;
        let longest = self.lags.iter().chain(self.row).chain(self.palette.map(|shape| shape.len));
        let is_valid = head < size
            && record <= MAX_RECORD
            && longest.fold(1, usize::max) <= count
            && (size > 1 || !is_big_endian && self.palette.is_none())
            && (self.fill.is_none() || self.channels == 1)
            && (self.finish != Finish::Shift || matches!(self.values().size, 2 | 4 | 8))
            && (self.decimals.is_none() || size >= 4 && self.palette.is_none() && !self.has_base)
            && (!self.is_staged() || self.values().size <= 4)
            && self.prediction.is_none_or(|prediction| prediction.fits(count, self.channels))
            && self
                .contexts
                .is_none_or(|contexts| contexts.fits(count, self.value_planes(), self.channels));
        is_valid.then_some(Shape { body: head..head + count * size, count })
    }

    /// The length of each plane: those of the palette or the exceptions, the bitmap, the weights'
    /// and the values'.
    pub fn plane_lens(&self, shape: &Shape, sizes: &Sizes) -> Vec<usize> {
        let mapped =
            self.palette.map(|palette| palette.len).or(self.decimals.map(|_| sizes.exceptions));
        let mut lens = mapped.map_or(Vec::new(), |len| vec![len; self.elements.size]);
        lens.extend(self.fill.map(|_| shape.count.div_ceil(8)));
        lens.extend(
            self.prediction.iter().flat_map(|prediction| [prediction.weights(self.channels); 2]),
        );
        lens.extend(
            sizes.records.iter().flat_map(|&len| std::iter::repeat_n(len, self.value_planes())),
        );
        lens
    }
}

/// How much the steps have left of a block's elements.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sizes {
    /// The floats that are no decimals.
    pub exceptions: usize,
    /// For each class, the records that are not the fill. Without contexts there is one.
    pub records: Vec<usize>,
}

/// Where a block's elements lie. The bytes around them are kept as they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub body: Range<usize>,
    pub count: usize,
}
