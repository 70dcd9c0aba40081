//! Weights as whole numbers at one scale, held exactly so that ties are true ties.

use num_integer::Integer;

use super::number::{Marks, Numeral, Ratio};
use super::paste::{self, Entry};
use super::scale::{Notation, Scale};
use super::symbol::Symbol;
use crate::message::{self, Usage};

/// The symbols in the order given, with their weights at one scale. The sum fits a `u64`.
pub(super) fn parse(text: &str) -> Result<(Vec<(Symbol, u64)>, Scale), Usage> {
    let mut reading = paste::read(text)?;
    let mut weighed = weigh(&reading.entries)?;
    let units: Vec<_> = weighed.0.iter().map(|&(_, units)| units).collect();
    if reading.remove_total(&units)? {
        weighed = weigh(&reading.entries)?;
    }
    reading.notes.iter().for_each(|note| message::say(format_args!("huff: --weights: {note}")));
    Ok(weighed)
}

fn weigh(entries: &[Entry]) -> Result<(Vec<(Symbol, u64)>, Scale), Usage> {
    let numerals = entries.iter().map(Entry::numeral).collect::<Result<Vec<_>, _>>()?;
    let symbols = paste::symbols(entries)?;
    let marks = Marks::of(&numerals);
    let value = |(entry, numeral): (&Entry, &Numeral)| {
        numeral.value(&marks).map_err(|problem| entry.error(&problem))
    };
    let ratios = entries.iter().zip(&numerals).map(value).collect::<Result<Vec<_>, _>>()?;
    let denominator = common_denominator(entries, &ratios)?;
    let units = to_units(entries, &ratios, denominator)?;
    let scale = Scale::new(denominator, ratios.iter().map(|ratio| ratio.notation).collect());
    Ok((symbols.into_iter().zip(units).collect(), scale))
}

fn common_denominator(entries: &[Entry], ratios: &[Ratio]) -> Result<u128, Usage> {
    entries.iter().zip(ratios).try_fold(1u128, |common, (entry, ratio)| {
        (common / common.gcd(&ratio.denominator)).checked_mul(ratio.denominator).ok_or_else(|| {
            entry.error("the common denominator overflows 128 bits; round to decimals")
        })
    })
}

fn to_units(entries: &[Entry], ratios: &[Ratio], denominator: u128) -> Result<Vec<u64>, Usage> {
    let has_fractions = ratios.iter().any(|it| matches!(it.notation, Notation::Fraction { .. }));
    let at_scale = match denominator {
        1 => String::new(),
        _ if has_fractions => {
            format!(" over the list's common denominator, {denominator}; round the weights")
        }
        _ => format!(" at the list's {} decimal places; round the weights", denominator.ilog10()),
    };
    let (mut units, mut total) = (Vec::new(), 0u64);
    for (entry, ratio) in entries.iter().zip(ratios) {
        let overflow = |what: &str| entry.error(&format!("{what} overflows 64 bits{at_scale}"));
        let weight = (denominator / ratio.denominator)
            .checked_mul(ratio.numerator.into())
            .and_then(|weight| u64::try_from(weight).ok())
            .ok_or_else(|| overflow("the weight"))?;
        total = total.checked_add(weight).ok_or_else(|| overflow("the sum of the weights"))?;
        units.push(weight);
    }
    Ok(units)
}
