//! From the whole numbers that the tree is built of, back to weights as people wrote them.

use num_integer::Integer;

/// The most decimal places whose unit still fits in a `u128`.
pub(super) const MOST_PLACES: u32 = 38;

/// How a weight was written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notation {
    Decimal,
    Percentage,
    /// Not reduced, so that 2/36 is still recognised beside 1/36.
    Fraction {
        numerator: u64,
        denominator: u64,
    },
}

/// What the whole numbers that stand for weights mean.
pub(super) struct Scale {
    /// How many units make a weight of 1.
    denominator: u128,
    /// For each symbol of a list; empty if the symbols were counted.
    notations: Vec<Notation>,
    has_fractions: bool,
    is_all_percentages: bool,
}

impl Default for Scale {
    fn default() -> Self {
        Self::new(1, Vec::new())
    }
}

impl Scale {
    pub fn new(denominator: u128, notations: Vec<Notation>) -> Self {
        let has_fractions = notations.iter().any(|it| matches!(it, Notation::Fraction { .. }));
        let is_all_percentages =
            !notations.is_empty() && notations.iter().all(|&it| it == Notation::Percentage);
        Self { denominator, notations, has_fractions, is_all_percentages }
    }

    /// Whether JSON's numbers say all there is to say about the weights.
    pub fn is_decimal(&self) -> bool {
        self.notations.iter().all(|&notation| notation == Notation::Decimal)
    }

    /// An amount such as a number of bits: a fraction if the list has any, or else a decimal.
    pub fn show(&self, units: u128) -> String {
        if self.has_fractions { self.fraction(units) } else { self.decimal_or_fraction(units) }
    }

    /// The weight of several symbols together.
    pub fn show_sum(&self, units: u64) -> String {
        if self.is_all_percentages { self.percentage(units) } else { self.show(units.into()) }
    }

    /// The weight of the symbol at this index, in its own notation.
    pub fn show_given(&self, symbol: usize, units: u64) -> String {
        match self.notations.get(symbol) {
            None | Some(Notation::Decimal) => self.decimal_or_fraction(units.into()),
            Some(Notation::Percentage) => self.percentage(units),
            Some(Notation::Fraction { numerator, denominator }) => {
                format!("{numerator}/{denominator}")
            }
        }
    }

    /// Exact if a decimal can be, and otherwise rounded.
    pub fn to_json(&self, units: impl Into<u128>) -> serde_json::Number {
        let units = units.into();
        let rounded = || (units as f64 / self.denominator as f64).to_string();
        self.decimal(units).unwrap_or_else(rounded).parse().expect("a decimal is a JSON number")
    }

    fn lowest_terms(&self, units: u128) -> (u128, u128) {
        let common = units.gcd(&self.denominator);
        (units / common, self.denominator / common)
    }

    fn fraction(&self, units: u128) -> String {
        match self.lowest_terms(units) {
            (whole, 1) => whole.to_string(),
            (numerator, denominator) => format!("{numerator}/{denominator}"),
        }
    }

    /// The decimal without needless zeros, if it ends.
    fn decimal(&self, units: u128) -> Option<String> {
        let (numerator, denominator) = self.lowest_terms(units);
        let (whole, rest) = numerator.div_rem(&denominator);
        let places = (0..=MOST_PLACES).find(|&places| 10u128.pow(places) % denominator == 0)?;
        let digits = rest * (10u128.pow(places) / denominator);
        Some(match places as usize {
            0 => whole.to_string(),
            places => format!("{whole}.{digits:0places$}"),
        })
    }

    fn decimal_or_fraction(&self, units: u128) -> String {
        self.decimal(units).unwrap_or_else(|| self.fraction(units))
    }

    fn percentage(&self, units: u64) -> String {
        self.decimal_or_fraction(100 * u128::from(units)) + "%"
    }
}
