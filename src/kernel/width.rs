//! The sizes of the numbers that transforms work on.

/// 1, 2, 4 or 8 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    One,
    Two,
    Four,
    Eight,
}

impl Width {
    /// In order of [`log2`](Self::log2).
    pub const ALL: [Self; 4] = [Self::One, Self::Two, Self::Four, Self::Eight];

    pub const fn log2(self) -> u8 {
        self as u8
    }

    pub const fn bytes(self) -> usize {
        1 << self.log2()
    }

    pub fn of(bytes: usize) -> Option<Self> {
        Self::ALL.into_iter().find(|width| width.bytes() == bytes)
    }
}

/// The bytes before those that a running sum goes on with, and so its longest stride.
pub(crate) type Carry = [u8; 16];

/// An unsigned little-endian integer in a byte buffer. Arithmetic wraps around.
pub(crate) trait Element: Copy + Ord + Into<u64> {
    const WIDTH: Width;
    const BYTES: usize = Self::WIDTH.bytes();

    fn read(bytes: &[u8]) -> Self;
    fn write(self, bytes: &mut [u8]);
    /// The low bits of `value`.
    fn cut(value: u64) -> Self;
    /// As a number in two's complement.
    fn signed(self) -> i64;
    fn and(self, other: Self) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn swapped(self) -> Self;
    fn rotated_left(self) -> Self;
    fn rotated_right(self) -> Self;
    /// Maps 0, -1, 1, -2, ... to 0, 1, 2, 3, ..., so that a small difference of
    /// either sign has zeros for its high bytes.
    fn zigzag(self) -> Self;
    fn unzigzag(self) -> Self;
    /// The bits that are needed to write it.
    fn bit_len(self) -> u32;
}

macro_rules! element {
    ($unsigned:ty, $signed:ty, $width:ident) => {
        impl Element for $unsigned {
            const WIDTH: Width = Width::$width;

            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                Self::from_le_bytes(bytes.try_into().expect("the bytes of one element"))
            }

            #[inline(always)]
            fn write(self, bytes: &mut [u8]) {
                bytes.copy_from_slice(&self.to_le_bytes());
            }

            #[inline(always)]
            fn cut(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn signed(self) -> i64 {
                (self as $signed).into()
            }

            #[inline(always)]
            fn and(self, other: Self) -> Self {
                self & other
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn swapped(self) -> Self {
                self.swap_bytes()
            }

            #[inline(always)]
            fn rotated_left(self) -> Self {
                self.rotate_left(1)
            }

            #[inline(always)]
            fn rotated_right(self) -> Self {
                self.rotate_right(1)
            }

            #[inline(always)]
            fn zigzag(self) -> Self {
                self << 1 ^ (self as $signed >> (Self::BITS - 1)) as Self
            }

            #[inline(always)]
            fn unzigzag(self) -> Self {
                self >> 1 ^ (self & 1).wrapping_neg()
            }

            #[inline(always)]
            fn bit_len(self) -> u32 {
                Self::BITS - self.leading_zeros()
            }
        }
    };
}

element!(u8, i8, One);
element!(u16, i16, Two);
element!(u32, i32, Four);
element!(u64, i64, Eight);

/// Calls a function that is generic over [`Element`] for the element of a [`Width`].
macro_rules! with_element {
    ($width:expr, $function:ident($($argument:expr),*)) => {
        match $width {
            $crate::kernel::Width::One => $function::<u8>($($argument),*),
            $crate::kernel::Width::Two => $function::<u16>($($argument),*),
            $crate::kernel::Width::Four => $function::<u32>($($argument),*),
            $crate::kernel::Width::Eight => $function::<u64>($($argument),*),
        }
    };
}
pub(crate) use with_element;
