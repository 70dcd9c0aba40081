//! From a table's streams back to its block, a *tile* of rows at a time. `column` works out each
//! column's ranks and numbers, `print` fills them into the forms, and the cells are put in order.

mod column;
mod digits;
mod page;
mod print;

use column::Column;
use digits::Digits;
use page::{Page, SLACK, Span};
use print::{Job, Printer};

use super::description::Description;
use super::marks::Marks;
use super::{DESCRIPTION, MOST_NUMERIC_FORMS, Outline, STRINGS};
use crate::block::Damage;
use crate::block::model::numbers;
use crate::kernel::Kernel;
use crate::memory::Scratch;

/// A tile has about this many cells, which keeps it in the cache.
const TILE_CELLS: usize = 2048;
const MOST_TILE_ROWS: usize = 256;
/// The checksum is quickest on long parts that are still in the cache.
const INSPECTED: usize = 32 << 10;

/// Turns streams back into blocks, in memory that it keeps.
#[derive(Default)]
pub(in crate::block) struct Joiner {
    sheets: Scratch,
    strings: Vec<Span>,
}

impl Joiner {
    /// Fills `block`, and shows it to `inspect` in parts. `streams` has them all end to end, and
    /// then the overhang that repeats need.
    pub fn join(
        &mut self,
        kernel: Kernel,
        outline: &Outline,
        numbers: &mut numbers::Joiner,
        mut streams: &[u8],
        block: &mut [u8],
        inspect: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Damage> {
        let ranges = outline.ranges();
        let all = self.sheets.room(ranges[STRINGS].end + block.len() + SLACK);
        let mut rest = &mut *all;
        for part in outline.sheets.iter().flatten() {
            let bytes = rest.split_off_mut(..part.len).expect("room for every part");
            part.join(kernel, numbers, &mut streams, bytes)?;
        }
        let (sheets, page) = all.split_at_mut(ranges[STRINGS].start);
        let page = Page { bytes: page, end: ranges[STRINGS].len() };
        cut_strings(kernel, &page.bytes[..page.end], outline.stop, &mut self.strings)?;
        let (&margins, mut strings) = self.strings.split_first_chunk().ok_or(Damage::Cells)?;
        let mut integers = [0, 1, 2, 3].map(|sheet| &sheets[ranges[sheet].clone()]);
        let mut descriptions = &sheets[ranges[DESCRIPTION].clone()];
        let (mut columns, mut printers) = (Vec::new(), Vec::new());
        let mut forms_left = MOST_NUMERIC_FORMS;
        for _ in 0..outline.columns {
            let description = Description::read(&mut descriptions).ok_or(Damage::Layout)?;
            forms_left =
                forms_left.checked_sub(description.numeric_forms()).ok_or(Damage::Layout)?;
            let printer = Printer::new(&description, outline.rows, &mut strings, page.bytes)?;
            columns.push(Column::new(&description, printer.has_number(), &mut integers)?);
            printers.push(printer);
        }
        if !strings.is_empty() || !descriptions.is_empty() || integers != [[]; 4] {
            return Err(Damage::Cells);
        }
        Table { kernel, columns, printers, page, margins }.write(outline.rows, block, inspect)
    }
}

fn cut_strings(
    kernel: Kernel,
    text: &[u8],
    stop: u8,
    strings: &mut Vec<Span>,
) -> Result<(), Damage> {
    let mut start = 0;
    strings.clear();
    Marks::of(kernel, text, stop)
        .each(|at| strings.push(Span::new(std::mem::replace(&mut start, at + 1)..at)));
    if start == text.len() { Ok(()) } else { Err(Damage::Cells) }
}

struct Table<'a> {
    kernel: Kernel,
    columns: Vec<Column<'a>>,
    printers: Vec<Printer<'a>>,
    page: Page<'a>,
    /// What comes before the first row, and after the last.
    margins: [Span; 2],
}

impl Table<'_> {
    fn write(
        self,
        rows: usize,
        block: &mut [u8],
        inspect: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Damage> {
        let Self { kernel, mut columns, mut printers, mut page, margins } = self;
        let (order, width, strings_len) = (column::order(&columns)?, columns.len(), page.end);
        let height = (TILE_CELLS / width).clamp(32, MOST_TILE_ROWS);
        let mut cells = vec![Span::default(); height.min(rows) * width];
        let (mut tile, digits) = (column::Tile::new(width, height), &mut Digits::new());
        let copy = |page: &Page, spans: &[Span], out: &mut [u8]| {
            kernel
                .vectorized(
                    #[inline(always)]
                    || page.copy(spans, out),
                )
                .ok_or(Damage::Cells)
        };
        let (mut end, mut inspected) = (copy(&page, &margins[..1], block)?, 0);
        for first in (0..rows).step_by(height) {
            let height = height.min(rows - first);
            page.end = strings_len;
            for &index in &order {
                let (column, tile) = (&mut columns[index], &mut tile);
                let (ranks, numbers) = kernel.vectorized(
                    #[inline(always)]
                    move || column.next(index, height, tile),
                )?;
                let job = Job {
                    ranks,
                    numbers,
                    digits,
                    page: &mut page,
                    cells: &mut cells[index..],
                    columns: width,
                };
                printers[index].print(kernel, job).ok_or(Damage::Cells)?;
            }
            end += copy(&page, &cells[..height * width], &mut block[end..])?;
            if end - inspected >= INSPECTED {
                inspect(&block[inspected..end]);
                inspected = end;
            }
        }
        end += copy(&page, &margins[1..], &mut block[end..])?;
        inspect(&block[inspected..]);
        let is_whole = end == block.len() && columns.iter().all(Column::is_spent);
        if is_whole { Ok(()) } else { Err(Damage::Cells) }
    }
}
