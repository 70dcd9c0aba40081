//! The code table, and the totals below it.

use std::io::{self, Write};

use huff::code::Node;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::codebook::{self, Bits};
use super::model::Model;

pub(super) const HEADINGS: [&str; 6] =
    ["symbol", "weight", "share", "length", "tree code", "canonical"];
const IS_NUMBER: [bool; 6] = [false, true, true, true, false, false];

impl Model {
    /// `amount` for each unit of weight, or zero if there is no weight.
    fn per_symbol(&self, amount: u128) -> f64 {
        amount as f64 / self.total_weight().max(1) as f64
    }

    fn bits_per_symbol(&self) -> f64 {
        self.per_symbol(self.tree.total_bits())
    }

    fn entropy(&self) -> f64 {
        let shares = self
            .rows
            .iter()
            .filter(|row| row.weight > 0)
            .map(|row| self.per_symbol(row.weight.into()));
        // The system's logarithm would load its maths library in every run of huff.
        shares.fold(0.0, |sum, share| sum + share * share.recip().log2())
    }

    /// The length of a code that treats all the symbols alike.
    fn fixed_length(&self) -> u32 {
        (self.tree.merges().len() + 1).next_power_of_two().ilog2().max(1)
    }
}

fn word(bits: &Bits) -> Option<String> {
    (!bits.is_empty()).then(|| codebook::show(bits))
}

pub(super) fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    // In this order the canonical words count upwards.
    let mut rows: Vec<_> = model.rows.iter().enumerate().collect();
    rows.sort_by_key(|(_, row)| (row.weight == 0, row.length));
    let lines: Vec<_> = [HEADINGS.map(str::to_owned)]
        .into_iter()
        .chain(rows.iter().map(|&(symbol, _)| cells(model, symbol)))
        .collect();
    let widths: [usize; 6] = std::array::from_fn(|column| {
        lines.iter().map(|line| line[column].width()).max().unwrap_or(0)
    });
    for cells in &lines {
        let padded = |column: usize| {
            let (cell, padding) =
                (&cells[column], " ".repeat(widths[column] - cells[column].width()));
            if IS_NUMBER[column] { padding + cell } else { format!("{cell}{padding}") }
        };
        writeln!(
            out,
            "{}",
            (0..cells.len()).map(padded).collect::<Vec<_>>().join("  ").trim_end()
        )?;
    }
    write_totals(model, out)
}

fn cells(model: &Model, symbol: usize) -> [String; 6] {
    let row = &model.rows[symbol];
    let [code, canonical] =
        [&row.code, &row.canonical].map(|bits| word(bits).unwrap_or("-".to_owned()));
    let share = format!("{:.2}%", 100.0 * model.per_symbol(row.weight.into()));
    let length = if row.weight == 0 { "-".to_owned() } else { row.length.to_string() };
    [row.symbol.to_string(), model.show_weight(Node::Leaf(symbol)), share, length, code, canonical]
}

fn write_totals(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\ntotal            {} bits", model.scale.show(model.tree.total_bits()))?;
    if model.total_weight() == 0 {
        return Ok(());
    }
    writeln!(out, "bits per symbol  {:.4}", model.bits_per_symbol())?;
    writeln!(out, "entropy          {:.4} bits per symbol", model.entropy())?;
    let fixed = model.fixed_length();
    for (length, against) in [
        (fixed, format!("a fixed-length code of {fixed} bit{}", if fixed == 1 { "" } else { "s" })),
        (8, "8 bits".to_owned()),
    ] {
        let saving = 100.0 * (1.0 - model.bits_per_symbol() / f64::from(length));
        let total = model.scale.show(u128::from(model.total_weight()) * u128::from(length));
        writeln!(out, "saving           {saving:.2}% against {against} ({total} bits in all)")?;
    }
    if model.tree.merges().is_empty() {
        writeln!(
            out,
            "A lone symbol needs no bits, because only its count is unknown; 0 stands in for its empty code."
        )?;
    }
    Ok(())
}

pub(super) fn to_json(model: &Model) -> Value {
    let symbols = model.rows.iter().map(|row| {
        json!({
            "symbol": row.symbol.text(),
            "weight": model.scale.to_json(row.weight),
            "length": row.length,
            "code": word(&row.code),
            "canonical": word(&row.canonical),
        })
    });
    let mut report = json!({
        "symbols": symbols.collect::<Value>(),
        "total_bits": model.scale.to_json(model.tree.total_bits()),
        "bits_per_symbol": model.bits_per_symbol(),
        "entropy": model.entropy(),
    });
    if !model.scale.is_decimal() {
        for symbol in 0..model.rows.len() {
            let exact = model.show_weight(Node::Leaf(symbol));
            report["symbols"][symbol]["weight_exact"] = exact.into();
        }
        report["total_bits_exact"] = model.scale.show(model.tree.total_bits()).into();
    }
    report
}
