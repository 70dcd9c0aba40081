//! The ways to read one column: as whole cells that recur, as numbers, or as text.

use super::forms::{Dictionary, Forms};
use super::grid::{Cell, Grid};
use super::numbers::{Notation, Numbers};
use super::price;
use super::typed::{Typed, usual_picture};
use crate::block::cost::{BYTE, Cost};
use crate::block::model::table::description::Radix;

/// How often each must occur in the mean, to be worth listing. A rarer word is cheaper through
/// repeats, and a plain number is nearly as cheap by itself.
const WORD_RECURS: usize = 2;
const NUMBER_RECURS: usize = 8;
const FORM_RECURS: usize = 4;
/// Plain numbers show at most so many forms in the sample: their own, a gap, and odd spellings.
const PLAIN_FORMS: usize = 4;

/// A column that has neither is text.
pub(super) struct Column {
    pub words: Option<Forms>,
    pub numbers: Option<Numbers>,
}

impl Column {
    /// `sampled` are some rows after the first.
    #[inline(always)]
    pub fn read(grid: &Grid, column: usize, stop: u8, sampled: &[usize]) -> Self {
        let pairs = sampled.iter().step_by(4).flat_map(|&row| [row - 1, row]);
        let sample: Vec<_> = pairs.map(|row| grid.cell(row, column)).collect();
        let found = notation_of(&sample, stop);
        let is_plain = found.is_some_and(|(_, forms)| forms <= PLAIN_FORMS);
        let most = grid.rows / if is_plain { NUMBER_RECURS } else { WORD_RECURS };
        let mut words = Dictionary::new(stop, grid.rows, most);
        let recur = grid.column(column).try_for_each(
            #[inline(always)]
            |cell| words.add(cell),
        );
        match (recur, found) {
            (Some(()), Some((notation, _))) => Self::of_numeric_words(words, notation, stop),
            (Some(()), None) => Self { words: Some(words.finish()), numbers: None },
            (None, Some((notation, _))) => {
                let most = grid.rows / FORM_RECURS;
                Self {
                    words: None,
                    numbers: Numbers::read(grid.column(column), notation, stop, most),
                }
            }
            (None, None) => Self { words: None, numbers: None },
        }
    }

    /// Reads each word just once, and ranks the words by their numbers.
    #[inline(always)]
    fn of_numeric_words(words: Dictionary, notation: Notation, stop: u8) -> Self {
        let cells = (0..words.len()).map(|rank| words.get(rank));
        let Some(mut numbers) = Numbers::read(cells, notation, stop, words.len()) else {
            return Self { words: Some(words.finish()), numbers: None };
        };
        let (forms, mut values) = (numbers.forms.ranks, numbers.values);
        let has_number = |word: u16| numbers.has_number[usize::from(forms[usize::from(word)])];
        numbers.forms.ranks = words.ranks().iter().map(|&word| forms[usize::from(word)]).collect();
        let mut last = values[0];
        let value = |&word: &u16| {
            last = if has_number(word) { values[usize::from(word)] } else { last };
            last
        };
        numbers.values = words.ranks().iter().map(value).collect();
        for (word, value) in (0..).zip(&mut values) {
            *value = if has_number(word) { *value } else { i64::MIN };
        }
        Self { words: Some(words.finish_by(&values)), numbers: Some(numbers) }
    }
}

/// The cheapest way to read `sample` as numbers, and the forms that it then has. Each second cell
/// is from the row after the one before it.
fn notation_of(sample: &[Cell], stop: u8) -> Option<(Notation, usize)> {
    let typed: Vec<_> = sample.iter().filter_map(|&cell| Typed::find(cell)).collect();
    if typed.is_empty() {
        return None;
    }
    let seconds: Vec<_> = (1..sample.len()).step_by(2).collect();
    let trial = |notation| {
        let numbers = Numbers::read(sample.iter().copied(), notation, stop, sample.len())?;
        let (values, forms) = (&numbers.values, &numbers.forms);
        let filled = numbers.has_number.iter().filter(|&&has| has).count();
        let own = price::of_series(&seconds, |row| values[row]);
        let above = price::of_series(&seconds, |row| values[row].wrapping_sub(values[row - 1]));
        // A form that is new in so small a sample will hardly be the last.
        let novelty = (forms.len - 1) as Cost * BYTE / sample.len() as Cost;
        let cost = own.min(above) + price::of_ranks(forms) + novelty;
        // In an address or a hash, nearly every number has a form of its own.
        (3 * (filled - 1) <= 2 * typed.len()).then_some((cost, notation, forms.len))
    };
    let number = trial(Notation::Number(usual_picture(&typed)));
    let has_more = |typed: &Typed| {
        [typed.before, typed.after]
            .iter()
            .any(|cell| cell.bytes().iter().any(u8::is_ascii_hexdigit))
    };
    let is_in = |radix: Radix| {
        let is_foreign = |byte: &u8| {
            byte.is_ascii_alphanumeric() && !radix.digits().contains(byte) && *byte != b'x'
        };
        radix == Radix::Decimal || !sample.iter().any(|cell| cell.bytes().iter().any(is_foreign))
    };
    let radixes = [Radix::Decimal, Radix::UpperHex, Radix::LowerHex];
    let radixes = if typed.iter().any(has_more) { &radixes[..] } else { &[] };
    let digits = radixes
        .iter()
        .filter(|&&radix| is_in(radix))
        .filter_map(|&radix| trial(Notation::Digits(radix)));
    number
        .into_iter()
        .chain(digits)
        .min_by_key(|&(cost, ..)| cost)
        .map(|(_, notation, forms)| (notation, forms))
}

/// Reads a column as text: its forms are the quotes and the ends of its cells, and the rest goes to
/// `texts`, each with a stop.
#[inline(always)]
pub(super) fn read_texts(
    grid: &Grid,
    column: usize,
    stop: u8,
    texts: &mut Vec<u8>,
) -> Option<Forms> {
    /// A quote, and a line end of two bytes.
    const LONGEST_END: usize = 3;
    let is_end =
        |&&byte: &&u8| matches!(byte, b'"' | b'\r' | b'\n') || byte == grid.shape.separator;
    let (mut forms, mut last) = (Dictionary::new(stop, grid.rows, 256), None);
    for cell in grid.column(column) {
        let bytes = cell.bytes();
        let start = usize::from(bytes.starts_with(b"\""));
        let end =
            bytes.len() - bytes[start..].iter().rev().take(LONGEST_END).take_while(is_end).count();
        texts.extend_from_slice(&bytes[start..end]);
        texts.push(stop);
        let after = cell.part(end..bytes.len());
        if let Some((same, end)) = last.replace((start, after))
            && same == start
            && end == after
        {
            forms.repeat();
        } else {
            let form = [&bytes[..start], &[stop], after.bytes()].concat();
            forms.add(Cell::new(&form, 0..form.len()))?;
        }
    }
    Some(forms.finish())
}
