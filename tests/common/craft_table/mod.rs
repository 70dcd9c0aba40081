//! The model of tables in text for the naive encoder, written from `docs/format.md`. It parses
//! nothing: a test dictates the columns. A `Table` becomes `Sheets`, then `Parts`, then a `Draft`.
//! No stage checks a rule.

pub mod random;
pub mod samples;

use super::craft::Bits;
use super::craft_recipe::draft::{Draft, Model, Recipe};
use super::craft_recipe::payload::put_model;
use super::craft_repeats::{Distance, Script};

pub const NOTHING: i64 = 0;
pub const TEXT: i64 = 1;
pub const NUMBER: i64 = 2;
pub const DIGITS: i64 = 3;
pub const UPPER_HEX: i64 = 4;
pub const LOWER_HEX: i64 = 5;

pub const DESCRIPTIONS: usize = 4;
pub const STRINGS: usize = 5;

/// The guess of a series' own value in the row above.
pub const ABOVE: i64 = 1;

pub fn same_row(column: usize) -> i64 {
    4 * column as i64 + 2
}

pub fn row_above(column: usize) -> i64 {
    4 * column as i64 + 3
}

#[derive(Clone)]
pub struct Series {
    pub sheet: i64,
    pub count: i64,
    pub guess: i64,
    pub offset: i64,
    pub start: i64,
    /// Cut to the sheet's size.
    pub integers: Vec<i64>,
}

impl Series {
    pub fn of(sheet: i64, integers: &[i64]) -> Self {
        let (count, integers) = (integers.len() as i64, integers.into());
        Self { sheet, count, guess: 0, offset: 0, start: 0, integers }
    }

    pub fn guessed(self, guess: i64, offset: i64, start: i64) -> Self {
        Self { guess, offset, start, ..self }
    }
}

#[derive(Clone)]
pub struct Column {
    pub filling: i64,
    pub forms: i64,
    /// Each is ended by `|`, which stands for the stop byte.
    pub strings: String,
    /// That of ranks and that of numbers, as far as it has them.
    pub series: Vec<Series>,
}

impl Column {
    pub fn new<const N: usize>(
        filling: i64,
        forms: i64,
        strings: &str,
        series: [Series; N],
    ) -> Self {
        Self { filling, forms, strings: strings.into(), series: series.into() }
    }
}

pub struct Table {
    pub rows: usize,
    pub stop: u8,
    pub margins: [String; 2],
    pub columns: Vec<Column>,
}

/// A top margin that costs next to nothing, so that a payload is shorter than its block.
pub fn padding() -> String {
    "=".repeat(2000)
}

impl Table {
    pub fn padded(rows: usize, columns: impl Into<Vec<Column>>) -> Self {
        Self { rows, stop: b'|', margins: [padding(), String::new()], columns: columns.into() }
    }

    pub fn sheets(&self) -> Sheets {
        let mut bytes: [Vec<u8>; 6] = Default::default();
        let mut strings = self.margins.join("|") + "|";
        for column in &self.columns {
            strings += &column.strings;
            bytes[DESCRIPTIONS].extend(described(&[column.filling, column.forms]));
            for &Series { sheet, count, guess, offset, start, ref integers } in &column.series {
                bytes[DESCRIPTIONS].extend(described(&[sheet, count, guess, offset, start]));
                let sheet = sheet as usize % 4;
                let cut = |integer: &i64| integer.to_le_bytes().into_iter().take(1 << sheet);
                bytes[sheet].extend(integers.iter().flat_map(cut));
            }
        }
        let stopped = strings.bytes().map(|byte| if byte == b'|' { self.stop } else { byte });
        bytes[STRINGS] = stopped.collect();
        Sheets { columns: self.columns.len(), rows: self.rows, stop: self.stop, bytes }
    }
}

fn described(numbers: &[i64]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for number in numbers {
        let mut zigzag = (number << 1 ^ number >> 63) as u64;
        while zigzag >= 0x80 {
            bytes.push(zigzag as u8 | 0x80);
            zigzag >>= 7;
        }
        bytes.push(zigzag as u8);
    }
    bytes
}

#[derive(Clone)]
pub struct Sheets {
    pub columns: usize,
    pub rows: usize,
    pub stop: u8,
    pub bytes: [Vec<u8>; 6],
}

/// Each sheet's parts.
pub type Parts = [Vec<Draft>; 6];

impl Sheets {
    /// As few as a block of `size` bytes allows.
    pub fn parts(&self, size: usize) -> Parts {
        self.bytes.each_ref().map(|sheet| sheet.chunks(size).map(runs).collect())
    }

    pub fn draft(&self, data: &[u8]) -> Draft {
        self.draft_of(self.parts(data.len()), data)
    }

    pub fn draft_of(&self, parts: Parts, data: &[u8]) -> Draft {
        let (mut bits, mut planes) = (Bits::default(), Vec::new());
        bits.put(self.columns - 1, 12).number_up_to(self.rows, data.len() / self.columns);
        bits.put(self.stop.into(), 8);
        for sheet in parts {
            bits.gamma(sheet.len() + 1);
            for part in sheet {
                put_model(bits.number_up_to(part.data.len(), data.len()), &part);
                planes.extend(part.planes);
            }
        }
        let plain = Draft::new(data.into(), Recipe::plain(1), None);
        Draft { model: Model::Table(bits.0), planes, ..plain }
    }
}

/// A part of repeats, in which only long runs of one byte are matched.
pub fn runs(bytes: &[u8]) -> Draft {
    let (mut script, mut unmatched) = (Script::new(bytes.len(), None), Vec::new());
    for run in bytes.chunk_by(|a, b| a == b) {
        if run.len() < 20 {
            unmatched.extend(run);
        } else {
            unmatched.push(run[0]);
            script.token(&std::mem::take(&mut unmatched), run.len() - 1, Distance::Back(1));
        }
    }
    script.unmatched(&unmatched).draft()
}

/// A part of numbers.
pub fn numbers(bytes: &[u8], recipe: Recipe) -> Draft {
    Draft { model: Model::Numbers, ..Draft::new(bytes.into(), recipe, None) }
}
