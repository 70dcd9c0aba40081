//! A column's ranks and numbers, from its integers and their guesses.

use super::MOST_TILE_ROWS;
use crate::block::Damage;
use crate::block::model::table::description::{Description, Guess, Series};

/// What is known of some rows.
pub(super) struct Tile {
    height: usize,
    /// For each column, the number above the first row and then those of the rows.
    numbers: Vec<i64>,
    ranks: [u16; MOST_TILE_ROWS],
    misses: [i64; MOST_TILE_ROWS + 1],
}

impl Tile {
    pub fn new(width: usize, height: usize) -> Self {
        Self { height, numbers: vec![0; width * (height + 1)], ranks: [0; _], misses: [0; _] }
    }
}

/// What is left of a series.
struct Integers<'a> {
    series: Series,
    bytes: &'a [u8],
    above: i64,
}

impl<'a> Integers<'a> {
    fn new(series: Series, sheets: &mut [&'a [u8]; 4]) -> Result<Self, Damage> {
        let len = series.count.saturating_mul(1 << series.sheet);
        let bytes = sheets[series.sheet].split_off(..len).ok_or(Damage::Cells)?;
        Ok(Self { series, bytes, above: series.start })
    }

    /// Fills `misses` with the next values less their guesses.
    #[inline(always)]
    fn take(&mut self, misses: &mut [i64]) -> Result<(), Damage> {
        #[inline(always)]
        fn widen<const SIZE: usize>(
            bytes: &[u8],
            offset: i64,
            misses: &mut [i64],
            read: fn([u8; SIZE]) -> u64,
        ) {
            for (miss, &bytes) in misses.iter_mut().zip(bytes.as_chunks().0) {
                *miss = offset.wrapping_add_unsigned(read(bytes));
            }
        }
        let Series { sheet, offset, .. } = self.series;
        let bytes = self.bytes.split_off(..misses.len() << sheet).ok_or(Damage::Cells)?;
        match sheet {
            0 => widen(bytes, offset, misses, |bytes| u8::from_le_bytes(bytes).into()),
            1 => widen(bytes, offset, misses, |bytes| u16::from_le_bytes(bytes).into()),
            2 => widen(bytes, offset, misses, |bytes| u32::from_le_bytes(bytes).into()),
            _ => widen(bytes, offset, misses, u64::from_le_bytes),
        }
        Ok(())
    }

    /// Adds the row above to each, if that is the guess.
    #[inline(always)]
    fn add_above(&mut self, values: &mut [i64]) {
        if self.series.guess == Guess::Above {
            let mut above = self.above;
            for value in values {
                above = above.wrapping_add(*value);
                *value = above;
            }
            self.above = above;
        }
    }
}

pub(super) struct Column<'a> {
    forms: usize,
    ranks: Option<Integers<'a>>,
    numbers: Option<Integers<'a>>,
    /// For each form, unless all have one.
    has_number: Option<Vec<bool>>,
}

impl<'a> Column<'a> {
    pub fn new(
        description: &Description,
        has_number: Vec<bool>,
        sheets: &mut [&'a [u8]; 4],
    ) -> Result<Self, Damage> {
        let mut integers =
            |series: Option<Series>| series.map(|series| Integers::new(series, sheets)).transpose();
        let (ranks, numbers) = (integers(description.ranks)?, integers(description.numbers)?);
        let has_number = Some(has_number).filter(|has_number| has_number.contains(&false));
        Ok(Self { forms: description.forms, ranks, numbers, has_number })
    }

    pub fn is_spent(&self) -> bool {
        self.ranks.iter().chain(&self.numbers).all(|integers| integers.bytes.is_empty())
    }

    /// The ranks and the numbers of the next `rows`, for the column with this `index`.
    #[inline(always)]
    pub fn next<'t>(
        &mut self,
        index: usize,
        rows: usize,
        tile: &'t mut Tile,
    ) -> Result<(&'t [u16], &'t [i64]), Damage> {
        let (ranks, stride) = (&mut tile.ranks[..rows], tile.height + 1);
        match &mut self.ranks {
            None => ranks.fill(0),
            Some(integers) => {
                let values = &mut tile.misses[..rows];
                integers.take(values)?;
                integers.add_above(values);
                let last = self.forms as i64 - 1;
                if values.iter().fold(0, |signs, &rank| signs | rank | last.wrapping_sub(rank)) < 0
                {
                    return Err(Damage::Rank);
                }
                ranks.iter_mut().zip(values).for_each(|(rank, value)| *rank = *value as u16);
            }
        }
        let Some(integers) = &mut self.numbers else { return Ok((ranks, &[])) };
        let own = index * stride..index * stride + rows + 1;
        let theirs = match integers.series.guess {
            Guess::Zero | Guess::Above => 0..0,
            Guess::Left(other) => other * stride + 1..other * stride + 1 + rows,
            Guess::AboveRight(other) => other * stride..other * stride + rows,
        };
        let [own, theirs] = tile.numbers.get_disjoint_mut([own, theirs]).expect("two columns");
        let (above, numbers) = own.split_first_mut().expect("the row above");
        *above = integers.above;
        if let Some(has_number) = &self.has_number {
            let count = ranks.iter().filter(|&&rank| has_number[usize::from(rank)]).count();
            integers.take(&mut tile.misses[..count])?;
            let (mut last, mut taken, from_above) =
                (*above, 0, integers.series.guess == Guess::Above);
            for (row, (number, &rank)) in numbers.iter_mut().zip(&*ranks).enumerate() {
                let guess = if from_above { last } else { theirs.get(row).copied().unwrap_or(0) };
                let (has_number, own) =
                    (has_number[usize::from(rank)], guess.wrapping_add(tile.misses[taken]));
                last = std::hint::select_unpredictable(has_number, own, last);
                (*number, taken) = (last, taken + usize::from(has_number));
            }
        } else {
            integers.take(numbers)?;
            integers.add_above(numbers);
            numbers
                .iter_mut()
                .zip(theirs)
                .for_each(|(number, guess)| *number = number.wrapping_add(*guess));
        }
        integers.above = numbers[rows - 1];
        Ok((ranks, numbers))
    }
}

/// The order in which the columns can be decoded: first those that need no other.
pub(super) fn order(columns: &[Column]) -> Result<Vec<usize>, Damage> {
    let guess_of = |index: usize| Some(columns.get(index)?.numbers.as_ref()?.series.guess);
    let is_own = |guess: Guess| matches!(guess, Guess::Zero | Guess::Above);
    let is_valid = |(index, column): (usize, &Column)| {
        column.ranks.as_ref().is_none_or(|ranks| is_own(ranks.series.guess))
            && match guess_of(index) {
                Some(Guess::Left(other)) => other < index && guess_of(other).is_some(),
                Some(Guess::AboveRight(other)) => {
                    other > index && guess_of(other).is_some_and(is_own)
                }
                _ => true,
            }
    };
    let (mut order, later): (Vec<_>, Vec<_>) =
        (0..columns.len()).partition(|&index| guess_of(index).is_none_or(is_own));
    order.extend(later);
    columns.iter().enumerate().all(is_valid).then_some(order).ok_or(Damage::Layout)
}
