//! From a table's sheets to its text: columns, and their series.

use super::conventions::{number, take};
use super::forms::Form;
use super::{Result, require};

/// What is left of the sheets.
struct Rest<'a> {
    integers: [&'a [u8]; 4],
    descriptions: &'a [u8],
    strings: &'a [u8],
    stop: u8,
}

struct Column<'a> {
    forms: Vec<Form<'a>>,
    ranks: Vec<usize>,
    /// Empty unless the filling is text.
    texts: Vec<&'a [u8]>,
    numbers: Option<Series>,
}

struct Series {
    integers: Vec<u64>,
    guess: i64,
    offset: i64,
    start: i64,
}

/// The margins and cells, which may come to `most` bytes.
pub fn table_text(
    sheets: &[Vec<u8>; 6],
    columns: usize,
    rows: usize,
    stop: u8,
    most: usize,
) -> Result<Vec<u8>> {
    let [integers @ .., descriptions, strings] = sheets.each_ref().map(Vec::as_slice);
    let mut rest = Rest { integers, descriptions, strings, stop };
    let margins = rest.strings(2)?;
    let columns = (0..columns).map(|_| rest.column(rows)).collect::<Result<Vec<_>>>()?;
    require(rest.integers.iter().all(|sheet| sheet.is_empty()), "integer sheet left over")?;
    require(rest.descriptions.is_empty(), "descriptions left over")?;
    require(rest.strings.is_empty(), "strings left over")?;
    let with_numbers = columns.iter().filter(|column| column.numbers.is_some());
    let forms: usize = with_numbers.map(|column| column.forms.len()).sum();
    require(forms <= 65_536, "too many forms with numbers")?;
    let numbers = numbers(&columns, rows)?;

    let mut text = margins[0].to_vec();
    for row in 0..rows {
        for (column, numbers) in columns.iter().zip(&numbers) {
            let own = column.texts.get(row).copied().unwrap_or_default();
            let number = numbers.get(row + 1).copied().unwrap_or_default();
            text.extend(column.forms[column.ranks[row]].cell(own, number));
            require(text.len() + margins[1].len() <= most, "cells too long")?;
        }
    }
    text.extend(margins[1]);
    Ok(text)
}

/// Each column's start and then its values, or nothing if it has no numbers.
fn numbers(columns: &[Column], rows: usize) -> Result<Vec<Vec<i64>>> {
    let guess = |c: usize| Some(columns.get(c)?.numbers.as_ref()?.guess);
    // The columns that need no other come first, since earlier ones may need them.
    let mut order: Vec<_> = (0..columns.len()).collect();
    order.sort_by_key(|&c| !matches!(guess(c), Some(0 | 1)));
    let mut all = vec![Vec::new(); columns.len()];
    for index in order {
        let Column { forms, ranks, numbers: Some(series), .. } = &columns[index] else { continue };
        let c = usize::try_from(series.guess / 4).unwrap_or(usize::MAX);
        let other = match (series.guess, series.guess % 4) {
            (0 | 1, _) => &[][..],
            (_, 2) if c < index && guess(c).is_some() => &all[c][1..],
            (_, 3) if c > index && matches!(guess(c), Some(0 | 1)) => &all[c][..rows],
            _ => return Err("no such guess"),
        };
        all[index] = series.values(ranks.iter().map(|&rank| forms[rank].has_number()), other)?;
    }
    Ok(all)
}

impl Series {
    /// The start, and a value for each row. `other` has the guesses that another column gives.
    fn values(&self, has_number: impl Iterator<Item = bool>, other: &[i64]) -> Result<Vec<i64>> {
        let (mut values, mut integers) = (vec![self.start], self.integers.iter());
        for (row, has_number) in has_number.enumerate() {
            let above = values[row];
            let guess = match self.guess {
                0 => 0,
                1 => above,
                _ => other[row],
            };
            values.push(if has_number {
                let integer = *integers.next().ok_or("integers run out")?;
                guess.wrapping_add(self.offset).wrapping_add_unsigned(integer)
            } else {
                above
            });
        }
        require(integers.next().is_none(), "integers left over")?;
        Ok(values)
    }

    fn ranks(&self, rows: usize, forms: usize) -> Result<Vec<usize>> {
        require(matches!(self.guess, 0 | 1), "no such guess for ranks")?;
        let values = self.values((0..rows).map(|_| true), &[])?;
        let rank = |&value| usize::try_from(value).ok().filter(|&rank| rank < forms);
        values[1..].iter().map(|value| rank(value).ok_or("rank out of range")).collect()
    }
}

impl<'a> Rest<'a> {
    fn column(&mut self, rows: usize) -> Result<Column<'a>> {
        let filling = self.up_to(5, "no such filling")?;
        let count = self.up_to(rows.min(65_536), "too many forms")?;
        require(count >= 1, "no form")?;
        let ranks = if count > 1 { self.series()?.ranks(rows, count)? } else { vec![0; rows] };
        let numbers = (filling >= 2).then(|| self.series()).transpose()?;
        let form = |_| Form::new(filling, &self.strings([1, 2, 3, 1, 1, 1][filling])?);
        let forms = (0..count).map(form).collect::<Result<_>>()?;
        let texts = self.strings(if filling == 1 { rows } else { 0 })?;
        Ok(Column { forms, ranks, texts, numbers })
    }

    fn series(&mut self) -> Result<Series> {
        let sheet = self.up_to(3, "no such sheet")?;
        let count = self.up_to(self.integers[sheet].len() >> sheet, "count outside the sheet")?;
        let bytes = take(&mut self.integers[sheet], count << sheet)?;
        let integers = bytes.chunks(1 << sheet).map(number).collect();
        let [guess, offset, start] = [self.signed()?, self.signed()?, self.signed()?];
        Ok(Series { integers, guess, offset, start })
    }

    /// The next number of a description.
    fn signed(&mut self) -> Result<i64> {
        let mut zigzag = 0u64;
        for index in 0..10 {
            let byte = *self.descriptions.split_off_first().ok_or("descriptions run out")?;
            require(index < 9 || byte <= 1, "number of more than 64 bits")?;
            zigzag |= u64::from(byte & 0x7F) << (7 * index);
            if byte < 0x80 {
                break;
            }
        }
        Ok(if zigzag & 1 == 0 { zigzag / 2 } else { !(zigzag / 2) } as i64)
    }

    fn up_to(&mut self, most: usize, broken: &'static str) -> Result<usize> {
        usize::try_from(self.signed()?).ok().filter(|&number| number <= most).ok_or(broken)
    }

    fn strings(&mut self, count: usize) -> Result<Vec<&'a [u8]>> {
        let string = |_| {
            let len = self.strings.iter().position(|&byte| byte == self.stop);
            let len = len.ok_or("strings run out")?;
            Ok(&take(&mut self.strings, len + 1)?[..len])
        };
        (0..count).map(string).collect()
    }
}
