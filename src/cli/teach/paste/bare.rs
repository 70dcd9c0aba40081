//! Numbers without names on one line, and the commas between digits that make a list ambiguous.

use super::cell;
use super::entry::{Entry, Place};
use crate::message::Usage;
use crate::teach::list::SEPARATORS;
use crate::teach::number::{is_digits, is_grouped, is_number};

const DOUBTFUL_COMMA: &str = "the comma is ambiguous: it may separate thousands, decimals or \
    items; write 1000 or 1.5, or separate the items by semicolons";

/// The numbers in `5, 9, 12` or `5 9 12`, if the line holds nothing else.
pub fn read(line: &str) -> Result<Option<Vec<Entry<'_>>>, Usage> {
    let line = line.trim().trim_end_matches(',');
    let pieces: Vec<_> = line.split(',').collect();
    let words: Vec<_> = pieces.iter().map(|piece| cell::words(piece)).collect();
    if !words.iter().all(|words| !words.is_empty() && words.iter().all(|word| is_number(word))) {
        return Ok(None);
    }
    refuse_doubtful_commas(&pieces)?;
    // `0,5` and `1,500` are as likely one number as two.
    if let [first, second, ..] = pieces[..]
        && is_tight(first, second)
        && (first == "0" && !second.contains(['.', '/'])
            || pieces.len() == 2 && is_grouped(line, ','))
    {
        return Err(Place::Item(1).error(&format!("{first},{second}"), DOUBTFUL_COMMA));
    }
    let entry = |(number, source)| {
        let place = Place::Item(number);
        if number > 1 && has_leading_zero(source) {
            let problem = "the space before it is ambiguous: it may separate thousands or items";
            return Err(place.error(source, problem));
        }
        Ok(Entry { place, source, name: None, weight: source.to_owned() })
    };
    (1..).zip(words.concat()).map(entry).collect::<Result<_, _>>().map(Some)
}

/// Refuses a split at commas that may have cut a number in two, as in `a:1,000` or `0,5 0,25`.
pub fn refuse_doubtful_commas(pieces: &[&str]) -> Result<(), Usage> {
    let is_spaced = |piece: &&str| piece.trim_end().contains(' ');
    let has_other_gaps = pieces.iter().skip(1).any(is_spaced)
        || pieces.first().is_some_and(|first| is_spaced(&first.trim_start()));
    for (number, pair) in (1..).zip(pieces.windows(2)) {
        let (before, after) = (pair[0], pair[1]);
        let is_rest_of_number = cell::words(after).iter().all(|word| is_number(word));
        if is_tight(before, after)
            && is_rest_of_number
            && (has_other_gaps || before.contains(SEPARATORS) || has_leading_zero(after))
        {
            return Err(Place::Item(number).error(&format!("{before},{after}"), DOUBTFUL_COMMA));
        }
    }
    Ok(())
}

/// Whether the comma between these pieces has a digit on either side.
pub fn is_tight(before: &str, after: &str) -> bool {
    before.ends_with(|c: char| c.is_ascii_digit()) && after.get(..1).is_some_and(is_digits)
}

fn has_leading_zero(text: &str) -> bool {
    text.starts_with('0') && text.get(..2).is_some_and(is_digits)
}
