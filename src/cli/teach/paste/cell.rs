//! An entry that stands in one piece: `a:5`, `new york 5`, `"a b" 5` or `5`.

use super::entry::{Entry, Place};
use super::quotes;
use crate::message::Usage;
use crate::teach::list::SEPARATORS;
use crate::teach::number::{is_grouped, is_number};

/// Splits at spaces, except those of `10 %` and `1 / 3`.
pub fn words(text: &str) -> Vec<&str> {
    let (mut words, mut start, mut end) = (Vec::new(), 0, 0);
    for piece in text.split_inclusive([' ', '\t']) {
        let (so_far, next) = (text[start..end].trim(), piece.trim());
        let ends_in_digit = |text: &str| text.ends_with(|c: char| c.is_ascii_digit());
        let continues = next.is_empty()
            || ends_in_digit(so_far) && (next == "%" || next == "/")
            || so_far.strip_suffix(" /").is_some_and(ends_in_digit);
        if !continues {
            words.extend(Some(so_far).filter(|word| !word.is_empty()));
            start = end;
        }
        end += piece.len();
    }
    words.extend(Some(text[start..].trim()).filter(|word| !word.is_empty()));
    words
}

pub fn read(place: Place, source: &str) -> Result<Entry<'_>, Usage> {
    let text = source.trim().trim_end_matches([';', ',']);
    let entry = |name: Option<&str>, weight: &str| {
        let weight = quotes::unquote(weight.trim());
        Ok(Entry { place, source, name: name.map(str::to_owned), weight })
    };
    match quotes::cell(text) {
        Some((number, "")) if is_number(&number) => return entry(None, &number),
        Some((name, after)) => {
            let after = after.trim_start();
            return entry(Some(&name), after.strip_prefix(SEPARATORS).unwrap_or(after));
        }
        None => {}
    }
    let words = words(text);
    // In `: 5`, the colon is the name.
    let is_named_by_separator = words.len() == 2 && matches!(words[0], ":" | "=");
    if let Some((name, weight)) = text.split_once(SEPARATORS).filter(|_| !is_named_by_separator) {
        return entry(Some(name.trim_end()), weight);
    }
    match words[..] {
        [] => entry(None, ""),
        [word] if word.starts_with(char::is_numeric) || is_number(word) => entry(None, word),
        [name] => entry(Some(name), ""),
        [_, .., weight] if !is_number(weight) => entry(Some(text), weight),
        [_, ref middle @ .., weight] => {
            let whole_part = text.split(['.', ',']).next().unwrap_or(text);
            if middle.iter().any(|word| is_number(word)) || is_grouped(whole_part, ' ') {
                let problem = "it is ambiguous where the name ends; \
                    put a colon or tab before the weight, and a semicolon between entries";
                return Err(place.error(source, problem));
            }
            entry(Some(text[..text.trim_end().len() - weight.len()].trim_end()), weight)
        }
    }
}

/// Whether `text` holds both a name and a weight.
pub fn is_entry(text: &str) -> bool {
    read(Place::Item(1), text).is_ok_and(|entry| entry.name.is_some() && is_number(&entry.weight))
}
