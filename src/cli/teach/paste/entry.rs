//! One name and weight, and where it was found.

use std::collections::HashMap;
use std::fmt;

use crate::message::{Usage, escape};
use crate::teach::number::{Numeral, is_number};
use crate::teach::symbol::Symbol;

/// Counted from 1.
#[derive(Clone, Copy)]
pub enum Place {
    Item(usize),
    Line(usize),
}

impl Place {
    /// An error that points at `source`, which stands here.
    pub fn error(self, source: &str, problem: &str) -> Usage {
        Usage::new(format!("--weights: {self}, `{}`: {problem}", escape(source.trim())))
    }

    /// A note that `source`, which stands here, was taken for `what`.
    pub fn skipped(self, source: &str, what: &str) -> String {
        format!("{self}, `{}`: skipped as {what}", escape(source))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Item(number) => write!(f, "item {number}"),
            Self::Line(number) => write!(f, "line {number}"),
        }
    }
}

pub struct Entry<'a> {
    pub place: Place,
    pub source: &'a str,
    /// A bare number has none.
    pub name: Option<String>,
    pub weight: String,
}

impl Entry<'_> {
    pub fn error(&self, problem: &str) -> Usage {
        self.place.error(self.source, problem)
    }

    pub fn numeral(&self) -> Result<Numeral<'_>, Usage> {
        Numeral::parse(&self.weight).ok_or_else(|| match self.weight.as_str() {
            "" => self.error("the weight is missing"),
            _ if self.begins_with_number() => {
                self.error("the weight is not a number; the name must come before the weight")
            }
            _ => self.error("the weight is not a number like 12, 0.35, 1e3, 10% or 1/3"),
        })
    }

    fn begins_with_number(&self) -> bool {
        self.name.as_deref().and_then(|name| name.split(' ').next()).is_some_and(is_number)
    }
}

/// The entries' own names, or new ones if all are bare numbers.
pub fn symbols(entries: &[Entry]) -> Result<Vec<Symbol>, Usage> {
    if entries.iter().all(|entry| entry.name.is_none()) {
        // Names like `aa` would make the message `aa` ambiguous.
        let names: Vec<_> = match entries.len() {
            count @ ..=26 => ('a'..='z').take(count).map(String::from).collect(),
            count => (1..=count).map(|number| format!("s{number}")).collect(),
        };
        return Ok(names.into_iter().map(Symbol::Text).collect());
    }
    let mut places = HashMap::new();
    let mut symbols = Vec::new();
    for entry in entries {
        let name = match &entry.name {
            None => return Err(entry.error("the name is missing, though others have one")),
            Some(name) if name.is_empty() => return Err(entry.error("the name is missing")),
            Some(name) => name,
        };
        if let Some(first) = places.insert(name, entry.place) {
            return Err(entry.error(&format!("the name is repeated from {first}")));
        }
        symbols.push(Symbol::Text(name.clone()));
    }
    Ok(symbols)
}
