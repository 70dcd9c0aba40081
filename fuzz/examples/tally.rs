//! Prints how many inputs in a corpus of `round_trip` reach each model and step.

use std::{env, fs};

use anyhow::{Context, Result};
use huff_fuzz::Tally;

fn main() -> Result<()> {
    let folder = env::args().nth(1).context("usage: tally FOLDER")?;
    let mut tally = Tally::default();
    for entry in fs::read_dir(&folder).context(folder)? {
        let path = entry?.path();
        tally.add(&fs::read(&path).with_context(|| path.display().to_string())?);
    }
    println!("{tally}");
    Ok(())
}
