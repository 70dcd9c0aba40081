//! One weight as written: `12`, `0,35`, `1,234.5`, `1e3`, `10%` or `1/3`.

use num_integer::Integer;

use super::scale::{MOST_PLACES, Notation};

const MARKS: [char; 2] = ['.', ','];
/// These only ever separate thousands.
const GROUPERS: [char; 7] = [' ', '\u{A0}', '\u{2009}', '\u{202F}', '\'', '’', '_'];
const OVERFLOW: &str = "the weight overflows 64 bits";

/// A weight's exact value.
pub(super) struct Ratio {
    pub numerator: u64,
    pub denominator: u128,
    pub notation: Notation,
}

/// A number that is well formed, though it may yet be ambiguous or too large.
pub(super) struct Numeral<'a> {
    is_negative: bool,
    form: Form<'a>,
}

enum Form<'a> {
    Fraction { numerator: &'a str, denominator: &'a str },
    Decimal { digits: Digits<'a>, exponent: i32, notation: Notation },
}

struct Digits<'a> {
    /// With its thousands separators.
    whole: &'a str,
    mark: Option<char>,
    fraction: &'a str,
}

/// The points and commas whose meaning a list leaves in no doubt.
#[derive(Default)]
pub(super) struct Marks {
    decimal: [bool; MARKS.len()],
    thousands: [bool; MARKS.len()],
}

pub(super) fn is_number(text: &str) -> bool {
    Numeral::parse(text).is_some()
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text` is like `12,345,678`, with this separator.
pub(super) fn is_grouped(text: &str, separator: char) -> bool {
    text.split_once(separator).is_some_and(|(first, rest)| {
        (is_digits(first) && first.len() <= 3 && !first.starts_with('0'))
            && rest.split(separator).all(|group| is_digits(group) && group.len() == 3)
    })
}

impl<'a> Numeral<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let is_negative = text.starts_with(['-', '−']);
        let text = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        if let Some((numerator, denominator)) = text.split_once(['/', '⁄']) {
            let (numerator, denominator) = (numerator.trim_end(), denominator.trim_start());
            return (is_digits(numerator) && is_digits(denominator))
                .then_some(Self { is_negative, form: Form::Fraction { numerator, denominator } });
        }
        let (text, notation) = match text.strip_suffix('%') {
            Some(text) => (text.trim_end(), Notation::Percentage),
            None => (text, Notation::Decimal),
        };
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        if !is_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent)) {
            return None;
        }
        let farthest = if exponent.starts_with('-') { i32::MIN } else { i32::MAX };
        let (digits, exponent) = (Digits::parse(digits)?, exponent.parse().unwrap_or(farthest));
        Some(Self { is_negative, form: Form::Decimal { digits, exponent, notation } })
    }

    /// The value, or what is wrong with it.
    pub fn value(&self, marks: &Marks) -> Result<Ratio, String> {
        match self.form {
            _ if self.is_negative => Err("the weight is negative".to_owned()),
            Form::Fraction { numerator, denominator } => fraction(numerator, denominator),
            Form::Decimal { ref digits, exponent, notation } => {
                let places = if marks.mean_thousands(digits)? { 0 } else { digits.fraction.len() };
                let percent = if notation == Notation::Percentage { 2 } else { 0 };
                decimal(&digits.unmarked(), i64::from(exponent) - places as i64 - percent, notation)
            }
        }
    }
}

fn fraction(numerator: &str, denominator: &str) -> Result<Ratio, String> {
    let numerator: u64 = numerator.parse().map_err(|_| "the numerator overflows 64 bits")?;
    let denominator: u64 = denominator.parse().map_err(|_| "the denominator overflows 64 bits")?;
    if denominator == 0 {
        return Err("the denominator is zero".to_owned());
    }
    let common = numerator.gcd(&denominator);
    Ok(Ratio {
        numerator: numerator / common,
        denominator: (denominator / common).into(),
        notation: Notation::Fraction { numerator, denominator },
    })
}

/// `digits` times ten to the power of `exponent`.
fn decimal(digits: &str, exponent: i64, notation: Notation) -> Result<Ratio, String> {
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Ok(Ratio { numerator: 0, denominator: 1, notation });
    }
    let exponent = exponent + (digits.len() - significant.len()) as i64;
    let power = |exponent: i64| 10u128.checked_pow(exponent.max(0).try_into().ok()?);
    let denominator = power(-exponent)
        .ok_or_else(|| format!("the weight overflows {MOST_PLACES} decimal places"))?;
    let numerator = power(exponent)
        .and_then(|power| power.checked_mul(significant.parse().ok()?)?.try_into().ok())
        .ok_or(OVERFLOW)?;
    Ok(Ratio { numerator, denominator, notation })
}

impl<'a> Digits<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        // A mark that occurs twice separates thousands.
        let last_mark = text.chars().rfind(|character| MARKS.contains(character));
        let mark = last_mark.filter(|&mark| text.matches(mark).count() == 1);
        let (whole, fraction) = mark.and_then(|mark| text.split_once(mark)).unwrap_or((text, ""));
        let is_whole = is_digits(whole)
            || MARKS.into_iter().chain(GROUPERS).any(|separator| is_grouped(whole, separator));
        let is_valid = match (whole, fraction) {
            ("", _) => mark == Some('.') && is_digits(fraction),
            (_, "") => is_whole && mark != Some(','),
            _ => is_whole && is_digits(fraction),
        };
        is_valid.then_some(Self { whole, mark, fraction })
    }

    fn unmarked(&self) -> String {
        self.whole.chars().chain(self.fraction.chars()).filter(char::is_ascii_digit).collect()
    }

    /// Whether the mark could as well separate thousands, as in `1,250`.
    fn is_doubtful(&self) -> bool {
        self.fraction.len() == 3
            && (1..=3).contains(&self.whole.len())
            && !self.whole.starts_with('0')
    }
}

impl Marks {
    pub fn of(numerals: &[Numeral]) -> Self {
        let mut marks = Self::default();
        for numeral in numerals {
            let Form::Decimal { digits, .. } = &numeral.form else { continue };
            for (index, mark) in MARKS.into_iter().enumerate() {
                marks.decimal[index] |= digits.mark == Some(mark) && !digits.is_doubtful();
                marks.thousands[index] |= digits.whole.contains(mark);
            }
        }
        marks
    }

    /// Whether the last mark in `digits` separates thousands. The rest of the list must settle it.
    fn mean_thousands(&self, digits: &Digits) -> Result<bool, String> {
        let Some(mark) = digits.mark.filter(|_| digits.is_doubtful()) else { return Ok(false) };
        let [_, has_decimal_commas] = self.decimal;
        let index = usize::from(mark == ',');
        match (self.decimal[index], self.thousands[index]) {
            (true, false) => Ok(false),
            (false, true) => Ok(true),
            (false, false) if mark == '.' && !has_decimal_commas => Ok(false),
            _ => {
                let Digits { whole, fraction, .. } = digits;
                let name = if mark == ',' { "comma" } else { "point" };
                Err(format!(
                    "the {name} is ambiguous: write {whole}{fraction} if it separates thousands, \
                     or {whole}.{fraction}0 if it is a decimal {name}"
                ))
            }
        }
    }
}
