//! Floats that were typed with a few decimal places as integers, and back.
//!
//! A float comes back by one division, which every CPU rounds alike. One that would not come back
//! bit for bit is an *exception*: the least integer stands in for it, and it is kept as it is.

use super::{Source, TILE_BYTES};
use crate::block::Damage;
use crate::block::model::numbers::recipe::{Decimals, Elements};
use crate::kernel::{Element, Kernel};
use crate::memory::Scratch;

/// A block as integers.
#[derive(Default)]
pub(in crate::block) struct Integers {
    bytes: Scratch,
    len: usize,
    /// As little-endian elements.
    exceptions: Vec<u8>,
}

fn scale_of(places: u8) -> f64 {
    10u64.pow(places.into()) as f64
}

/// The bits of the float of `E`'s size that is nearest to `integer` over `scale`.
#[inline(always)]
fn to_float<E: Element>(integer: i32, scale: f64) -> E {
    let float = f64::from(integer) / scale;
    E::cut(if E::BYTES == 4 { (float as f32).to_bits().into() } else { float.to_bits() })
}

/// The integer that gives `bits` back, or else the least.
#[inline(always)]
fn to_integer<E: Element>(bits: E, scale: f64) -> i32 {
    /// Adding it leaves a number rounded, in the low bits. That runs on vectors, and a cast does not.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let float = if E::BYTES == 4 {
        f32::from_bits(bits.into() as u32).into()
    } else {
        f64::from_bits(bits.into())
    };
    let integer = (float * scale + ROUNDER).to_bits() as i32;
    if to_float::<E>(integer, scale) == bits { integer } else { i32::MIN }
}

/// The integer for a float of `size` bytes, unless that is an exception.
pub(in crate::block) fn integer_of(bits: u64, size: usize, places: u8) -> Option<i32> {
    let scale = scale_of(places);
    Some(if size == 4 { to_integer(bits as u32, scale) } else { to_integer(bits, scale) })
        .filter(|&integer| integer != i32::MIN)
}

impl Integers {
    pub fn build(&mut self, kernel: Kernel, source: Source, places: u8) -> Decimals {
        let is_narrow = match source.elements.size {
            4 => self.convert::<u32>(kernel, source, scale_of(places)),
            _ => self.convert::<u64>(kernel, source, scale_of(places)),
        };
        if is_narrow {
            let bytes = self.bytes.room(4 * self.len);
            let mut narrow = [[0; 2]; TILE_BYTES / 4];
            for first in (0..self.len).step_by(narrow.len()) {
                let len = narrow.len().min(self.len - first);
                kernel.vectorized(
                    #[inline(always)]
                    || {
                        for (narrow, &wide) in
                            narrow.iter_mut().zip(bytes[4 * first..].as_chunks().0)
                        {
                            *narrow = (i32::from_le_bytes(wide).max(i16::MIN.into()) as i16)
                                .to_le_bytes();
                        }
                    },
                );
                bytes[2 * first..][..2 * len].copy_from_slice(narrow[..len].as_flattened());
            }
        }
        Decimals { places, is_narrow }
    }

    /// Returns whether all would fit in two bytes.
    fn convert<E: Element>(&mut self, kernel: Kernel, source: Source, scale: f64) -> bool {
        let (tile_len, mut largest) = (TILE_BYTES / E::BYTES, 0);
        let (mut tile, mut spare) =
            (vec![0; tile_len.min(source.len()) * E::BYTES], Scratch::default());
        self.len = source.len();
        self.exceptions.clear();
        let (integers, _) = self.bytes.room(4 * self.len).as_chunks_mut::<4>();
        for (first, integers) in (0..).step_by(tile_len).zip(integers.chunks_mut(tile_len)) {
            let tile = &mut tile[..integers.len() * E::BYTES];
            source.load(kernel, first, tile, &mut spare);
            let (least, most) = kernel.vectorized(
                #[inline(always)]
                || {
                    let (mut least, mut most) = (0, 0);
                    for (bytes, float) in integers.iter_mut().zip(tile.chunks_exact(E::BYTES)) {
                        let integer = to_integer(E::read(float), scale);
                        *bytes = integer.to_le_bytes();
                        // The least integer is its own absolute value, and so does not count.
                        (least, most) = (least.min(integer), most.max(integer.wrapping_abs()));
                    }
                    (least, most)
                },
            );
            largest = largest.max(most);
            if least == i32::MIN {
                let start = self.exceptions.len();
                let mut bitmap = vec![0; integers.len().div_ceil(8)];
                kernel.mark_others(integers.as_flattened(), i32::MIN as u32, &mut bitmap);
                invert(&mut bitmap, integers.len());
                self.exceptions.resize(start + tile.len(), 0);
                let len = kernel.compact::<E>(tile, &bitmap, &mut self.exceptions[start..]);
                self.exceptions.truncate(start + len);
            }
        }
        largest <= i16::MAX.into()
    }

    /// The exceptions among the first `count` floats. The rest are in the block's tail.
    pub fn exceptions_before(&self, count: usize, decimals: Decimals, size: usize) -> Source<'_> {
        let integers = self.source(decimals);
        let least = 1 << (8 * integers.elements.size - 1);
        let later = (count..self.len).filter(|&place| integers.get(place) == least).count();
        let bytes = &self.exceptions[..self.exceptions.len() - later * size];
        Source::new(Elements::plain(size), bytes, None)
    }

    pub fn source(&self, decimals: Decimals) -> Source<'_> {
        Source::new(
            decimals.integers(),
            self.bytes.bytes(self.len * decimals.integers().size),
            None,
        )
    }

    pub fn exceptions(&self, size: usize) -> Source<'_> {
        Source::new(Elements::plain(size), &self.exceptions, None)
    }
}

fn invert(bitmap: &mut [u8], places: usize) {
    bitmap.iter_mut().for_each(|byte| *byte = !*byte);
    bitmap.get_mut(places / 8).into_iter().for_each(|last| *last &= (1 << (places % 8)) - 1);
}

/// Fills `floats` of `size` bytes from `integers`, and from the next of `exceptions`.
pub(super) fn restore(
    kernel: Kernel,
    decimals: Decimals,
    integers: &[u8],
    exceptions: &mut &[u8],
    size: usize,
    floats: &mut [u8],
) -> Result<(), Damage> {
    fn run<I: Element, E: Element>(
        kernel: Kernel,
        scale: f64,
        integers: &[u8],
        exceptions: &mut &[u8],
        floats: &mut [u8],
    ) -> Option<()> {
        let integers =
            || integers.chunks_exact(I::BYTES).map(|bytes| I::read(bytes).signed() as i32);
        let stand_in = i32::MIN >> (32 - 8 * I::BYTES);
        let least = kernel.vectorized(
            #[inline(always)]
            || {
                let mut least = 0;
                for (float, integer) in floats.chunks_exact_mut(E::BYTES).zip(integers()) {
                    to_float::<E>(integer, scale).write(float);
                    least = least.min(integer);
                }
                least
            },
        );
        if least == stand_in {
            for (float, _) in floats
                .chunks_exact_mut(E::BYTES)
                .zip(integers())
                .filter(|&(_, integer)| integer == stand_in)
            {
                float.copy_from_slice(exceptions.split_off(..E::BYTES)?);
            }
        }
        Some(())
    }
    let run = match (decimals.is_narrow, size) {
        (true, 4) => run::<u16, u32>,
        (true, _) => run::<u16, u64>,
        (false, 4) => run::<u32, u32>,
        (false, _) => run::<u32, u64>,
    };
    run(kernel, scale_of(decimals.places), integers, exceptions, floats).ok_or(Damage::Streams)
}
