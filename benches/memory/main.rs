//! Times huff's public calls in memory, on one thread, beside huff0 and PivCo-Huffman.

mod peers;
mod sweep;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use huff::{Kernel, Level, Options};
use peers::{Blockwise, Huff0, PivCo};

#[derive(Parser)]
struct Arguments {
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// How often each contender has its turn; the median time counts
    #[arg(long, default_value_t = 21, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Run only the contenders whose names contain one of these
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Time pieces of each file, from 1 KiB to 4 MiB, instead of the whole
    #[arg(long)]
    sweep: bool,
    /// Also write the results here, for chart.py
    #[arg(long)]
    json: Option<PathBuf>,
}

/// A contender. It keeps the compressed form in a buffer that it reuses.
trait Codec {
    /// Returns the compressed size.
    fn compress(&mut self, data: &[u8]) -> usize;
    /// `out` has the original's length.
    fn decompress(&mut self, out: &mut Vec<u8>);
}

struct Huff {
    options: Options,
    packed: Vec<u8>,
}

impl Codec for Huff {
    fn compress(&mut self, data: &[u8]) -> usize {
        huff::compress_into(data, &mut self.packed, self.options);
        self.packed.len()
    }

    fn decompress(&mut self, out: &mut Vec<u8>) {
        huff::decompress_into(&self.packed, out, out.len(), self.options)
            .expect("huff reads its own output");
    }
}

type Contender = (String, Box<dyn Codec>);

fn contenders(only: &[String]) -> Vec<Contender> {
    let huff = |options| Box::new(Huff { options, packed: Vec::new() });
    let mut all: Vec<Contender> = vec![("huff0".into(), Box::new(Blockwise::new(Huff0::new())))];
    for kernel in Kernel::available() {
        if let Some(pivco) = PivCo::matching(kernel) {
            all.push((format!("PivCo {kernel}"), Box::new(Blockwise::new(pivco))));
        }
        all.push((format!("huff {kernel}"), huff(Options::new().kernel(kernel))));
    }
    all.push(("huff --fast".into(), huff(Options::new().level(Level::Fast))));
    all.push(("huff --best".into(), huff(Options::new().level(Level::Best))));
    all.retain(|(name, _)| only.is_empty() || only.iter().any(|part| name.contains(part)));
    all
}

/// Speeds in GB/s, and the size as a percentage of the input.
#[derive(Clone, Copy)]
struct Score {
    compress: f64,
    decompress: f64,
    size: f64,
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn median(values: Vec<f64>) -> f64 {
    let mut values = values;
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn geometric_mean(values: Vec<f64>) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// Boils down each contender's scores in several runs to one.
fn combine(runs: &[Vec<Score>], average: fn(Vec<f64>) -> f64) -> Vec<Score> {
    let of = |contender: usize, field: fn(Score) -> f64| {
        average(runs.iter().map(|run| field(run[contender])).collect())
    };
    let score = |i| Score {
        compress: of(i, |s| s.compress),
        decompress: of(i, |s| s.decompress),
        size: of(i, |s| s.size),
    };
    (0..runs[0].len()).map(score).collect()
}

/// The contenders take turns, so that a busy machine slows all of them alike. Each of `pieces`
/// has the same length, and is a call of its own.
fn race(contenders: &mut [Contender], pieces: &[&[u8]], rounds: u16) -> Result<Vec<Score>> {
    let (mut out, bytes) = (vec![0; pieces[0].len()], (pieces.len() * pieces[0].len()) as f64);
    let mut runs = Vec::new();
    for _ in 0..=rounds {
        let mut run = Vec::new();
        for (name, codec) in contenders.iter_mut() {
            let (mut size, mut forth, mut back) = (0, 0.0, 0.0);
            for &piece in pieces {
                forth += seconds(|| size += codec.compress(piece));
                out.fill(0xAA);
                back += seconds(|| codec.decompress(&mut out));
                ensure!(out == piece, "{name} did not give the input back");
            }
            let [compress, decompress] = [forth, back].map(|time| bytes / time / 1e9);
            run.push(Score { compress, decompress, size: 100.0 * size as f64 / bytes });
        }
        runs.push(run);
    }
    // The first round only sizes the buffers.
    Ok(combine(&runs[1..], median))
}

fn report(title: &str, contenders: &[Contender], scores: &[Score]) -> serde_json::Value {
    let (baseline, first) = (&contenders[0].0, scores[0]);
    println!("{title:28} size %   compress GB/s (x {baseline})   decompress GB/s (x {baseline})");
    let rows = contenders.iter().zip(scores).map(|((name, _), &Score { compress, decompress, size })| {
        let (ratio_in, ratio_out) = (compress / first.compress, decompress / first.decompress);
        println!("  {name:25} {size:7.3} {compress:15.2} ({ratio_in:5.2}) {decompress:19.2} ({ratio_out:5.2})");
        serde_json::json!({ "name": name, "size": size, "compress": compress, "decompress": decompress })
    });
    serde_json::json!({ "title": title, "rows": rows.collect::<Vec<_>>() })
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let mut contenders = contenders(&arguments.only);
    ensure!(!contenders.is_empty(), "no contender has such a name");
    let (mut scores, mut tables) = (Vec::new(), Vec::new());
    for path in &arguments.files {
        let data = std::fs::read(path).with_context(|| path.display().to_string())?;
        ensure!(!data.is_empty(), "{} is empty", path.display());
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if arguments.sweep {
            tables.push(sweep::run(&name, &mut contenders, &data, arguments.rounds)?);
            continue;
        }
        let file_scores = race(&mut contenders, &[&data], arguments.rounds)?;
        tables.push(report(&name, &contenders, &file_scores));
        scores.push(file_scores);
    }
    if scores.len() > 1 {
        tables.push(report("geometric mean", &contenders, &combine(&scores, geometric_mean)));
    }
    if let Some(path) = arguments.json {
        std::fs::write(&path, serde_json::to_string_pretty(&tables)?)
            .with_context(|| path.display().to_string())?;
    }
    Ok(())
}
