//! Finding the first number in a cell, and the picture that spells it as it was typed.

use super::grid::Cell;
use crate::block::model::table::picture::{MOST_DIGITS, Picture};

const POWERS: [i64; MOST_DIGITS as usize + 1] = {
    let (mut powers, mut index) = ([1; _], 1);
    while index < powers.len() {
        powers[index] = 10 * powers[index - 1];
        index += 1;
    }
    powers
};

/// A number as it stands in a cell. Digits past the eighteenth are left to what follows it.
#[derive(Clone, Copy)]
pub(super) struct Typed<'a> {
    pub before: Cell<'a>,
    pub after: Cell<'a>,
    /// Its digits as one integer, with its sign.
    integer: i64,
    width: u8,
    point: u8,
    places: u8,
    has_leading_zero: bool,
    has_trailing_zero: bool,
}

impl<'a> Typed<'a> {
    #[inline(always)]
    pub fn find(cell: Cell<'a>) -> Option<Self> {
        let bytes = cell.bytes();
        let first = bytes.iter().position(u8::is_ascii_digit)?;
        let digit = |at: usize| {
            bytes.get(at).map(|byte| byte.wrapping_sub(b'0')).filter(|&digit| digit < 10)
        };
        let is_point = |at: usize| matches!(bytes.get(at), Some(b'.' | b','));
        let mut start = first - usize::from(first > 0 && bytes[first - 1] == b'.');
        let (mut end, mut integer) = (start, 0);
        let mut read_digits = |end: &mut usize, most: u8| {
            let mut count = 0;
            while let Some(digit) = digit(*end).filter(|_| count < most) {
                (integer, *end, count) = (10 * integer + i64::from(digit), *end + 1, count + 1);
            }
            count
        };
        let (width, mut point, mut places) = (read_digits(&mut end, MOST_DIGITS), b'.', 0);
        if is_point(end) && digit(end + 1).is_some() && width < MOST_DIGITS {
            (point, end) = (bytes[end], end + 1);
            places = read_digits(&mut end, MOST_DIGITS - width);
        }
        let (has_leading_zero, has_trailing_zero) = (bytes[start] == b'0', bytes[end - 1] == b'0');
        // No integer is minus zero, so that sign stays in the form.
        if start > 0 && bytes[start - 1] == b'-' && integer != 0 {
            (start, integer) = (start - 1, -integer);
        }
        let (before, after) = (cell.part(0..start), cell.part(end..bytes.len()));
        Some(Self {
            before,
            after,
            integer,
            width,
            point,
            places,
            has_leading_zero,
            has_trailing_zero,
        })
    }

    /// The picture that is most like `usual` of those that spell it, and its integer with that.
    #[inline(always)]
    pub fn spelled(&self, usual: Picture) -> (Picture, i64) {
        let is_wide_enough =
            self.width == usual.width || self.width > usual.width && !self.has_leading_zero;
        let own_width = if self.has_leading_zero { self.width } else { self.width.min(1) };
        let has_room = self.width + usual.places <= MOST_DIGITS;
        let places = if has_room { usual.places.max(self.places) } else { self.places };
        // An empty picture would say that there is no number.
        let width =
            if is_wide_enough && usual.width + places > 0 { usual.width } else { own_width };
        let is_trimmed = self.places > usual.least_places && !self.has_trailing_zero;
        let least_places = if is_trimmed { usual.least_places } else { self.places };
        let point = if self.places > 0 { self.point } else { usual.point };
        let integer = self.integer * POWERS[usize::from(places - self.places)];
        (Picture { width, point, least_places, places }, integer)
    }
}

/// The picture that spells nearly all of `sample`, which is not empty.
pub(super) fn usual_picture(sample: &[Typed]) -> Picture {
    // A rarer way of spelling is cheaper as a form of its own.
    let rare = sample.len() / 16;
    let nth = |index: usize, of: fn(&Typed) -> u8| {
        let mut counts = [0; MOST_DIGITS as usize + 1];
        sample.iter().for_each(|typed| counts[usize::from(of(typed))] += 1);
        let totals = counts.iter().scan(0, |total, count| {
            *total += count;
            Some(*total)
        });
        totals.take_while(|&total| total <= index).count() as u8
    };
    let [least_places, places] =
        [rare, sample.len() - 1 - rare].map(|index| nth(index, |typed| typed.places));
    let padded =
        nth(sample.len() - 1 - rare / 2, |typed| typed.width * u8::from(typed.has_leading_zero));
    let width = nth(rare, |typed| typed.width).min(padded.max(1));
    let point = sample.iter().find(|typed| typed.places > 0).map_or(b'.', |typed| typed.point);
    Picture { width, point, least_places, places }
}
