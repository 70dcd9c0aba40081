//! The further steps of kind `C2`: decimals, prediction and contexts.

use super::draft::mask;
use crate::common::craft::Bits;

#[derive(Clone, Copy, Debug)]
pub struct Decimals {
    pub places: u32,
    pub value_size: usize,
}

#[derive(Clone, Debug)]
pub struct Prediction {
    /// Each run's first distance and count.
    pub runs: Vec<(usize, usize)>,
    pub sections: usize,
    pub is_unsigned: bool,
    /// Repeated to as many as are needed.
    pub weights: Vec<i16>,
}

#[derive(Clone, Copy, Debug)]
pub struct Contexts {
    pub classes: usize,
    pub first_grade: usize,
    pub group: usize,
    pub left: usize,
    pub above: Option<usize>,
}

impl Decimals {
    /// The value that stands for an exception.
    pub fn least(self) -> u64 {
        1 << (8 * self.value_size - 1)
    }

    /// The element of `size` bytes that an integer stands for.
    pub fn float(self, integer: i64, size: usize) -> u64 {
        let float: f64 = format!("{integer}e-{}", self.places).parse().unwrap();
        if size == 4 { (float as f32).to_bits().into() } else { float.to_bits() }
    }

    /// The value for an element of `size` bytes.
    pub fn value(self, element: u64, size: usize) -> u64 {
        let float =
            if size == 4 { f32::from_bits(element as u32).into() } else { f64::from_bits(element) };
        let most = self.least() as i64 - 1;
        let integer = ((float * 10u64.pow(self.places) as f64).round() as i64).clamp(-most, most);
        match self.float(integer, size) == element {
            true => integer as u64 & mask(self.value_size),
            false => self.least(),
        }
    }

    pub(super) fn put(self, bits: &mut Bits) {
        bits.put(self.places as usize, 4).flag(self.value_size == 2);
    }
}

impl Prediction {
    pub fn new(runs: &[(usize, usize)], sections: usize, weights: &[i16]) -> Self {
        Self { runs: runs.into(), sections, is_unsigned: false, weights: weights.into() }
    }

    pub fn taps(&self) -> Vec<usize> {
        self.runs.iter().flat_map(|&(first, count)| first..first + count).collect()
    }

    pub fn all_weights(&self, channels: usize) -> Vec<i16> {
        let count = 8 * self.sections * channels * self.taps().len();
        self.weights.iter().copied().cycle().take(count).collect()
    }

    pub(super) fn residuals(&self, values: &[u64], size: usize, channels: usize) -> Vec<u64> {
        let signed = |value: u64| i128::from((value << (64 - 8 * size)) as i64 >> (64 - 8 * size));
        let (taps, weights) = (self.taps(), self.all_weights(channels));
        let records = (values.len() / channels).div_ceil(8).max(1);
        let (section, mut residuals) = (records.div_ceil(self.sections) * channels, Vec::new());
        let flip = u64::from(self.is_unsigned) << (8 * size - 1);
        let values: Vec<_> = values.iter().map(|value| value ^ flip).collect();
        let stretches = values.chunks(records * channels);
        for (stretch, weights) in stretches.zip(weights.chunks(weights.len() / 8)) {
            for (i, value) in stretch.iter().enumerate() {
                let weights = &weights[(i / section * channels + i % channels) * taps.len()..];
                let term = |(&tap, &weight): (&usize, &i16)| {
                    let at = i.checked_sub(tap).or(i.checked_sub(channels + tap % channels));
                    at.map_or(0, |at| signed(stretch[at]) * i128::from(weight))
                };
                let sum: i128 = taps.iter().zip(weights).map(term).sum();
                residuals.push(value.wrapping_sub(((sum + 2048) >> 12) as u64));
            }
        }
        residuals
    }

    pub(super) fn put(&self, bits: &mut Bits) {
        bits.put(self.runs.len() - 1, 2);
        for (first, count) in &self.runs {
            bits.put(first - 1, 20).put(count - 1, 6);
        }
        bits.gamma(self.sections).flag(self.is_unsigned);
    }
}

impl Contexts {
    /// Each class's values. They must have no bits above their size.
    pub(super) fn classes_of(self, values: &[u64], channels: usize) -> Vec<Vec<u64>> {
        let (len, mut classes) = (self.group * channels, vec![Vec::new(); self.classes]);
        for (start, group) in (0..).step_by(len).zip(values.chunks(len)) {
            let sum = |back: usize, count: usize| -> u128 {
                let places = (start..start + count).filter_map(|at| at.checked_sub(back));
                places.filter_map(|at| values.get(at)).map(|&value| u128::from(value)).sum()
            };
            let above = self.above.map_or(0, |above| sum(above + len / 2, len + len / 2 * 2));
            let x = sum(self.left, self.left) + above + 1;
            let grade = 2 * x.ilog2() as usize + usize::from(2 * x >= 3 << x.ilog2());
            classes[grade.saturating_sub(self.first_grade).min(self.classes - 1)].extend(group);
        }
        classes
    }

    pub(super) fn put(self, bits: &mut Bits) {
        bits.put(self.classes - 1, 4).put(self.first_grade, 7);
        bits.put(self.group - 1, 6).put(self.left - 1, 8).flag(self.above.is_some());
        if let Some(above) = self.above {
            bits.put(above - 1, 20);
        }
    }
}
