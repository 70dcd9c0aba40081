//! What is done to a block's bytes before they are Huffman-coded, as a description.
//!
//! ```text
//! bytes → elements → base → palette → fill → lags → row → finish → planes → sparse planes
//! ```
//!
//! `steps` carries a recipe out, and `search` finds one.

mod classic;
mod fields;
mod name;

use std::ops::Range;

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
    /// The value, or rank, that is dropped.
    pub fill: Option<u64>,
    pub lags: Lags,
    pub row: Option<usize>,
    pub finish: Finish,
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
        fill: None,
        lags: Lags([0; MAX_LAGS]),
        row: None,
        finish: Finish::None,
        channels: 1,
        has_sparse_planes: false,
    };

    /// Whether the block is its own single plane.
    pub fn is_identity(&self) -> bool {
        Self { has_sparse_planes: false, ..*self } == Self::NONE
    }

    /// What the steps after the palette work on.
    pub fn values(&self) -> Elements {
        self.palette.map_or(Elements::plain(self.elements.size), PaletteShape::ranks)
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
            && (self.finish != Finish::Shift || matches!(self.values().size, 2 | 4 | 8));
        is_valid.then_some(Shape { body: head..head + count * size, count })
    }

    /// The length of each plane: the palette's, the bitmap, and those of the `kept` values.
    pub fn plane_lens(&self, shape: &Shape, kept: usize) -> impl Iterator<Item = usize> + use<> {
        use std::iter::repeat_n;
        let palette = self.palette.map(|palette| repeat_n(palette.len, self.elements.size));
        let bitmap = self.fill.map(|_| shape.count.div_ceil(8));
        let values = repeat_n(kept / self.channels, self.values().size * self.channels);
        palette.into_iter().flatten().chain(bitmap).chain(values)
    }
}

/// Where a block's elements lie. The bytes around them are kept as they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub body: Range<usize>,
    pub count: usize,
}
