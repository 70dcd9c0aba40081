//! What a payload needs of a model, and which models there are.

use super::Result;
use super::conventions::BitStream;
use super::further::Further;
use super::numbers::Numbers;
use super::repeats::Repeats;
use super::sheets::Sheets;

/// A model whose fields have been read.
pub trait Model {
    /// How many literals it has of its own, before those of the stored segments.
    fn literal_count(&self) -> usize {
        0
    }

    fn stream_lens(&self) -> Vec<usize>;

    /// The bytes that it stands for. `base` is the base's bytes, if there is a reference.
    fn bytes(&self, literals: &[u8], streams: &[&[u8]], base: Option<&[u8]>) -> Result<Vec<u8>>;
}

/// Reads a model for `size` bytes: its two bits and its fields.
pub fn read(bits: &mut BitStream, size: usize) -> Result<Box<dyn Model>> {
    match bits.field(2)? {
        0b00 => {
            let further = Further::read(bits)?;
            Ok(Box::new(Numbers::read(bits, None, further, size)?))
        }
        0b01 => Ok(Box::new(Repeats::read(bits, size)?)),
        0b10 => Ok(Box::new(Sheets::read(bits, size)?)),
        _ => Err("no such model"),
    }
}
