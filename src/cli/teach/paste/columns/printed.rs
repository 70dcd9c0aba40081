//! The table that `huff codes` prints, pasted back.

use super::grid::{Gap, Line};
use crate::teach::paste::entry::Entry;
use crate::teach::paste::quotes;
use crate::teach::symbol::Symbol;
use crate::teach::table::HEADINGS;

/// How the lines under the table begin.
const TOTALS: [&str; 5] =
    ["total  ", "bits per symbol  ", "entropy  ", "saving  ", "A lone symbol"];

/// Where the header is. A prompt or the output of `--steps` may come before it.
pub fn header(lines: &[Line]) -> Option<usize> {
    lines.iter().position(|line| Gap::Wide.split(line.source) == HEADINGS)
}

pub fn without_totals<'a, 'b>(lines: &'b [Line<'a>]) -> &'b [Line<'a>] {
    let is_total = |line: &&Line| {
        TOTALS.iter().any(|it| line.source.trim_start().starts_with(it))
            && Gap::Wide.split(line.source).len() <= 2
    };
    &lines[..lines.len() - lines.iter().rev().take_while(is_total).count()]
}

/// Turns `space`, `\n` and `U+200B` back into characters, unless the other names are words.
pub fn restore_characters(entries: &mut [Entry]) {
    let names = || entries.iter().filter_map(|entry| entry.name.as_deref());
    let is_word = |name: &str| name.chars().count() > 1 && !name.starts_with('\\');
    if names().any(|name| is_word(name) && character(name).is_none()) {
        return;
    }
    for name in entries.iter_mut().filter_map(|entry| entry.name.as_mut()) {
        if let Some(character) = character(name) {
            *name = character;
        }
    }
}

/// The character that is shown as `name`.
fn character(name: &str) -> Option<String> {
    let text = match name.strip_prefix("U+") {
        Some(digits) => char::from_u32(u32::from_str_radix(digits, 16).ok()?)?.to_string(),
        None if name == "space" => " ".to_owned(),
        None => quotes::unescape(name).ok()?,
    };
    let symbol = Symbol::Text(text);
    (!symbol.is_word() && symbol.to_string() == name).then(|| symbol.text())
}
