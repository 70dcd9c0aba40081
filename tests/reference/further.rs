//! The further steps of kind `C2`: decimals, prediction and contexts.

use super::conventions::BitStream;
use super::{Result, require};

#[derive(Default)]
pub struct Further {
    pub decimals: Option<Decimals>,
    pub prediction: Option<Prediction>,
    pub contexts: Option<Contexts>,
}

#[derive(Clone, Copy)]
pub struct Decimals {
    d: u32,
    pub v: usize,
}

pub struct Prediction {
    taps: Vec<usize>,
    sections: usize,
    is_unsigned: bool,
}

#[derive(Clone, Copy)]
pub struct Contexts {
    pub classes: usize,
    first_grade: usize,
    group: usize,
    left: usize,
    above: Option<usize>,
}

/// The low `v` bytes of `x`, read as unsigned.
fn unsigned(x: u64, v: usize) -> u64 {
    x & u64::MAX >> (64 - 8 * v)
}

/// Likewise, read as signed.
fn signed(x: u64, v: usize) -> i64 {
    (x << (64 - 8 * v)) as i64 >> (64 - 8 * v)
}

impl Further {
    pub fn read(bits: &mut BitStream) -> Result<Self> {
        let has = [bits.bit()?, bits.bit()?, bits.bit()?];
        Ok(Self {
            decimals: has[0].then(|| Decimals::read(bits)).transpose()?,
            prediction: has[1].then(|| Prediction::read(bits)).transpose()?,
            contexts: has[2].then(|| Contexts::read(bits)).transpose()?,
        })
    }

    /// Checks the rules of prediction and contexts.
    pub fn check(&self, n: usize, v: usize, k: usize) -> Result<()> {
        if let Some(prediction) = &self.prediction {
            require(v <= 4, "prediction of wide values")?;
            require(prediction.taps.len() <= 64, "too many taps")?;
            require(prediction.sections <= 1024, "too many sections")?;
            require(prediction.weight_count(k) <= n, "too many weights")?;
            require(prediction.taps.iter().all(|&tap| tap <= n / 8), "tap too far")?;
        }
        if let Some(Contexts { classes, group, above, .. }) = self.contexts {
            require(v <= 4, "contexts of wide values")?;
            require(classes * v * k <= 256, "too many classes")?;
            require(above.is_none_or(|above| above >= 2 * group * k), "above too near")?;
            require(above.is_none_or(|above| above <= n / 4), "above too far")?;
        }
        Ok(())
    }
}

impl Decimals {
    fn read(bits: &mut BitStream) -> Result<Self> {
        Ok(Self { d: bits.field(4)? as u32, v: if bits.bit()? { 2 } else { 4 } })
    }

    /// Returns elements of `e` bytes.
    pub fn undo(self, values: &[u64], exceptions: &[u64], e: usize) -> Result<Vec<u64>> {
        let (mut exceptions, mut elements) = (exceptions.iter(), Vec::new());
        for i in values.iter().map(|&value| signed(value, self.v)) {
            let quotient = i as f64 / 10u64.pow(self.d) as f64;
            elements.push(if i == -(1 << (8 * self.v - 1)) {
                *exceptions.next().ok_or("too few exceptions")?
            } else if e == 4 {
                (quotient as f32).to_bits().into()
            } else {
                quotient.to_bits()
            });
        }
        require(exceptions.next().is_none(), "exception left over")?;
        Ok(elements)
    }
}

impl Prediction {
    fn read(bits: &mut BitStream) -> Result<Self> {
        let mut taps = Vec::new();
        for _ in 0..=bits.field(2)? {
            let (first, count) = (bits.field(20)? + 1, bits.field(6)? + 1);
            taps.extend(first..first + count);
        }
        Ok(Self { taps, sections: bits.gamma()?, is_unsigned: bits.bit()? })
    }

    pub fn weight_count(&self, k: usize) -> usize {
        8 * self.sections * k * self.taps.len()
    }

    pub fn undo(&self, x: &mut [u64], weights: &[u64], v: usize, k: usize) {
        let l = (x.len() / k).div_ceil(8);
        for i in 0..x.len() {
            let (stretch, record, channel) = (i / k / l, i / k % l, i % k);
            let section = record / l.div_ceil(self.sections);
            let first = ((stretch * self.sections + section) * k + channel) * self.taps.len();
            let terms = self.taps.iter().zip(&weights[first..]);
            let within = i - stretch * l * k;
            let sum: i64 = terms
                .map(|(&tap, weight)| (if tap > within { k + tap % k } else { tap }, weight))
                .filter(|&(tap, _)| tap <= within)
                .map(|(tap, &weight)| signed(weight, 2) * signed(x[i - tap], v))
                .sum();
            x[i] = x[i].wrapping_add_signed((sum + 2048).div_euclid(4096));
        }
        x.iter_mut().for_each(|x| *x ^= u64::from(self.is_unsigned) << (8 * v - 1));
    }
}

impl Contexts {
    fn read(bits: &mut BitStream) -> Result<Self> {
        Ok(Self {
            classes: bits.field(4)? + 1,
            first_grade: bits.field(7)?,
            group: bits.field(6)? + 1,
            left: bits.field(8)? + 1,
            above: if bits.bit()? { Some(bits.field(20)? + 1) } else { None },
        })
    }

    /// The class of the group that follows the values `before`.
    fn class(self, before: &[u64], v: usize, g: usize) -> usize {
        let sum = |from: isize, to: isize| -> u64 {
            (from.max(0)..=to).map(|at| unsigned(before[at as usize], v)).sum()
        };
        let (i, g, h) = (before.len() as isize, g as isize, g as isize / 2);
        let above = self.above.map(|above| i - above as isize);
        let x = sum(i - self.left as isize, i - 1)
            + above.map_or(0, |start| sum(start - h, start + g + h - 1))
            + 1;
        let t = x.ilog2() as usize;
        let grade = if x == 1 { 0 } else { 2 * t + (x >> (t - 1) & 1) as usize };
        grade.saturating_sub(self.first_grade).min(self.classes - 1)
    }

    /// Joins the classes' values.
    pub fn undo(self, classes: &[Vec<u64>], v: usize, k: usize) -> Result<Vec<u64>> {
        let (kept, g) = (classes.iter().map(Vec::len).sum(), self.group * k);
        let (mut rest, mut x): (Vec<_>, _) = (classes.iter().map(Vec::as_slice).collect(), vec![]);
        // The counts add up, so a class with records to spare makes another run out.
        while x.len() < kept {
            let group = rest[self.class(&x, v, g)].split_off(..g.min(kept - x.len()));
            x.extend(group.ok_or("class runs out")?);
        }
        Ok(x)
    }
}
