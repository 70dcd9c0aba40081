//! Times huff's public calls in memory, on one thread, beside other compressors.

mod contenders;
mod general;
mod huffman;
mod numbers;
mod sweep;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;

#[derive(Parser)]
struct Arguments {
    #[arg(required_unless_present = "list")]
    files: Vec<PathBuf>,
    /// How often each contender has its turn; the median time counts
    #[arg(long, default_value_t = 21, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// The contenders, by their exact names; the first is the baseline of the ratios
    #[arg(long, value_delimiter = ',', default_value = contenders::USUAL)]
    only: Vec<String>,
    /// Print every contender's name
    #[arg(long)]
    list: bool,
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

type Contender = (String, Box<dyn Codec>);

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

/// The contenders' names and scores on one file, or in the mean.
type Table = Vec<(String, Score)>;

/// Only for those that ran on every file, since means of different files cannot be compared.
fn mean_table(tables: &[Table]) -> Table {
    let mean = |name: &String| {
        let own = |table: &Table| table.iter().find(|row| row.0 == *name).map(|row| vec![row.1]);
        let runs: Vec<_> = tables.iter().map(own).collect::<Option<_>>()?;
        Some((name.clone(), combine(&runs, geometric_mean)[0]))
    };
    tables[0].iter().filter_map(|(name, _)| mean(name)).collect()
}

fn report(title: &str, table: &Table) -> serde_json::Value {
    let (baseline, first) = &table[0];
    println!(
        "{title:28} {:>15} {:>16} {:>16}   (x {baseline})",
        "size %", "compress GB/s", "decompress GB/s"
    );
    let rows = table.iter().map(|&(ref name, Score { compress, decompress, size })| {
        let (part, forth, back) = (size / first.size, compress / first.compress, decompress / first.decompress);
        println!("  {name:26} {size:7.3} ({part:5.3}) {compress:8.3} ({forth:5.2}) {decompress:8.3} ({back:5.2})");
        serde_json::json!({ "name": name, "size": size, "compress": compress, "decompress": decompress })
    });
    serde_json::json!({ "title": title, "rows": rows.collect::<Vec<_>>() })
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if arguments.list {
        println!("{}", contenders::names()?.join("\n"));
        return Ok(());
    }
    openzl::check_build()?;
    let (mut results, mut tables) = (Vec::new(), Vec::new());
    for path in &arguments.files {
        let data = std::fs::read(path).with_context(|| path.display().to_string())?;
        ensure!(!data.is_empty(), "{} is empty", path.display());
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // A file's header says nothing about the pieces of a sweep.
        let whole = if arguments.sweep { &[] } else { &data[..] };
        let mut contenders = contenders::named(&arguments.only, whole)?;
        ensure!(!contenders.is_empty(), "none of these contenders applies to {name}");
        if arguments.sweep {
            tables.push(sweep::run(&name, &mut contenders, &data, arguments.rounds)?);
            continue;
        }
        let scores = race(&mut contenders, &[&data], arguments.rounds)?;
        let table = contenders.into_iter().map(|(name, _)| name).zip(scores).collect();
        tables.push(report(&name, &table));
        results.push(table);
    }
    if results.len() > 1 {
        tables.push(report("geometric mean", &mean_table(&results)));
    }
    if let Some(path) = arguments.json {
        std::fs::write(&path, serde_json::to_string_pretty(&tables)?)
            .with_context(|| path.display().to_string())?;
    }
    Ok(())
}
