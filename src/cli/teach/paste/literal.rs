//! Dictionaries and lists as JSON and Python write them.
//!
//! A JSON parser would not do: it reads neither `'a'` nor `1/3`, and hides a repeated key.

use super::entry::{Entry, Place};
use super::{bare, cell, quotes};
use crate::message::Usage;
use crate::teach::list::SEPARATORS;
use crate::teach::number::is_number;

const OPENERS: [char; 3] = ['(', '[', '{'];
const CLOSERS: [char; 3] = [')', ']', '}'];
/// More than `OrderedDict([...])` needs. Each layer costs a pass over the text.
const MOST_LAYERS: usize = 4;

/// What stands in the brackets of `{...}`, `[...]`, `Counter({...})` or `weights = {...}`.
pub fn contents(text: &str) -> Option<&str> {
    let text = text.trim().trim_end_matches([';', ',']);
    let assigned = text.split_once('=').filter(|(variable, _)| is_identifier(variable.trim()));
    let (mut function, mut contents) = call(assigned.map_or(text, |(_, value)| value))?;
    for _ in 1..MOST_LAYERS {
        if function.ends_with("defaultdict") {
            contents = split(contents, &[',']).last().copied().unwrap_or(contents);
        }
        match call(contents) {
            // The brackets in `[('a', 5)]` and `[Fraction(1, 3)]` belong to the only entry.
            Some(inner) if !function.is_empty() => (function, contents) = inner,
            _ => break,
        }
    }
    Some(contents)
}

/// Whether [`read`] applies, as it does not to `[0,5; 0,25]` or `[1 2 3]`.
pub fn is_comma_separated(contents: &str) -> bool {
    let is_one_literal =
        || contents.trim_start().starts_with(['"', '\'']) || call(contents).is_some();
    split(contents, &[';']).len() == 1 && (contents.contains(',') || is_one_literal())
}

/// A dictionary that was cut short would pass for a list whose first name is `{"a"`.
pub fn refuse_unclosed(text: &str) -> Result<(), Usage> {
    let Some((before, inside)) = text.split_once('{') else { return Ok(()) };
    let is_dictionary = is_identifier(before.trim().trim_end_matches('('))
        && quotes::cell(inside.trim_start()).is_some_and(|(_, after)| after.starts_with(':'));
    if is_dictionary && !inside.contains('}') {
        let first = split(inside, &[','])[0];
        return Err(Place::Item(1).error(first, "the `{` before it is never closed"));
    }
    Ok(())
}

pub fn read(contents: &str) -> Result<Vec<Entry<'_>>, Usage> {
    let pieces = split(contents.trim().trim_end_matches(','), &[',']);
    bare::refuse_doubtful_commas(&pieces)?;
    (1..).zip(pieces).map(|(number, source)| entry(Place::Item(number), source)).collect()
}

fn entry(place: Place, source: &str) -> Result<Entry<'_>, Usage> {
    let parts = match (split(source, &SEPARATORS), call(source)) {
        (_, Some(("", _))) if source.trim_start().starts_with('{') => {
            let problem = "a dictionary inside a list is not read; write {\"a\": 5, \"b\": 9}";
            return Err(place.error(source, problem));
        }
        (_, Some(("", pair))) => split(pair, &[',']),
        (parts, _) => parts,
    };
    let (name, value) = match parts[..] {
        [key, value] => (Some(name(key).map_err(|problem| place.error(source, problem))?), value),
        [value] if is_number(&weight(value)) && !cell::is_entry(value) => (None, value),
        [_] => return cell::read(place, source),
        _ => return Err(place.error(source, "this is not one name with one weight")),
    };
    Ok(Entry { place, source, name, weight: weight(value) })
}

/// A key that is no string, such as `7` or `('a', 'b')`, is its own name.
fn name(key: &str) -> Result<String, &'static str> {
    let key = key.trim();
    string(key.strip_prefix(['b', 'u']).unwrap_or(key)).map_or(Ok(key.to_owned()), quotes::unescape)
}

/// The number in `5`, `"1/3"`, `Fraction(1, 3)`, `Decimal('0.1')` or `np.int64(5)`.
fn weight(value: &str) -> String {
    let unquoted = |text: &str| string(text.trim()).unwrap_or(text.trim()).to_owned();
    let is_numpy = |function: &str| {
        ["np.int", "np.uint", "np.float"].iter().any(|it| function.starts_with(it))
    };
    match call(value) {
        Some(("Fraction", terms)) => unquoted(terms).replacen(',', "/", 1),
        Some((function, number)) if function == "Decimal" || is_numpy(function) => unquoted(number),
        _ => unquoted(value),
    }
}

/// What stands between the quotes of `text`.
fn string(text: &str) -> Option<&str> {
    let mut characters = text.chars();
    let quote = quotes::closing(characters.next()?)?;
    characters.as_str().strip_suffix(quote)
}

fn is_identifier(text: &str) -> bool {
    !text.starts_with(char::is_numeric)
        && text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '.')
}

/// The name before the brackets that make up `text`, which may be empty, and their contents.
fn call(text: &str) -> Option<(&str, &str)> {
    let text = text.trim();
    let (function, bracketed) = text.split_at(text.find(OPENERS)?);
    let kind = OPENERS.iter().position(|&opener| bracketed.starts_with(opener))?;
    let contents = bracketed[1..].strip_suffix(CLOSERS[kind])?;
    let is_one_pair = split(contents, &CLOSERS).len() == 1;
    (is_identifier(function) && is_one_pair).then_some((function, contents))
}

/// Splits at the delimiters that are outside strings and brackets.
fn split<'a>(text: &'a str, delimiters: &[char]) -> Vec<&'a str> {
    let (mut pieces, mut start, mut depth, mut quote) = (Vec::new(), 0, 0usize, None);
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match quote {
            Some(_) if character == '\\' => drop(characters.next()),
            Some(closing) => quote = Some(closing).filter(|_| character != closing),
            None if depth == 0 && delimiters.contains(&character) => {
                pieces.push(&text[start..at]);
                start = at + character.len_utf8();
            }
            None if OPENERS.contains(&character) => depth += 1,
            None if CLOSERS.contains(&character) => depth = depth.saturating_sub(1),
            None => quote = quotes::closing(character),
        }
    }
    pieces.push(&text[start..]);
    pieces
}
