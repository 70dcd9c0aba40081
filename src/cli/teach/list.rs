//! Lists of names and values, such as `a:5, b = 9 "x,y":2`.

use std::collections::HashMap;

use super::symbol::Symbol;
use crate::message::{Usage, escape};

pub(super) const SEPARATORS: [char; 2] = [':', '='];

pub(super) struct Item<'a> {
    /// The option that gave the list, and the item's place in it from 1.
    place: (&'static str, usize),
    pub source: &'a str,
    pub name: &'a str,
    pub value: &'a str,
}

impl Item<'_> {
    pub fn symbol(&self) -> Symbol {
        Symbol::Text(self.name.to_owned())
    }

    /// An error that points at this item.
    pub fn error(&self, problem: &str) -> Usage {
        let (option, number) = self.place;
        Usage::new(format!("{option}: item {number}, `{}`: {problem}", escape(self.source.trim())))
    }
}

/// Splits a list whose items are separated by commas or spaces. `what` is a value, in errors.
pub(super) fn parse<'a>(
    option: &'static str,
    what: &str,
    list: &'a str,
) -> Result<Vec<Item<'a>>, Usage> {
    let (mut items, mut numbers) = (Vec::new(), HashMap::new());
    let (mut rest, mut follows_space) = (list.trim_start(), false);
    while !rest.is_empty() {
        let (name, after_name) = split_name(rest);
        let from_value = after_name.strip_prefix(SEPARATORS).map_or(after_name, str::trim_start);
        let value_len =
            from_value.find(|c: char| c == ',' || c.is_whitespace()).unwrap_or(from_value.len());
        let (value, after) = from_value.split_at(value_len);
        let number = items.len() + 1;
        let item = Item {
            place: (option, number),
            source: &rest[..rest.len() - after.len()],
            name,
            value,
        };
        if name.is_empty() {
            return Err(item.error("the name is missing; a space, comma, colon or equals sign needs quotes, as in \",\":5"));
        }
        // In `a:5 b c:3`, a missing value is likelier than a name with a space.
        if follows_space && rest.starts_with(name) && name.contains(char::is_whitespace) {
            return Err(item.error(&format!("a {what} is missing, or else the name needs quotes")));
        }
        if value.is_empty() {
            return Err(item.error(&format!("the {what} is missing")));
        }
        if let Some(first) = numbers.insert(name, number) {
            return Err(item.error(&format!("the name is repeated from item {first}")));
        }
        items.push(item);
        follows_space = !after.trim_start().starts_with(',');
        rest = after.trim_start().strip_prefix(',').unwrap_or(after).trim_start();
    }
    Ok(items)
}

/// The name that begins `text`, and what follows it from the separator on.
fn split_name(text: &str) -> (&str, &str) {
    let quoted =
        ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.split_once(quote));
    if let Some((name, after)) =
        quoted.filter(|(_, after)| after.trim_start().starts_with(SEPARATORS))
    {
        return (name, after.trim_start());
    }
    let (name, after) = text.split_at(text.find([':', '=', ',']).unwrap_or(text.len()));
    (name.trim_end(), after)
}
