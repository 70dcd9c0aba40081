//! Decimal weights, held exactly so that ties are true ties.

use super::list::{self, Item};
use super::symbol::Symbol;
use crate::message::Usage;

/// The most decimal places whose unit still fits in a `u128`.
const MOST_PLACES: usize = 38;

/// How many decimal places the whole numbers that stand for weights have.
#[derive(Clone, Copy, Default)]
pub(super) struct Scale(u32);

impl Scale {
    /// The decimal that `units` stands for, without needless zeros.
    pub fn show(self, units: impl Into<u128>) -> String {
        let (units, one, places) = (units.into(), 10u128.pow(self.0), self.0 as usize);
        let shown = format!("{}.{:0places$}", units / one, units % one);
        shown.trim_end_matches('0').trim_end_matches('.').to_owned()
    }

    pub fn to_json(self, units: impl Into<u128>) -> serde_json::Number {
        self.show(units).parse().expect("a decimal is a JSON number")
    }
}

/// The symbols in the order given, with their weights at one scale. The sum fits a `u64`.
pub(super) fn parse(text: &str) -> Result<(Vec<(Symbol, u64)>, Scale), Usage> {
    let items = list::parse("--weights", "weight", text)?;
    let digits = items.iter().map(split_digits).collect::<Result<Vec<_>, _>>()?;
    let places = digits.iter().map(|(_, fraction)| fraction.len()).max().unwrap_or(0);
    let (mut weighted, mut total) = (Vec::new(), 0u64);
    for (item, (whole, fraction)) in items.iter().zip(digits) {
        let overflow = |what: &str| match places {
            0 => item.error(&format!("{what} overflows 64 bits")),
            _ => item
                .error(&format!("{what} overflows 64 bits at the list's {places} decimal places")),
        };
        let weight =
            format!("0{whole}{fraction:0<places$}").parse().map_err(|_| overflow("the weight"))?;
        total = total.checked_add(weight).ok_or_else(|| overflow("the sum of the weights"))?;
        weighted.push((item.symbol(), weight));
    }
    Ok((weighted, Scale(places as u32)))
}

/// The digits before the point, and those after it that matter.
fn split_digits<'a>(item: &Item<'a>) -> Result<(&'a str, &'a str), Usage> {
    let (whole, fraction) = item.value.split_once('.').unwrap_or((item.value, ""));
    if item.value.starts_with(['-', '−']) {
        return Err(item.error("the weight is negative"));
    }
    if item.value == "." || !whole.chars().chain(fraction.chars()).all(|c| c.is_ascii_digit()) {
        return Err(item.error("the weight is not a number like 12 or 0.35"));
    }
    match fraction.trim_end_matches('0') {
        fraction if fraction.len() > MOST_PLACES => {
            Err(item.error(&format!("the weight overflows {MOST_PLACES} decimal places")))
        }
        fraction => Ok((whole, fraction)),
    }
}
