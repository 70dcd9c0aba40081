//! Telling the headings above a table from an entry with a bad weight.

use super::cell;
use super::rows::Row;
use crate::teach::list::SEPARATORS;
use crate::teach::number::is_number;

/// How the usual headings of a column of weights begin.
const HEADINGS: [&str; 9] =
    ["weight", "count", "freq", "prob", "share", "percent", "value", "occurrence", "number"];
const SHORT_HEADINGS: [&str; 5] = ["p", "f", "n", "w", "%"];
/// What programs write in place of a number.
const PLACEHOLDERS: [&str; 8] = ["nan", "na", "n/a", "null", "none", "inf", "true", "false"];

/// Removes the header and a title above it. Returns a note on each line that was only a guess.
pub fn remove(rows: &mut Vec<Row>) -> Vec<String> {
    let weightless = rows.iter().take_while(|row| !has_weight(row)).count();
    let count = match (&rows[..weightless], rows.get(weightless)) {
        ([title, header], Some(_)) if title.cells.len() == 1 && is_usual(header) => 2,
        // If more lines lack a weight, the error belongs to them.
        ([header, ..], _) if is_usual(header) && rows.len() > 1 => 1,
        ([header], Some(first)) if is_plausible(header, first) => 1,
        _ => 0,
    };
    let note = |row: Row| row.place.skipped(row.source, "a heading");
    rows.drain(..count).filter(|row| !is_usual(row)).map(note).collect()
}

/// Whether the row holds something that is meant as a weight, even a bad one.
fn has_weight(row: &Row) -> bool {
    let last = row.cells.last().copied().unwrap_or_default();
    let last = last.trim().rsplit([' ', ':', '=']).find(|word| !matches!(*word, "" | "%"));
    let last = last.unwrap_or_default().trim_matches(['"', '\'']);
    is_number(last)
        || row.cells.iter().any(|it| it.contains(SEPARATORS) && cell::is_entry(it))
        || last.trim_start_matches(['-', '+', '.', '$', '€', '£']).starts_with(char::is_numeric)
        || PLACEHOLDERS.contains(&&*last.to_lowercase())
}

fn is_usual(row: &Row) -> bool {
    let last = row.cells.last().copied().unwrap_or_default().trim().to_lowercase();
    let mut words = last.split(|c: char| !c.is_alphabetic());
    // A lone `p` is more likely a name without a weight.
    let has_short_heading = columns(row).len() > 1
        && last
            .rsplit(' ')
            .next()
            .and_then(|word| word.split('(').next())
            .is_some_and(|word| SHORT_HEADINGS.contains(&word));
    !last.starts_with('#')
        && (has_short_heading || words.any(|word| HEADINGS.iter().any(|it| word.starts_with(it))))
}

/// Whether the row has a word over each column of `first`, in any language.
fn is_plausible(row: &Row, first: &Row) -> bool {
    let is_word = |text: &&str| {
        let text = text.trim().trim_matches('"');
        text.starts_with(char::is_alphabetic) && text.chars().count() > 1
    };
    let (headings, needed) = (columns(row), columns(first).len().min(2));
    headings.len() >= needed && headings.iter().take(needed).all(is_word)
}

fn columns<'a>(row: &Row<'a>) -> Vec<&'a str> {
    match row.cells[..] {
        [only] => only.split([':', '=']).flat_map(cell::words).collect(),
        _ => row.cells.clone(),
    }
}
