//! A table whose header names the column of weights, in any place and beside any others.

mod choice;
mod grid;
mod heading;
mod printed;

use choice::Column;
use grid::{Gap, Line};
use heading::Role;

use super::entry::Entry;
use super::total::{self, Layout};
use super::{Reading, cell, rows};
use crate::message::Usage;
use crate::teach::list::SEPARATORS;
use crate::teach::number::is_number;

/// Room for a title, and a few lines on where the table is from.
const MOST_TITLES: usize = 4;

/// `plain` is `text` read with no regard for its headings. It stands unless they contradict it.
pub fn read<'a>(text: &'a str, plain: Result<Reading<'a>, Usage>) -> Result<Reading<'a>, Usage> {
    let lines = grid::lines(text);
    if let Some(at) = printed::header(&lines)
        && let Some(table) = Table::cut(printed::without_totals(&lines[at..]), Gap::Wide)
    {
        let mut reading = table.read()?;
        printed::restore_characters(&mut reading.entries);
        return Ok(reading);
    }
    let Some(table) = Table::find(&lines).filter(|table| !table.is_on_its_side(text)) else {
        return plain;
    };
    match plain {
        Ok(mut reading) if reading.is_whole() && !table.contradicts_plain_reading() => {
            if let [_, last] = &table.columns[..]
                && last.kind().is_none()
            {
                reading.notes.push("the weights are taken from the last column".to_owned());
            }
            Ok(Reading { layout: Layout::Headed, ..reading })
        }
        _ => table.read(),
    }
}

struct Table<'a> {
    gap: Gap,
    header: Line<'a>,
    /// The lines that have a cell in each column.
    rows: Vec<Line<'a>>,
    columns: Vec<Column>,
    /// The error for the first line that has not.
    misfit: Option<Usage>,
    notes: Vec<String>,
}

impl<'a> Table<'a> {
    fn find(lines: &[Line<'a>]) -> Option<Self> {
        let under = |lines| {
            let tables = Gap::ALL.into_iter().filter_map(|gap| Self::cut(lines, gap));
            tables.min_by_key(|table| table.misfit.is_some())
        };
        let titles = lines.iter().take(MOST_TITLES).take_while(|it| !cell::is_entry(it.source));
        (0..=titles.count()).rev().find_map(|count| {
            let (titles, rest) = lines.split_at(count);
            let mut table = under(rest)?;
            table
                .notes
                .splice(..0, titles.iter().map(|it| it.place.skipped(it.source, "a heading")));
            Some(table)
        })
    }

    /// The table, if the first line is a header with a heading of weights over numbers.
    fn cut(lines: &[Line<'a>], gap: Gap) -> Option<Self> {
        let (&header, body) = lines.split_first()?;
        let mut headings = gap.headings(header.source);
        let is_data = |it: &String| is_number(it) || it.contains(SEPARATORS) && cell::is_entry(it);
        let is_title = headings.iter().skip(1).all(|heading| heading.trim().is_empty());
        let is_cut_too_fine = gap == Gap::Space && header.source.contains('\t');
        if is_title || is_cut_too_fine || headings.iter().any(is_data) {
            return None;
        }
        let mut body: Vec<_> = body.iter().map(|&line| (line, gap.split(line.source))).collect();
        body.retain(|(_, cells)| cells.iter().any(|cell| !cell.trim().is_empty()));
        if has_unheaded_index(header, headings.len(), &body) {
            headings.insert(0, String::new());
        }
        let (width, mut notes) = (headings.len(), Vec::new());
        // With no delimiters, it is unknown which of a total's cells are empty.
        let is_total =
            |(_, cells): &mut (Line, Vec<String>)| cells.len() < width && total::is_name(&cells[0]);
        notes.extend(
            body.pop_if(is_total).map(|(line, _)| line.place.skipped(line.source, "a total")),
        );

        let (mut rows, mut cells, mut misfit) = (Vec::new(), vec![Vec::new(); width], None);
        for (line, row) in body {
            if row.len() >= width && row[width..].iter().all(|cell| cell.trim().is_empty()) {
                rows.push(line);
                cells.iter_mut().zip(row).for_each(|(column, cell)| column.push(cell));
            } else if misfit.is_none() {
                let problem = format!("the header has {width} columns, but this has {}", row.len());
                misfit = Some(line.place.error(line.source, &problem));
            }
        }
        let mut columns: Vec<_> = headings
            .into_iter()
            .zip(cells)
            .map(|(heading, cells)| Column::new(heading, cells))
            .collect();
        // A worksheet has columns that are yet to be filled in.
        while columns.pop_if(|column| column.is_blank()).is_some() {}
        let is_filled = columns.iter().any(|column| column.kind().is_some() && !column.is_blank());
        columns.retain(|column| !column.is_blank() || column.kind().is_some() && !is_filled);
        let has_weights = columns.iter().any(|column| column.kind().is_some());
        (has_weights && !rows.is_empty()).then_some(Self {
            gap,
            header,
            rows,
            columns,
            misfit,
            notes,
        })
    }

    /// Whether the header is rather a row of names, some of which are `p` or `count`.
    fn is_on_its_side(&self, text: &str) -> bool {
        let [first, others @ ..] = &self.columns[..] else { return false };
        let is_heading =
            |cell: &String| cell.len() > 1 && matches!(heading::role(cell), Role::Weight(_));
        let is_letter = |column: &Column| column.heading.chars().count() == 1;
        let has_row_of_weights = first.cells.iter().any(is_heading);
        if rows::is_on_its_side(text) {
            // `symbol,count,percent` above `a,5,100%` is upright.
            let is_name = |column: &Column| column.role == Role::Unknown || is_letter(column);
            has_row_of_weights || first.has_numbers() || others.iter().any(is_name)
        } else {
            has_row_of_weights && others.len() > 1 && others.iter().all(is_letter)
        }
    }

    /// Whether it would be wrong to take each line's last cell for a weight, and the rest for a name.
    /// A line with only single spaces may be a title like `Frequency table`, so it needs more.
    fn contradicts_plain_reading(&self) -> bool {
        let is_spaced = matches!(self.gap, Gap::Wide | Gap::Space);
        match &self.columns[..] {
            _ if self.gap == Gap::Bar => true,
            [] | [_] => false,
            [first, second] => {
                let is_histogram =
                    heading::is_measure(&first.heading) && second.role == Role::Unknown;
                let is_clear = !heading::is_faint(&first.heading)
                    && !is_histogram
                    && (second.kind().is_none() && self.gap != Gap::Space
                        || heading::bare(&second.heading) == "value");
                first.kind().is_some() && (second.role == Role::Symbol || is_clear)
            }
            // Rows that are padded with tabs seem to have a column with no heading.
            [_, weights, last] if weights.is_blank() && last.heading.trim().is_empty() => false,
            [first, ..] if is_spaced => {
                let count = |role| self.columns.iter().filter(|it| it.role == role).count();
                first.has_numbers() && !matches!(first.role, Role::Unknown | Role::Symbol)
                    || count(Role::Symbol) == 1
                        && (self.gap == Gap::Wide || count(Role::Unknown) == 0)
            }
            _ => true,
        }
    }

    fn read(self) -> Result<Reading<'a>, Usage> {
        let Self { header, rows, columns, misfit, mut notes, .. } = self;
        misfit.map_or(Ok(()), Err)?;
        let choice =
            choice::choose(&columns).map_err(|it| header.place.error(header.source, &it))?;
        notes.extend(choice.note);
        let entry = |(row, Line { place, source }): (usize, Line<'a>)| Entry {
            place,
            source,
            name: choice.names.map(|names| names.cells[row].clone()),
            weight: choice.weights.cells[row].clone(),
        };
        let mut entries: Vec<_> = rows.into_iter().enumerate().map(entry).collect();
        // `Total` often stands in the first column, whichever that is.
        if let Some(label) = columns[0].cells.last().filter(|label| total::is_name(label))
            && let Some(last) = entries.last_mut().filter(|last| last.name.is_some())
        {
            last.name = Some(label.clone());
        }
        Ok(Reading { entries, notes, layout: Layout::Columns })
    }
}

/// Whether each row begins with a label to the left of all headings, as pandas and R print them.
fn has_unheaded_index(header: Line, width: usize, body: &[(Line, Vec<String>)]) -> bool {
    let indent = |line: &Line| line.source.len() - line.source.trim_start_matches(' ').len();
    body.iter().all(|(line, cells)| {
        cells.len() == width + 1 && indent(line) + cells[0].chars().count() <= indent(&header)
    })
}
