//! Cutting the lines of a table into cells.

use crate::teach::paste::entry::Place;
use crate::teach::paste::{quotes, rows};

const BARS: [char; 3] = ['|', '│', '┃'];

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub place: Place,
    pub source: &'a str,
}

/// The lines of `text` that hold something other than a ruling or a Markdown fence.
pub fn lines(text: &str) -> Vec<Line<'_>> {
    let is_ruling = |line: &str| {
        let is_stroke = |c| matches!(c, '-' | '=' | '+' | '|' | ':' | ' ' | '\t' | '─'..='╿');
        line.chars().all(is_stroke)
            && ["--", "==", "|-", ":-", "─", "━", "═"].iter().any(|it| line.contains(it))
    };
    let is_fence =
        |line: &str| line.strip_prefix("```").is_some_and(|it| it.chars().all(char::is_alphabetic));
    rows::lines(text)
        .into_iter()
        .filter(|(_, line)| !is_ruling(line) && !is_fence(line))
        .map(|(number, source)| Line { place: Place::Line(number), source })
        .collect()
}

/// What stands between two cells.
#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    Delimiter(char),
    /// As in Markdown.
    Bar,
    /// Tabs, or at least two spaces.
    Wide,
    Space,
}

impl Gap {
    /// Those that a heading is least likely to hold come first.
    pub const ALL: [Self; 6] = [
        Self::Delimiter('\t'),
        Self::Bar,
        Self::Delimiter(';'),
        Self::Delimiter(','),
        Self::Wide,
        Self::Space,
    ];

    /// The cells of a line, without their padding and quotes.
    pub fn split(self, line: &str) -> Vec<String> {
        let filled = |cell: &&str| !cell.trim().is_empty();
        match self {
            Self::Delimiter(delimiter) => {
                quotes::split(line, delimiter).into_iter().map(quotes::unquote).collect()
            }
            Self::Bar => between_bars(line).iter().map(|cell| unmark(cell.trim())).collect(),
            Self::Wide => {
                let cells = line.split('\t').flat_map(|part| part.split("  "));
                cells.filter(filled).map(quotes::unquote).collect()
            }
            Self::Space => {
                let cells = line.split('\t').flat_map(|part| quotes::split(part.trim(), ' '));
                cells.filter(filled).map(quotes::unquote).collect()
            }
        }
    }

    pub fn headings(self, line: &str) -> Vec<String> {
        let mut headings = self.split(line);
        // `freq (%)` is one heading.
        headings.dedup_by(|remark, _| self == Self::Space && remark.starts_with('('));
        headings
    }
}

fn between_bars(line: &str) -> Vec<String> {
    let line = line.trim();
    let (mut cells, mut cell) = (Vec::new(), String::new());
    for character in line.strip_prefix(BARS).unwrap_or(line).chars() {
        match character {
            '|' if cell.ends_with('\\') => cell.replace_range(cell.len() - 1.., "|"),
            _ if BARS.contains(&character) => cells.push(std::mem::take(&mut cell)),
            _ => cell.push(character),
        }
    }
    cells.extend(Some(cell).filter(|last| !last.is_empty()));
    cells
}

/// A cell without Markdown's `**bold**`, `` `code` `` and `\*`.
fn unmark(cell: &str) -> String {
    let within = |mark| cell.strip_prefix(mark)?.strip_suffix(mark).filter(|it| !it.is_empty());
    match cell.as_bytes() {
        [b'\\', escaped] if escaped.is_ascii_punctuation() => cell[1..].to_owned(),
        _ => quotes::unquote(within("**").or_else(|| within("`")).unwrap_or(cell)),
    }
}
