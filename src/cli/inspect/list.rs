//! `huff -l`.

use anyhow::{Result, anyhow};
use huff::Blocks;

use crate::files::{Input, Place};
use crate::message::{self, Outcome, percentage};

/// A row for each input, and one for all if there are several.
pub fn list(inputs: impl Iterator<Item = Result<Place>>, force: bool) -> Result<Outcome> {
    let (mut rows, mut sums) = (0, [0; 2]);
    let outcome = message::for_each(inputs, |place| {
        let input = Input::open_compressed(&place?, force)?;
        let mut blocks = Blocks::new(input.port);
        let original =
            blocks.by_ref().try_fold(0, |_, block| block.map(|block| block.original().end));
        let sizes = [
            blocks.compressed_len(),
            original.map_err(|error| anyhow!("{}: {error}", input.name))?,
        ];
        sums = [sums[0] + sizes[0], sums[1] + sizes[1]];
        rows += 1;
        print_row(sizes, &input.name, rows == 1)
    });
    if rows > 1 {
        print_row(sums, "(total)", false)?;
    }
    Ok(outcome)
}

fn print_row([compressed, original]: [u64; 2], name: &str, is_first: bool) -> Result<Outcome> {
    message::print(|out| {
        if is_first {
            writeln!(out, "{:>15} {:>15} {:>8}  name", "compressed", "original", "ratio")?;
        }
        writeln!(
            out,
            "{compressed:15} {original:15} {:>8}  {name}",
            percentage(compressed, original)
        )
    })
}
