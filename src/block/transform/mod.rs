//! Reversible rearrangements that make arrays of numbers easier to code.

mod choose;
mod filter;
mod planes;

use std::fmt;
use std::ops::Range;

pub(super) use choose::{Choice, candidates, choose};
pub(super) use planes::{from_planes, to_planes};

use crate::kernel::Width;

const MAX_ORDER: usize = 3;

/// What is done to each element before the bytes go to their planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Filter {
    None,
    /// Rotates left by a bit, which gathers a float's exponent in its top byte.
    Shift,
    /// Subtracts the element one group earlier, this many times over.
    Delta(usize),
}

/// Cuts a block into groups of `width` bytes, filters the elements in them, and
/// sends each byte of a group to a plane of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transform {
    width: Width,
    filter: Filter,
    element: Width,
    is_big_endian: bool,
}

impl Transform {
    pub const NONE: Self = Self::planes(Width::One);

    const fn planes(width: Width) -> Self {
        Self { width, filter: Filter::None, element: Width::One, is_big_endian: false }
    }

    /// The kind byte of a block with this transform.
    pub fn to_byte(self) -> u8 {
        let filter = match self.filter {
            Filter::None => 0,
            Filter::Shift => 1,
            Filter::Delta(order) => 1 + order as u8,
        };
        filter << 5
            | u8::from(self.is_big_endian) << 4
            | self.element.log2() << 2
            | self.width.log2()
    }

    pub fn from_byte(byte: u8) -> Option<Self> {
        let [width, element] = [byte & 3, byte >> 2 & 3].map(|log| Width::ALL[usize::from(log)]);
        let is_big_endian = byte >> 4 & 1 == 1;
        let filter = match byte >> 5 {
            0 if element == Width::One => Filter::None,
            1 if element == width && width > Width::One => Filter::Shift,
            code @ 2..=4 if element <= width => Filter::Delta(usize::from(code) - 1),
            _ => return None,
        };
        (element > Width::One || !is_big_endian).then_some(Self {
            width,
            filter,
            element,
            is_big_endian,
        })
    }

    /// How a block falls into planes if its first element begins at byte `head`.
    pub(super) fn shape(self, block_len: usize, head: usize) -> Option<Shape> {
        let (width, rest) = (self.width.bytes(), block_len.checked_sub(head)?);
        let shape = Shape { head, width, plane_len: rest / width, tail: rest % width };
        (head < self.element.bytes() && shape.plane_len > 0).then_some(shape)
    }
}

impl fmt::Display for Transform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bits = 8 * self.element.bytes();
        let order = match (self.element, self.is_big_endian) {
            (Width::One, _) => "",
            (_, false) => "le",
            (_, true) => "be",
        };
        match self.filter {
            Filter::None if self.width == Width::One => return f.write_str("none"),
            Filter::None => {}
            Filter::Shift => write!(f, "shift-f{bits}{order}+")?,
            Filter::Delta(times) => write!(f, "delta{times}-i{bits}{order}+")?,
        }
        write!(f, "planes{}", self.width.bytes())
    }
}

/// A block is `head` bytes, `plane_len` groups of `width` bytes, and `tail` bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub head: usize,
    pub width: usize,
    pub plane_len: usize,
    pub tail: usize,
}

impl Shape {
    /// Where the groups lie in the block.
    pub fn body(self) -> Range<usize> {
        self.head..self.head + self.width * self.plane_len
    }

    /// Where each plane lies when they are laid end to end.
    pub fn planes(self) -> impl Iterator<Item = Range<usize>> {
        (0..self.width).map(move |plane| plane * self.plane_len..(plane + 1) * self.plane_len)
    }
}
