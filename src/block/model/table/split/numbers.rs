//! Reading cells as forms with numbers.

use super::forms::{Dictionary, Forms};
use super::grid::Cell;
use super::typed::Typed;
use crate::block::model::table::description::{Filling, Radix};
use crate::block::model::table::picture::Picture;

#[derive(Clone, Copy)]
pub(super) enum Notation {
    Number(Picture),
    Digits(Radix),
}

pub(super) struct Numbers {
    pub filling: Filling,
    pub forms: Forms,
    /// For each form.
    pub has_number: Vec<bool>,
    /// For each row. One that has no number repeats the one above.
    pub values: Vec<i64>,
}

impl Numbers {
    /// None if they have more than `most` forms.
    #[inline(always)]
    pub fn read<'a>(
        cells: impl ExactSizeIterator<Item = Cell<'a>>,
        notation: Notation,
        stop: u8,
        most: usize,
    ) -> Option<Self> {
        let filling = match notation {
            Notation::Number(_) => Filling::Number,
            Notation::Digits(radix) => Filling::Digits(radix),
        };
        let (forms, values) =
            (Dictionary::new(stop, cells.len(), most), Vec::with_capacity(cells.len()));
        let mut reader = Reader { forms, has_number: Vec::new(), values };
        match notation {
            Notation::Number(usual) => reader.read_numbers(cells, usual, stop)?,
            Notation::Digits(radix) => reader.read_digits(cells, radix)?,
        }
        let (forms, has_number, mut values) =
            (reader.forms.finish(), reader.has_number, reader.values);
        // Zeros before the first number would make its difference from the row above huge.
        let first = forms.ranks.iter().position(|&rank| has_number[usize::from(rank)])?;
        let value = values[first];
        values[..first].fill(value);
        Some(Self { filling, forms, has_number, values })
    }
}

/// [`Numbers`] that are being read.
struct Reader {
    forms: Dictionary,
    has_number: Vec<bool>,
    values: Vec<i64>,
}

impl Reader {
    #[inline(always)]
    fn read_numbers<'a>(
        &mut self,
        cells: impl Iterator<Item = Cell<'a>>,
        usual: Picture,
        stop: u8,
    ) -> Option<()> {
        let (mut form, mut last) = (Vec::new(), None);
        for cell in cells {
            let Some(typed) = Typed::find(cell) else {
                form.clear();
                form.extend_from_slice(cell.bytes());
                form.extend([stop; 2]);
                last = None;
                self.add(&mut form, None)?;
                continue;
            };
            let (picture, value) = typed.spelled(usual);
            if let Some((same, before, after)) = last
                && same == picture
                && before == typed.before
                && after == typed.after
            {
                self.forms.repeat();
                self.values.push(value);
                continue;
            }
            form.clear();
            form.extend_from_slice(typed.before.bytes());
            form.push(stop);
            picture.write(&mut form);
            form.push(stop);
            form.extend_from_slice(typed.after.bytes());
            last = Some((picture, typed.before, typed.after));
            self.add(&mut form, Some(value))?;
        }
        Some(())
    }

    #[inline(always)]
    fn read_digits<'a>(
        &mut self,
        cells: impl Iterator<Item = Cell<'a>>,
        radix: Radix,
    ) -> Option<()> {
        let (mut worths, base, mut form) = ([None; 256], radix.digits().len() as i64, Vec::new());
        (0u8..)
            .zip(radix.digits())
            .for_each(|(worth, &digit)| worths[usize::from(digit)] = Some(worth));
        for cell in cells {
            form.clear();
            form.extend_from_slice(cell.bytes());
            let digits =
                form.iter_mut().filter_map(|byte| Some((worths[usize::from(*byte)]?, byte)));
            let value = digits.take(radix.most_digits()).fold(None, |value, (worth, byte)| {
                *byte = b'0';
                Some(value.unwrap_or(0) * base + i64::from(worth))
            });
            self.add(&mut form, value)?;
        }
        Some(())
    }

    #[inline(always)]
    fn add(&mut self, form: &mut Vec<u8>, value: Option<i64>) -> Option<()> {
        let len = form.len();
        form.extend([0; 8]);
        self.forms.add(Cell::new(form, 0..len))?;
        self.has_number.resize(self.forms.len(), value.is_some());
        self.values.push(value.or(self.values.last().copied()).unwrap_or(0));
        Some(())
    }
}
