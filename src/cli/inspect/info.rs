//! `huff info`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use anyhow::{Result, anyhow};
use huff::{BlockInfo, Blocks};
use serde_json::{Value, json};

use crate::arguments::Info;
use crate::files::{Input, Place};
use crate::message::{self, Outcome, Verbosity, percentage, size};

#[derive(Default)]
struct Totals {
    frames: u64,
    blocks: u64,
    original: u64,
    compressed: u64,
    blocks_by_transform: BTreeMap<String, u64>,
}

pub fn info(arguments: Info, verbosity: Verbosity) -> Result<Outcome> {
    let input = Input::open_compressed(&Place::new(&arguments.file), arguments.force)?;
    let lists_blocks = verbosity == Verbosity::Verbose;
    let mut blocks = Blocks::new(input.port);
    let (mut totals, mut listed) = (Totals::default(), Vec::new());
    let walked = blocks.by_ref().try_for_each(|block| {
        let block = block.map_err(|error| anyhow!("{}: {error}", input.name))?;
        totals.blocks += 1;
        totals.original = block.original().end;
        *totals.blocks_by_transform.entry(block.transform()).or_default() += 1;
        listed.extend(lists_blocks.then_some(block));
        anyhow::Ok(())
    });
    (totals.frames, totals.compressed) = (blocks.frames(), blocks.compressed_len());

    if arguments.json {
        walked?;
        let mut report = totals.to_json();
        if lists_blocks {
            report["block_list"] = listed.iter().map(block_json).collect();
        }
        return message::print_json(&report);
    }
    // The rows before a damaged header show what can still be saved.
    message::print(|out| write_rows(&listed, out))?;
    walked?;
    message::print(|out| totals.write(out))
}

impl Totals {
    fn to_json(&self) -> Value {
        json!({
            "format_version": huff::FORMAT_VERSION,
            "frames": self.frames,
            "blocks": self.blocks,
            "original_bytes": self.original,
            "compressed_bytes": self.compressed,
            "ratio": (self.original > 0).then(|| self.compressed as f64 / self.original as f64),
            "transforms": self.blocks_by_transform,
        })
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "format version  {}", huff::FORMAT_VERSION)?;
        writeln!(out, "frames          {}", self.frames)?;
        writeln!(out, "blocks          {}", self.blocks)?;
        writeln!(out, "original        {} bytes ({})", self.original, size(self.original))?;
        writeln!(out, "compressed      {} bytes ({})", self.compressed, size(self.compressed))?;
        writeln!(out, "ratio           {}", percentage(self.compressed, self.original))?;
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

fn block_json(block: &BlockInfo) -> Value {
    let [original, compressed] = sizes(block);
    json!({
        "frame": block.frame(),
        "original_offset": block.original().start,
        "original_bytes": original,
        "compressed_offset": block.compressed().start,
        "compressed_bytes": compressed,
        "transform": block.transform(),
    })
}

fn write_rows(blocks: &[BlockInfo], out: &mut dyn Write) -> io::Result<()> {
    if blocks.is_empty() {
        return Ok(());
    }
    writeln!(out, " block  frame        offset  original  compressed    ratio  transform")?;
    for (index, block) in blocks.iter().enumerate() {
        let [original, compressed] = sizes(block);
        let (frame, offset, ratio) =
            (block.frame(), block.original().start, percentage(compressed, original));
        writeln!(
            out,
            "{index:6} {frame:6} {offset:13} {original:9} {compressed:11} {ratio:>8}  {}",
            block.transform()
        )?;
    }
    writeln!(out)
}
