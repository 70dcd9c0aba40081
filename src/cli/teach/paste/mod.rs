//! Finds the names and weights in whatever was given to `--weights`.

mod bare;
mod cell;
mod columns;
mod entry;
mod header;
mod literal;
mod quotes;
mod rows;
mod total;

pub(super) use entry::{Entry, symbols};
use total::Layout;

use super::list::{self, Item, SEPARATORS};
use super::number::{is_digits, is_grouped, is_number};
use crate::message::{Usage, escape};

pub(super) struct Reading<'a> {
    pub entries: Vec<Entry<'a>>,
    /// The guesses that the user must be told of.
    pub notes: Vec<String>,
    layout: Layout,
}

impl<'a> From<Vec<Entry<'a>>> for Reading<'a> {
    fn from(entries: Vec<Entry<'a>>) -> Self {
        Self { entries, notes: Vec::new(), layout: Layout::Plain }
    }
}

impl Reading<'_> {
    fn is_complete(&self) -> bool {
        self.entries.iter().all(|entry| is_number(&entry.weight))
    }

    fn is_whole(&self) -> bool {
        self.is_complete() && symbols(&self.entries).is_ok()
    }
}

pub(super) fn read(text: &str) -> Result<Reading<'_>, Usage> {
    // A byte-order mark comes along with "$(cat file)", unless it is itself a name.
    let unmarked = text.strip_prefix('\u{FEFF}');
    let text = unmarked.filter(|rest| !rest.trim_start().starts_with(SEPARATORS)).unwrap_or(text);
    columns::read(text, read_plain(text))
}

/// Reads the forms in which each name comes right before its weight, or above it.
fn read_plain(text: &str) -> Result<Reading<'_>, Usage> {
    literal::refuse_unclosed(text)?;
    // Brackets and semicolons may be names, so the plain list has the first say.
    match list::parse("--weights", "weight", text) {
        Ok(items) if items.iter().all(|item| is_number(item.value)) => {
            let table = items.iter().any(spans_entries).then(|| rows::read(text).ok()).flatten();
            Ok(table.filter(Reading::is_whole).unwrap_or_else(|| Reading {
                notes: doubtful_comma(text, &items).into_iter().collect(),
                ..from_list(&items)
            }))
        }
        listed => match literal::contents(text) {
            Some(contents) if literal::is_comma_separated(contents) => {
                literal::read(contents).map(Reading::from)
            }
            Some(contents) => {
                read_unbracketed(contents, list::parse("--weights", "weight", contents))
            }
            None => read_unbracketed(text, listed),
        },
    }
}

/// `listed` is `text` read as a plain list.
fn read_unbracketed<'a>(
    text: &'a str,
    listed: Result<Vec<Item<'a>>, Usage>,
) -> Result<Reading<'a>, Usage> {
    let listed = listed.map(|items| from_list(&items));
    if listed.as_ref().is_ok_and(Reading::is_complete) {
        return listed;
    }
    if text.trim().contains([';', '\t', '\n', '\r']) {
        return rows::read(text);
    }
    if let Some(entries) = bare::read(text)? {
        return Ok(entries.into());
    }
    bare::refuse_doubtful_commas(&quotes::split(text, ','))?;
    match rows::read(text) {
        Ok(row) if row.is_complete() => Ok(row),
        _ if text.contains(SEPARATORS) => listed,
        row => row,
    }
}

fn from_list<'a>(items: &[Item<'a>]) -> Reading<'a> {
    let entry = |(number, item): (usize, &Item<'a>)| Entry {
        place: entry::Place::Item(number),
        source: item.source,
        name: Some(item.name.to_owned()),
        weight: item.value.to_owned(),
    };
    (1..).zip(items).map(entry).collect::<Vec<_>>().into()
}

/// Whether a name has swallowed the end of what came before, as `5;b` has in `a:0,5;b:1`.
fn spans_entries(item: &Item) -> bool {
    let is_unquoted = item.source.starts_with(item.name);
    let begins_with_decimals =
        item.name.split_once(';').is_some_and(|(before, _)| is_number(before.trim_end()));
    is_unquoted && (begins_with_decimals || item.name.contains(['\t', '\n', '\r']))
}

/// A note on `a:0,5 b:1` or `a:1,000 b:2`, which are valid lists but hardly meant as such.
fn doubtful_comma(text: &str, items: &[Item]) -> Option<String> {
    (2..).zip(items.windows(2)).find_map(|(number, pair)| {
        let (before, item) = (&pair[0], &pair[1]);
        let (digits, _) = item.name.split_once(' ').filter(|(digits, _)| is_digits(digits))?;
        let joined = format!("{},{digits}", before.value);
        let is_doubtful = (before.value == "0" || is_grouped(&joined, ','))
            && text.contains(&format!("{},{}", before.source, item.name));
        is_doubtful.then(|| {
            let name = escape(item.name);
            format!("item {number} is named `{name}`; if {joined} is one number, use semicolons")
        })
    })
}
