//! The model of repeats: tokens that append unmatched bytes and copies to a window.

use super::conventions::{BitStream, number, take};
use super::model::Model;
use super::{Result, require};

pub struct Repeats {
    s: usize,
    stream_lens: Vec<usize>,
}

impl Repeats {
    pub fn read(bits: &mut BitStream, s: usize) -> Result<Self> {
        let limits = [s, s / 2, s / 4, s / 16, s / 64, s / 2, (s / 2 * 18).div_ceil(8)];
        let stream_lens = limits.into_iter().map(|limit| bits.number_up_to(limit));
        Ok(Self { s, stream_lens: stream_lens.collect::<Result<_>>()? })
    }
}

impl Model for Repeats {
    fn stream_lens(&self) -> Vec<usize> {
        self.stream_lens.clone()
    }

    fn bytes(&self, _: &[u8], streams: &[&[u8]], base: Option<&[u8]>) -> Result<Vec<u8>> {
        let [mut unmatched, tokens, mut counts, mut lengths, mut huge, mut magnitudes, raw] =
            streams.try_into().unwrap();
        let mut raw_bits = raw.iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1));
        let mut window = base.unwrap_or_default().to_vec();
        let full = window.len() + self.s;
        let mut distances = vec![8, 4, 1];

        for token in tokens.iter().copied().map(usize::from) {
            let count = match token >> 4 & 3 {
                3 => escaped(&mut counts, &mut huge)?,
                count => count,
            };
            let length = match token & 15 {
                15 => escaped(&mut lengths, &mut huge)?,
                bits => bits + 2,
            };
            let distance = match token >> 6 {
                0 => new_distance(take(&mut magnitudes, 1)?[0], &mut raw_bits)?,
                back => distances[distances.len() - back],
            };
            distances.push(distance);

            window.extend(take(&mut unmatched, count)?);
            require(distance <= window.len(), "distance before the window")?;
            require(window.len() + length <= full, "window overflows")?;
            for _ in 0..length {
                window.push(window[window.len() - distance]);
            }
        }

        window.extend(unmatched);
        require(window.len() == full, "window is not exactly full")?;
        let is_used_up = [counts, lengths, huge, magnitudes].iter().all(|rest| rest.is_empty());
        require(is_used_up, "stream left over")?;
        let left: Vec<u8> = raw_bits.collect();
        require(left.len() < 8, "raw bits left over")?;
        require(!left.contains(&1), "left-over raw bits are not zero")?;
        Ok(window.split_off(full - self.s))
    }
}

/// A count or length that does not fit in its token.
fn escaped(stream: &mut &[u8], huge: &mut &[u8]) -> Result<usize> {
    match take(stream, 1)?[0] {
        255 => Ok(number(take(huge, 3)?) as usize),
        byte => Ok(byte.into()),
    }
}

fn new_distance(magnitude: u8, raw_bits: &mut impl Iterator<Item = u8>) -> Result<usize> {
    let (b, m) = (magnitude >> 3, usize::from(magnitude & 7));
    require(b <= 18, "magnitude too large")?;
    let mut r = 0;
    for bit in 0..b {
        r |= usize::from(raw_bits.next().ok_or("too few raw bits")?) << bit;
    }
    Ok(((8 + m) << b) + r - 7)
}
