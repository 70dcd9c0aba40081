//! Lines and cells: what a spreadsheet copies, a CSV file, or entries between semicolons.

use super::entry::{Entry, Place};
use super::{Reading, bare, cell, header, quotes};
use crate::message::Usage;
use crate::teach::list::SEPARATORS;
use crate::teach::number::is_number;

pub struct Row<'a> {
    pub place: Place,
    pub source: &'a str,
    /// At least one.
    pub cells: Vec<&'a str>,
}

pub fn read(text: &str) -> Result<Reading<'_>, Usage> {
    let lines = lines(text);
    let (mut rows, delimiter) = split(&lines);
    if rows.is_empty() && !lines.is_empty() {
        return Err(Place::Item(1).error(text, "the weight is missing"));
    }
    if let Some(entries) = names_above_weights(&rows) {
        return Ok(entries.into());
    }
    let notes = header::remove(&mut rows);
    let entries: Vec<_> = if has_columns(&rows, lines.len() == 1) {
        rows.iter().map(|row| name_beside_weight(row, delimiter)).collect::<Result<_, _>>()?
    } else {
        entry_per_cell(&rows, delimiter)?
    };
    Ok(Reading { notes, ..entries.into() })
}

/// Whether `text` is a row of names above a row of weights.
pub fn is_on_its_side(text: &str) -> bool {
    names_above_weights(&split(&lines(text)).0).is_some()
}

/// The lines that are not blank, with their numbers.
pub fn lines(text: &str) -> Vec<(usize, &str)> {
    let lines = (1..).zip(text.lines().flat_map(|line| line.split('\r')));
    lines.filter(|(_, line)| !line.trim().is_empty()).collect()
}

fn split<'a>(lines: &[(usize, &'a str)]) -> (Vec<Row<'a>>, char) {
    let delimiter = delimiter(&lines.iter().map(|&(_, line)| line).collect::<Vec<_>>());
    let row = |&(number, source)| Row {
        place: Place::Line(number),
        source,
        cells: cells(source, delimiter),
    };
    (lines.iter().map(row).filter(|row| !row.cells.is_empty()).collect(), delimiter)
}

/// A comma comes last, and only if it cannot be part of a number.
fn delimiter(lines: &[&str]) -> char {
    let divides = |delimiter| lines.iter().any(|line| cells(line, delimiter).len() > 1);
    let has_loose_comma =
        |line: &&str| cells(line, ',').windows(2).any(|pair| !bare::is_tight(pair[0], pair[1]));
    match lines {
        [_] if divides(';') => ';',
        _ if divides('\t') => '\t',
        _ if divides(';') => ';',
        [line] if !line.contains(';') => ',',
        _ if lines.iter().any(has_loose_comma) => ',',
        _ => ';',
    }
}

/// The cells of a line, without the empty ones around them.
fn cells(line: &str, delimiter: char) -> Vec<&str> {
    let line = match line.trim_end_matches(|c: char| c == ';' || c == ',' || c.is_whitespace()) {
        // Between tabs, a comma is a name, and its weight is missing.
        "" if delimiter == '\t' => line.trim_end(),
        line => line,
    };
    // In `, 5`, the comma is the name.
    let after_name = line.strip_prefix(delimiter).and_then(|rest| rest.strip_prefix(' '));
    if after_name.is_some_and(|weight| is_number(weight.trim())) {
        return vec![line];
    }
    let mut cells = quotes::split(line, delimiter);
    if let [" ", weight] = cells[..]
        && is_weight(weight)
    {
        return cells;
    }
    let is_empty = |cell: &&str| cell.trim().is_empty();
    if delimiter == '\t' {
        // Several tabs in a row line a column up.
        cells.retain(|cell| !is_empty(cell));
    }
    cells.into_iter().skip_while(is_empty).collect()
}

fn is_weight(cell: &str) -> bool {
    is_number(&quotes::unquote(cell))
}

/// A table that lies on its side, as textbooks print them. It may have headings on the left.
fn names_above_weights<'a>(rows: &[Row<'a>]) -> Option<Vec<Entry<'a>>> {
    let [names, weights] = rows else { return None };
    let columns = |row: &Row<'a>| match row.cells[..] {
        [only] => cell::words(only),
        _ => row.cells.clone(),
    };
    let (names, weights) = (columns(names), columns(weights));
    let headings = usize::from(!is_weight(weights.first()?));
    let is_name = |name: &&str| !is_weight(name) && !cell::is_entry(name);
    let fits = names.len() == weights.len()
        && names.len() >= headings + 2
        && names.iter().all(is_name)
        && weights[headings..].iter().all(|weight| is_weight(weight));
    let entry = |(number, (name, source)): (usize, (&str, &'a str))| Entry {
        place: Place::Item(number),
        source,
        name: Some(quotes::unquote(name)),
        weight: quotes::unquote(source),
    };
    fits.then(|| (1..).zip(names.into_iter().zip(weights).skip(headings)).map(entry).collect())
}

/// Whether names and weights have cells of their own.
fn has_columns(rows: &[Row], is_one_line: bool) -> bool {
    if let ([row], true) = (rows, is_one_line) {
        return matches!(row.cells[..], [name, weight]
            if is_weight(weight) && !is_weight(name) && !cell::is_entry(name));
    }
    let is_wrapped_list = rows.first().is_some_and(|row| row.source.trim_end().ends_with(','))
        && rows.iter().flat_map(|row| &row.cells).all(|cell| is_weight(cell));
    let has_entries = |row: &Row| match row.cells[..] {
        [] | [_] => false,
        [first, ref others @ ..] => {
            cell::is_entry(first) && first.contains(SEPARATORS) && !row.source.contains('\t')
                || others.iter().any(|it| !is_weight(it) && cell::is_entry(it))
                    && cell::is_entry(first)
        }
    };
    rows.iter().any(|row| row.cells.len() > 1) && !is_wrapped_list && !rows.iter().any(has_entries)
}

fn name_beside_weight<'a>(row: &Row<'a>, delimiter: char) -> Result<Entry<'a>, Usage> {
    let Row { place, source, .. } = *row;
    let (name, weight) = match row.cells[..] {
        [name, weight] => (name, weight),
        [only] if !source.contains(delimiter) => return cell::read(place, only),
        [only] if source.starts_with(delimiter) && is_weight(only) => ("", only),
        [only] => (only, ""),
        _ => {
            let count = row.cells.len();
            let problem = format!(
                "there are {count} columns; give only a name and a weight, \
                or a header such as `symbol,count,code`"
            );
            return Err(place.error(source, &problem));
        }
    };
    Ok(Entry { place, source, name: Some(quotes::unquote(name)), weight: quotes::unquote(weight) })
}

fn entry_per_cell<'a>(rows: &[Row<'a>], delimiter: char) -> Result<Vec<Entry<'a>>, Usage> {
    let mut entries = Vec::new();
    for row in rows {
        if delimiter == ',' {
            bare::refuse_doubtful_commas(&row.cells)?;
        }
        for source in &row.cells {
            let is_whole_line = rows.len() > 1 && row.cells.len() == 1;
            let place = if is_whole_line { row.place } else { Place::Item(entries.len() + 1) };
            entries.push(cell::read(place, source)?);
        }
    }
    Ok(entries)
}
