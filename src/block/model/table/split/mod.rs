//! From a block to a table's sheets: `look` finds its shape, `grid` cuts it into cells, `column`
//! reads those, `plan` chooses among the readings, and `sheets` writes them down.

mod column;
mod forms;
mod grid;
mod look;
mod numbers;
mod plan;
mod price;
mod sheets;
mod typed;

use column::Column;
use grid::Grid;
pub(in crate::block) use look::Shape;
use numbers::Numbers;
use plan::Planner;
use sheets::Sheets;

use super::description::{Description, Filling, Guess, Series};
use super::parts::PartSplitter;
use super::{DESCRIPTION, MOST_NUMERIC_FORMS, MOST_PARTS, Outline};
use crate::block::cost;
use crate::block::level::{ModelEffort, TableEffort};
use crate::block::model::{self, repeats};
use crate::code::ByteSet;
use crate::kernel::Kernel;

/// Turns a block into streams, which it holds.
#[derive(Default)]
pub(in crate::block) struct Splitter {
    sheets: Sheets,
    /// Not the block's own, which holds the palette of a recipe that may be coded later.
    numbers: model::numbers::Splitter,
    streams: Vec<u8>,
}

impl Splitter {
    /// None if the block, as a table of this shape, would pass a limit of the format.
    pub fn split(
        &mut self,
        kernel: Kernel,
        effort: &ModelEffort,
        shape: Shape,
        block: &[u8],
        repeats: &mut repeats::Splitter,
    ) -> Option<(Outline, Vec<&[u8]>)> {
        let stop = unused_byte(kernel, block)?;
        let rows = kernel.vectorized(
            #[inline(always)]
            || self.fill_sheets(kernel, effort.table.as_ref()?, shape, block, stop),
        )?;
        let mut splitter = PartSplitter {
            kernel,
            effort,
            numbers: &mut self.numbers,
            repeats,
            streams: &mut self.streams,
        };
        // In a wide table, neighbours share a part.
        let series: usize = self.sheets.all.iter().map(|sheet| sheet.ends.len()).sum();
        let shared = series.div_ceil(MOST_PARTS / 4).max(1);
        let sheets = std::array::from_fn(|index| {
            let size = (index < DESCRIPTION).then(|| 1 << index);
            let pieces = self.sheets.all[index].pieces(shared, block.len());
            pieces.map(|piece| splitter.split(piece, size)).collect()
        });
        let (outline, mut rest) =
            (Outline { columns: shape.columns, rows, stop, sheets }, &self.streams[..]);
        let cut = |len| rest.split_off(..len).expect("the streams of every part");
        let streams = outline.stream_lens().into_iter().map(cut).collect();
        outline.fits(block.len()).then_some((outline, streams))
    }

    /// Returns the number of rows.
    #[inline(always)]
    fn fill_sheets(
        &mut self,
        kernel: Kernel,
        effort: &TableEffort,
        shape: Shape,
        block: &[u8],
        stop: u8,
    ) -> Option<usize> {
        let (grid, sheets) = (Grid::cut(kernel, block, shape)?, &mut self.sheets);
        // An eighth of the rows keeps the trials short beside the coding, even in a wide table.
        let wanted = (grid.rows / 8).max(32).min(effort.sampled_rows).min(grid.rows - 1);
        let stride = (grid.rows - 1) / wanted;
        let sampled: Vec<_> =
            (0..wanted).map(|index| 1 + index * stride + cost::scatter(index, stride)).collect();
        let mut columns = Vec::with_capacity(shape.columns);
        for column in 0..shape.columns {
            columns.push(Column::read(&grid, column, stop, &sampled));
        }
        let guesses = Planner { columns: &columns, sampled: &sampled, reach: effort.reach }.plan();

        let mut forms_left = MOST_NUMERIC_FORMS;
        for margin in grid.margins() {
            sheets.add_strings(&[margin, &[stop]].concat());
        }
        for (index, (column, guess)) in columns.iter().zip(guesses).enumerate() {
            let mut texts = Vec::new();
            let numbers = column.numbers.as_ref().zip(guess);
            let (filling, forms) = match (numbers, &column.words) {
                (Some((numbers, _)), _) => (numbers.filling, &numbers.forms),
                (None, Some(words)) => (Filling::Nothing, words),
                (None, None) => {
                    (Filling::Text, &column::read_texts(&grid, index, stop, &mut texts)?)
                }
            };
            sheets.add_strings(&forms.strings);
            sheets.add_strings(&texts);
            let mut description =
                Description { filling, forms: forms.len, ranks: None, numbers: None };
            if forms.len > 1 {
                description.ranks =
                    Some(sheets.add_ranks(forms, plan::rank_guess(forms, &sampled).0));
            }
            if let Some((numbers, guess)) = numbers {
                description.numbers = Some(add_numbers(sheets, &columns, numbers, guess));
            }
            forms_left = forms_left.checked_sub(description.numeric_forms())?;
            description.write(&mut sheets.all[DESCRIPTION].bytes);
        }
        Some(grid.rows)
    }
}

#[inline(always)]
fn add_numbers(sheets: &mut Sheets, columns: &[Column], numbers: &Numbers, guess: Guess) -> Series {
    let (values, misses) = (&numbers.values, &mut sheets.misses);
    misses.clear();
    match plan::source_of(columns, values, guess) {
        None => misses.extend(values),
        Some((theirs, back)) => {
            // A column's first number also counts as standing above its first row.
            misses.extend((back == 1).then(|| values[0].wrapping_sub(theirs[0])));
            misses.extend(
                values[back..].iter().zip(theirs).map(|(value, &guess)| value.wrapping_sub(guess)),
            );
        }
    }
    if numbers.has_number.contains(&false) {
        let mut ranks = numbers.forms.ranks.iter();
        misses.retain(|_| ranks.next().is_some_and(|&rank| numbers.has_number[usize::from(rank)]));
    }
    sheets.add_series(guess, values[0])
}

/// One that neither `block` nor a form can hold.
fn unused_byte(kernel: Kernel, block: &[u8]) -> Option<u8> {
    let mut present = ByteSet::default();
    kernel.mark_present(block, &mut present);
    (0..=u8::MAX).find(|&byte| !present.contains(byte) && !byte.is_ascii_graphic())
}
