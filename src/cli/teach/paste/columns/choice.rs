//! Which column holds the weights, and which the names.

use super::heading::{self, Kind, Role};
use crate::message::escape;
use crate::teach::number::{Marks, Numeral, is_digits, is_number};

/// Shares of the alphabet at two decimal places are off by up to 4% of the largest.
const MOST_ROUNDING: f64 = 0.05;

pub struct Column {
    pub heading: String,
    pub role: Role,
    pub cells: Vec<String>,
}

impl Column {
    pub fn new(heading: String, cells: Vec<String>) -> Self {
        let mut column = Self { role: heading::role(&heading), heading, cells };
        // Over text, `value` or a blank is no sign of weights or of an index.
        let is_text = !column.has_numbers() && !column.is_blank();
        if is_text && (column.kind().is_some() || column.heading.trim().is_empty()) {
            column.role = Role::Unknown;
        }
        column
    }

    pub fn kind(&self) -> Option<Kind> {
        if let Role::Weight(kind) = self.role { Some(kind) } else { None }
    }

    pub fn has_numbers(&self) -> bool {
        self.cells.iter().any(|cell| is_number(cell))
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.trim().is_empty())
    }

    pub fn shown(&self) -> String {
        format!("`{}`", escape(&self.heading))
    }

    /// The numbers, and the last digit's worth.
    fn values(&self) -> Option<(Vec<f64>, f64)> {
        let numerals: Vec<_> =
            self.cells.iter().map(|it| Numeral::parse(it)).collect::<Option<_>>()?;
        let marks = Marks::of(&numerals);
        let ratios: Vec<_> =
            numerals.iter().map(|it| it.value(&marks).ok()).collect::<Option<_>>()?;
        let unit = 1.0 / ratios.iter().map(|ratio| ratio.denominator).max()? as f64;
        Some((ratios.iter().map(|it| it.numerator as f64 / it.denominator as f64).collect(), unit))
    }

    /// Whether these are the numbers of `other` at another scale, but for rounding.
    fn follows(&self, other: &Self) -> bool {
        let (Some((own, unit)), Some((others, _))) = (self.values(), other.values()) else {
            return false;
        };
        let [top, other_top] = [&own, &others].map(|it| it.iter().copied().fold(0.0, f64::max));
        let slack = unit.min(MOST_ROUNDING * top);
        let is_near = |(own, other): (&f64, &f64)| (own - other * top / other_top).abs() <= slack;
        top > 0.0 && own.iter().zip(&others).all(is_near)
    }
}

pub struct Choice<'a> {
    pub weights: &'a Column,
    /// None if all columns hold weights.
    pub names: Option<&'a Column>,
    /// What the user must be told, if the headings leave some doubt.
    pub note: Option<String>,
}

/// The choice, or what is wrong with the header.
pub fn choose(columns: &[Column]) -> Result<Choice<'_>, String> {
    let kind = |column: &Column| column.kind();
    let mut rivals = lowest(columns, kind);
    // Counts are exact, where their shares are rounded.
    rivals.sort_by_key(|column| !column.cells.iter().all(|cell| is_digits(cell)));
    let (&weights, rivals) = rivals.split_first().ok_or("no heading names the weights")?;
    let is_weights = |column: &Column| std::ptr::eq(column, weights);
    let is_unexplained = |column: &&Column| column.role == Role::Unknown && column.has_numbers();
    // In `n, sign, times`, the first column only counts the rows.
    let mut later = columns.iter().skip_while(|column| !is_weights(column));
    let unexplained = later.find(is_unexplained).filter(|_| heading::is_faint(&weights.heading));
    if let Some(rival) = rivals.iter().copied().find(|it| !it.follows(weights)).or(unexplained) {
        return Err(ambiguity("weights", [weights, rival], "head only one of them `weight`"));
    }
    let names = match lowest(columns, |it| distance_from_names(it).filter(|_| !is_weights(it)))[..]
    {
        [] => None,
        [names] => Some(names),
        [first, second, ..] => {
            return Err(ambiguity("names", [first, second], "head one of them `symbol`"));
        }
    };
    let is_sure = rivals.is_empty()
        && !columns.iter().any(|column| is_unexplained(&column))
        && names.is_none_or(|names| names.role == Role::Symbol || !names.has_numbers());
    let note = (!is_sure).then(|| {
        let names = names.map(|names| format!(", and the names from {}", names.shown()));
        format!("the weights are taken from {}{}", weights.shown(), names.unwrap_or_default())
    });
    Ok(Choice { weights, names, note })
}

/// Lower for a column that is likelier to hold the names.
fn distance_from_names(column: &Column) -> Option<u8> {
    let is_text = !column.cells.iter().all(|cell| is_number(cell));
    match column.role {
        Role::Symbol if heading::bare(&column.heading) == "symbol" => Some(0),
        Role::Symbol if is_text => Some(1),
        Role::Symbol => Some(2),
        Role::Unknown if is_text => Some(3),
        Role::Unknown | Role::Weight(Kind::Vague) => Some(4),
        Role::Extra => Some(5),
        Role::Weight(_) => None,
    }
}

/// All the columns that share the lowest key.
fn lowest<K: Ord>(columns: &[Column], key: impl Fn(&Column) -> Option<K>) -> Vec<&Column> {
    let least = columns.iter().filter_map(&key).min();
    columns.iter().filter(|column| least.is_some() && key(column) == least).collect()
}

fn ambiguity(what: &str, columns: [&Column; 2], remedy: &str) -> String {
    let [first, second] = columns.map(Column::shown);
    format!(
        "it is ambiguous whether {first} or {second} holds the {what}; {remedy}, or leave one out"
    )
}
