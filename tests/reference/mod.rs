//! A plain decoder, written from `docs/format.md` alone. It shares no code with `src/`, so where
//! the two agree, the document is right too. It keeps the document's names and prefers clarity
//! to speed. From the outside in: `container`, `payload`, `layout` with `table`, `words` with
//! `lanes`, and `model`, which is `numbers` with `recipe` and `further`, or `repeats`, or
//! `sheets` with `columns` and `forms`.

mod columns;
mod container;
mod conventions;
mod forms;
mod further;
mod lanes;
mod layout;
mod model;
mod numbers;
mod payload;
mod recipe;
mod repeats;
mod sheets;
mod table;
mod words;

pub use table::stock_lengths;

pub use columns::table_text;
pub use payload::coded_payload;

/// The error is a rule that the file breaks.
type Result<T> = std::result::Result<T, &'static str>;

fn require(rule: bool, broken: &'static str) -> Result<()> {
    if rule { Ok(()) } else { Err(broken) }
}

/// Returns the data that `file` stands for.
pub fn decode(file: &[u8]) -> Result<Vec<u8>> {
    container::frames(file, None)
}

/// Likewise, for a file that may have blocks with a reference.
pub fn decode_with_base(file: &[u8], base: &[u8]) -> Result<Vec<u8>> {
    container::frames(file, Some(base))
}
