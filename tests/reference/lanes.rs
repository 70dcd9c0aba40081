//! The 128 lanes, and both forms of their states.

use super::conventions::{BAND, BitStream, bits_of, number};
use super::table::Code;
use super::{Result, require};

/// The low `length` bits of `x`. The bits above them are kept at zero.
struct Queue {
    x: u64,
    length: u32,
}

pub struct Lanes<'a> {
    queues: Vec<Queue>,
    /// The plain words, then the lane words that are not taken yet.
    pub stack: &'a [u8],
}

fn take_last<'a>(input: &mut &'a [u8], count: usize) -> Result<&'a [u8]> {
    let start = input.len().checked_sub(count).ok_or("too few bytes for the lanes")?;
    let last = &input[start..];
    *input = &input[..start];
    Ok(last)
}

fn nibbles(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.iter().flat_map(|byte| [byte & 15, byte >> 4]).map(u32::from)
}

impl<'a> Lanes<'a> {
    /// Takes a classic kind's states off the end of `stack`.
    pub fn classic(mut stack: &'a [u8]) -> Result<Self> {
        let (xs, us) = take_last(&mut stack, 576)?.split_at(BAND * 4);
        let mut queues = Vec::new();
        for (x, u) in xs.chunks(4).map(number).zip(nibbles(us)) {
            require(x >> (32 - u) == 0, "lane state has bits above its queue")?;
            queues.push(Queue { x, length: 32 - u });
        }
        Ok(Self { queues, stack })
    }

    /// Takes the fixed part and the fronts off the end of `stack`.
    pub fn carrying(mut stack: &'a [u8]) -> Result<Self> {
        let (lasts, lengths) = take_last(&mut stack, 320)?.split_at(BAND * 2);
        let lengths: Vec<u32> = nibbles(lengths).map(|nibble| nibble + 17).collect();
        let front_bits: u32 = lengths.iter().map(|length| length - 16).sum();
        let mut fronts = BitStream::new(take_last(&mut stack, front_bits.div_ceil(8) as usize)?);
        let mut queues = Vec::new();
        for (last, length) in lasts.chunks(2).map(number).zip(lengths) {
            queues.push(Queue { x: fronts.wide_field(length - 16)? << 16 | last, length });
        }
        fronts.end()?;
        Ok(Self { queues, stack })
    }

    pub fn band(&mut self, code: &Code) -> Result<[u8; BAND]> {
        let mut band = [0; BAND];
        for (symbol, Queue { x, length }) in band.iter_mut().zip(&mut self.queues).rev() {
            // A queue has at least 17 bits and a word at most 11, so it cannot run dry.
            *symbol = code.symbol(|| {
                *length -= 1;
                Ok(*x >> *length & 1 == 1)
            })?;
            *x &= (1 << *length) - 1;
            if *length <= 16 {
                *x = *x << 16 | number(take_last(&mut self.stack, 2)?);
                *length += 16;
            }
        }
        Ok(band)
    }

    /// Whether the queues are as a classic kind must leave them.
    pub fn are_spent(&self) -> bool {
        self.queues.iter().all(|queue| queue.x == 0 && queue.length == 17)
    }

    /// The queues, written out again: the fixed part, then the fronts.
    pub fn carried_bits(&self) -> Vec<bool> {
        let lasts = self.queues.iter().flat_map(|queue| (queue.x as u16).to_le_bytes());
        let lengths =
            self.queues.chunks(2).map(|two| (two[0].length - 17) | (two[1].length - 17) << 4);
        let fixed = lasts.map(u32::from).chain(lengths).flat_map(|byte| bits_of(byte.into(), 8));
        let fronts = self.queues.iter().flat_map(|queue| bits_of(queue.x >> 16, queue.length - 16));
        fixed.chain(fronts).collect()
    }
}
