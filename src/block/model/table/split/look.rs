//! A look at a few lines, to see whether a block is a table and what parts its cells.

use std::io::BufRead;

use super::grid::breaks;
use crate::block::level::TableEffort;
use crate::block::model::table::MOST_COLUMNS;
use crate::kernel::Kernel;

/// The sample has this many lines from each of up to four places.
const LINES: usize = 8;
const LONGEST_LINE: usize = 64 << 10;
/// Longer cells are taken for prose.
const LONGEST_VALUE: usize = 24;

/// Each with its weight: a semicolon outvotes the decimal commas beside it, and any the spaces.
const SEPARATORS: [(u8, usize); 5] = [(b' ', 1), (b',', 4), (b';', 12), (b'|', 12), (b'\t', 12)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::block) struct Shape {
    pub(super) separator: u8,
    pub(super) line_end: u8,
    pub(super) columns: usize,
    /// About the bytes in a row.
    pub row_len: usize,
}

impl Shape {
    /// None unless the lines of `block` agree on their cells, and those are mostly values.
    pub fn of(kernel: Kernel, effort: &TableEffort, block: &[u8]) -> Option<Self> {
        if block.len() < effort.least_len || !is_text(&block[block.len() / 2..][..128]) {
            return None;
        }
        let (line_end, (sample, lines)) =
            [b'\n', b'\r'].into_iter().find_map(|end| Some((end, sample(block, end)?)))?;
        let list =
            Self { separator: line_end, line_end, columns: 1, row_len: sample.len() / lines };
        let votes = SEPARATORS.into_iter().filter_map(|(separator, weight)| {
            let is_frequent = 2 * count(&sample, |byte| byte == separator) >= lines;
            let cells =
                is_frequent.then(|| Cells::of(kernel, &sample, Self { separator, ..list }))?;
            let (columns, agreeing) = cells.vote(separator)?;
            // Prose goes through repeats either way, so columns would mostly add time.
            let is_prose = 3 * cells.prose > 2 * sample.len() && !effort.is_thorough;
            Some((weight * agreeing * (columns - 1), is_prose, Self { separator, columns, ..list }))
        });
        match votes.max_by_key(|&(votes, ..)| votes) {
            Some((_, is_prose, shape)) => {
                (!is_prose && shape.columns <= MOST_COLUMNS).then_some(shape)
            }
            // A list of numbers is a table of one column.
            None => {
                let is_numeric = 2 * count(&sample, |byte| byte.is_ascii_digit()) >= sample.len();
                (is_numeric && list.row_len <= LONGEST_VALUE + 2).then_some(list)
            }
        }
    }
}

fn count(bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> usize {
    let part = |bytes: &[u8]| bytes.iter().fold(0, |sum, &byte| sum + u8::from(is_wanted(byte)));
    bytes.chunks(128).map(|bytes| usize::from(part(bytes))).sum()
}

fn is_text(bytes: &[u8]) -> bool {
    count(bytes, |byte| byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r')) <= bytes.len() / 32
}

/// Whole lines, and how many they are.
fn sample(block: &[u8], line_end: u8) -> Option<(Vec<u8>, usize)> {
    let places = (block.len() / (32 << 10)).clamp(1, 4);
    let (mut sample, mut lines) = (Vec::new(), 0);
    for place in 0..places {
        let mut rest = &block[block.len() * (2 * place + 1) / (2 * places)..];
        let mut line = || {
            let len = (&rest[..rest.len().min(LONGEST_LINE)]).skip_until(line_end).ok()?;
            rest.split_off(..len).filter(|line| line.last() == Some(&line_end))
        };
        line()?;
        let start = sample.len();
        for (taken, line) in std::iter::from_fn(line).take(LINES).enumerate() {
            // Two long lines that agree say as much as eight short ones.
            if taken >= 2 && sample.len() - start > 2048 {
                break;
            }
            sample.extend_from_slice(line);
            lines += 1;
        }
    }
    (lines >= 2).then_some((sample, lines))
}

/// What a separator makes of the sample.
struct Cells {
    /// For each line that is not blank, from the fewest to the most.
    counts: Vec<usize>,
    /// The bytes in long cells.
    prose: usize,
}

impl Cells {
    fn of(kernel: Kernel, sample: &[u8], shape: Shape) -> Self {
        let (mut counts, mut prose, mut count, mut line, mut cell) = (Vec::new(), 0, 0, 0, 0);
        breaks(kernel, sample, shape).each(|at| {
            prose += if at - cell > LONGEST_VALUE { at - cell } else { 0 };
            count += 1;
            if sample[at] == shape.line_end {
                // Code is indented, and its lines end with a comma or a semicolon.
                let is_indented = sample[line] == shape.separator && sample[line] <= b' ';
                let is_statement = count == 2 && sample[cell..at].trim_ascii().is_empty();
                if !sample[line..at].trim_ascii().is_empty() {
                    counts.push(if is_indented || is_statement { 1 } else { count });
                }
                (count, line) = (0, at + 1);
            }
            cell = at + 1;
        });
        counts.sort_unstable();
        Self { counts, prose }
    }

    /// The number of columns and the lines that agree, if enough do.
    fn vote(&self, separator: u8) -> Option<(usize, usize)> {
        let alike = || self.counts.chunk_by(|a, b| a == b).filter(|alike| alike[0] > 1);
        let (agreeing, lines) = (alike().map(<[_]>::len).max()?, self.counts.len());
        // Ragged rows are mostly too short, so the widest that one line in six has is taken.
        let widest =
            alike().rfind(|alike| alike.len() >= agreeing.min(lines.div_ceil(6).max(2)))?;
        // In prose, half of a few lines may have equally many words by chance.
        let eighths = if separator == b' ' { 7 } else { 4 };
        (agreeing >= 2 && 8 * agreeing >= eighths * lines).then_some((widest[0], agreeing))
    }
}
