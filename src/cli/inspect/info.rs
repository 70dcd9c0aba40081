//! `huff info`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use anyhow::{Result, bail};
use huff::{BlockInfo, Blocks};
use serde_json::{Value, json};

use crate::arguments::Info;
use crate::files::{Input, Place};
use crate::message::{self, Outcome, Verbosity, percentage, size};

const JSON_LIST_START: &str = "{\n  \"block_list\": [";

#[derive(Default)]
struct Totals {
    version: u8,
    frames: u64,
    blocks: u64,
    original: u64,
    compressed: u64,
    needs_base: bool,
    blocks_by_transform: BTreeMap<String, u64>,
}

pub fn info(arguments: Info, verbosity: Verbosity) -> Result<Outcome> {
    let input = Input::open_compressed(&Place::new(&arguments.file), arguments.force)?;
    let (lists_blocks, is_json) = (verbosity == Verbosity::Verbose, arguments.json);
    let (mut blocks, mut totals, mut failure) = (Blocks::new(input.port), Totals::default(), None);
    // Rows are printed as they come: there can be any number of them, and those before a
    // damaged header show what can still be saved.
    message::print(|out| {
        for block in
            blocks.by_ref().map_while(|block| block.map_err(|error| failure = Some(error)).ok())
        {
            match (lists_blocks, is_json) {
                (true, true) => write_json_row(totals.blocks, &block, out)?,
                (true, false) => write_row(totals.blocks, &block, out)?,
                (false, _) => {}
            }
            totals.blocks += 1;
            totals.needs_base |= block.needs_base();
            totals.original = block.original().end;
            *totals.blocks_by_transform.entry(block.transform()).or_default() += 1;
        }
        Ok(())
    })?;
    if let Some(error) = failure {
        bail!("{}: {error}", input.name);
    }
    (totals.version, totals.frames, totals.compressed) =
        (blocks.format_version(), blocks.frames(), blocks.compressed_len());
    let has_rows = lists_blocks && totals.blocks > 0;
    message::print(|out| {
        if !is_json {
            out.write_all(if has_rows { b"\n" } else { b"" })?;
            return totals.write(out);
        }
        let fields = format!("{:#}", totals.to_json());
        let opening = match (lists_blocks, has_rows) {
            (true, true) => "\n  ],".to_owned(),
            (true, false) => format!("{JSON_LIST_START}],"),
            (false, _) => "{".to_owned(),
        };
        writeln!(out, "{opening}{}", fields.trim_start_matches('{'))
    })
}

impl Totals {
    fn to_json(&self) -> Value {
        json!({
            "format_version": self.version,
            "frames": self.frames,
            "blocks": self.blocks,
            "original_bytes": self.original,
            "compressed_bytes": self.compressed,
            "ratio": (self.original > 0).then(|| self.compressed as f64 / self.original as f64),
            "needs_base": self.needs_base,
            "transforms": self.blocks_by_transform,
        })
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "format version  {}", self.version)?;
        writeln!(out, "frames          {}", self.frames)?;
        writeln!(out, "blocks          {}", self.blocks)?;
        writeln!(out, "original        {} bytes ({})", self.original, size(self.original))?;
        writeln!(out, "compressed      {} bytes ({})", self.compressed, size(self.compressed))?;
        writeln!(out, "ratio           {}", percentage(self.compressed, self.original))?;
        writeln!(
            out,
            "needs a base    {}",
            if self.needs_base { "yes: give --base to decompress" } else { "no" }
        )?;
        let mut label = "transforms";
        for (transform, &count) in &self.blocks_by_transform {
            writeln!(
                out,
                "{label:16}{transform} ({count} block{})",
                if count == 1 { "" } else { "s" }
            )?;
            label = "";
        }
        Ok(())
    }
}

/// The block's original and compressed size.
fn sizes(block: &BlockInfo) -> [u64; 2] {
    [block.original(), block.compressed()].map(|range| range.end - range.start)
}

fn write_json_row(index: u64, block: &BlockInfo, out: &mut dyn Write) -> io::Result<()> {
    let [original, compressed] = sizes(block);
    let row = json!({
        "frame": block.frame(),
        "original_offset": block.original().start,
        "original_bytes": original,
        "compressed_offset": block.compressed().start,
        "compressed_bytes": compressed,
        "model": block.model(),
        "transform": block.transform(),
        "needs_base": block.needs_base(),
    });
    write!(out, "{}\n    {row}", if index == 0 { JSON_LIST_START } else { "," })
}

fn write_row(index: u64, block: &BlockInfo, out: &mut dyn Write) -> io::Result<()> {
    if index == 0 {
        writeln!(out, " block  frame        offset  original  compressed    ratio  transform")?;
    }
    let [original, compressed] = sizes(block);
    let (frame, offset, ratio) =
        (block.frame(), block.original().start, percentage(compressed, original));
    writeln!(
        out,
        "{index:6} {frame:6} {offset:13} {original:9} {compressed:11} {ratio:>8}  {}",
        block.transform()
    )
}
