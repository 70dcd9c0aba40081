//! OpenZL's LZ as a filter on one thread, for process.py: the crate comes without OpenZL's command.
//!
//! The output is a frame for each block, each after its length in four bytes.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;

use anyhow::{Context, Result};
use clap::Parser;
use openzl::{Graph, OpenZl};

/// Long enough to cost little in size, and short enough for memory like the other filters'.
const BLOCK: usize = 4 << 20;

#[derive(Parser)]
struct Arguments {
    #[arg(short, long)]
    decompress: bool,
    #[arg(long, default_value_t = 3)]
    level: i32,
}

/// Reads `len` bytes, or what is left, and returns whether there were any.
fn refill(buffer: &mut Vec<u8>, input: &File, len: usize) -> io::Result<bool> {
    buffer.clear();
    buffer.reserve(len);
    Ok(input.take(len as u64).read_to_end(buffer)? > 0)
}

fn compress(mut codec: OpenZl, input: File, mut output: File) -> Result<()> {
    let (mut block, mut frame) = (Vec::new(), vec![0; OpenZl::bound(BLOCK)]);
    while refill(&mut block, &input, BLOCK)? {
        let len = codec.compress(&block, &mut frame)?;
        output.write_all(&(len as u32).to_le_bytes())?;
        output.write_all(&frame[..len])?;
    }
    Ok(())
}

fn decompress(mut codec: OpenZl, mut input: File, mut output: File) -> Result<()> {
    let (mut prefix, mut room, mut block) =
        (Vec::new(), vec![0; OpenZl::bound(BLOCK)], vec![0; BLOCK]);
    while refill(&mut prefix, &input, 4)? {
        let len = u32::from_le_bytes(prefix[..].try_into().context("the input is cut short")?);
        let frame = room.get_mut(..len as usize).context("a frame is too long")?;
        input.read_exact(frame)?;
        let len = codec.decompress(frame, &mut block)?;
        output.write_all(&block[..len])?;
    }
    Ok(())
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    openzl::check_build()?;
    let codec = OpenZl::new(Graph::Lz, arguments.level)?;
    // As files, since Rust's standard output would search every block for line ends.
    let input = io::stdin().as_fd().try_clone_to_owned()?.into();
    let output = io::stdout().as_fd().try_clone_to_owned()?.into();
    if arguments.decompress {
        decompress(codec, input, output)
    } else {
        compress(codec, input, output)
    }
}
