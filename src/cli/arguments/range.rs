//! The value of `--range`.

use std::ops::Range;

pub(super) fn parse_range(text: &str) -> Result<Range<u64>, String> {
    let (start, length) =
        text.split_once(':').ok_or("expected START:LENGTH or START:, as in 1G:4K")?;
    let start = parse_size(start)?;
    let length = if length.is_empty() { u64::MAX } else { parse_size(length)? };
    Ok(start..start.saturating_add(length))
}

fn parse_size(text: &str) -> Result<u64, String> {
    let (digits, suffix) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let power = ["", "K", "M", "G", "T"].iter().position(|unit| suffix.eq_ignore_ascii_case(unit));
    let power = power.filter(|_| !digits.is_empty());
    let power = power
        .ok_or_else(|| format!("'{text}' is not a whole number with an optional K, M, G or T"))?;
    let size = digits.parse::<u64>().ok().and_then(|number| number.checked_mul(1 << (10 * power)));
    size.ok_or_else(|| format!("'{text}' is too large"))
}
