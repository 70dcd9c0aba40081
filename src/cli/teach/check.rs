//! `huff codes --check`: is a given code prefix-free?

use std::io::{self, Write};

use anyhow::{Context, Result};
use serde_json::{Value, json};

use super::codebook::{self, Codebook, Message};
use super::list;
use crate::arguments::Codes;
use crate::message::{self, Outcome, Usage, escape};

const MOST_READINGS: usize = 100;
const MOST_CLASHES: usize = 1000;

/// Two symbols, of which the first has a word that begins the second's or equals it.
type Clash = (usize, usize);

struct Findings {
    codebook: Codebook,
    /// These lists have one item more than is shown if they were cut short.
    clashes: Vec<Clash>,
    readings: Option<Vec<Message>>,
    encoded: Option<String>,
}

pub(super) fn run(code: &str, arguments: &Codes) -> Result<Outcome> {
    let codebook = parse(code)?;
    // A message that does not fit the code is an error, but the verdict is still given.
    let mut failure = None;
    let encoded =
        arguments.encode.as_ref().map(|message| codebook.encode(message).context("--encode"));
    let encoded = encoded.and_then(|bits| bits.map_err(|error| failure = Some(error)).ok());
    let readings = arguments
        .decode
        .as_ref()
        .map(|bits| codebook.readings(bits, MOST_READINGS + 1).context("--decode"));
    let readings =
        readings.and_then(|readings| readings.map_err(|error| failure = Some(error)).ok());
    let findings = Findings { clashes: clashes(&codebook), readings, encoded, codebook };
    if arguments.json {
        message::print_json(&findings.to_json())?;
    } else {
        message::print(|out| findings.write(out))?;
    }
    failure.map_or(
        Ok(if findings.clashes.is_empty() { Outcome::Success } else { Outcome::Failure }),
        Err,
    )
}

fn parse(code: &str) -> Result<Codebook, Usage> {
    let entry = |item: list::Item| match codebook::parse(item.value) {
        Ok(word) => Ok((item.symbol(), word)),
        Err(error) => Err(item.error(&error.to_string())),
    };
    list::parse("--check", "code word", code)?
        .into_iter()
        .map(entry)
        .collect::<Result<_, _>>()
        .map(Codebook::new)
}

fn clashes(codebook: &Codebook) -> Vec<Clash> {
    let words = &codebook.entries;
    let of_symbol = |longer: usize| {
        let prefixes = codebook.prefixes_of(&words[longer].1);
        // Of two equal words, only the earlier counts as the prefix.
        prefixes
            .filter(move |&prefix| prefix < longer || words[prefix].1 != words[longer].1)
            .map(move |prefix| (prefix, longer))
    };
    let mut clashes: Vec<_> = (0..words.len()).flat_map(of_symbol).take(MOST_CLASHES + 1).collect();
    clashes.sort_unstable();
    clashes
}

fn shown<T>(items: &[T], most: usize) -> &[T] {
    &items[..items.len().min(most)]
}

impl Findings {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "{}",
            if self.clashes.is_empty() {
                "The code is prefix-free."
            } else {
                "The code is not prefix-free:"
            }
        )?;
        let entries = &self.codebook.entries;
        let is_twin = |&(prefix, longer): &Clash| entries[prefix].1 == entries[longer].1;
        for group in shown(&self.clashes, MOST_CLASHES)
            .chunk_by(|a, b| a.0 == b.0 && is_twin(a) == is_twin(b))
        {
            let (relation, joint) = if is_twin(&group[0]) {
                ("has the same code as", " and ")
            } else {
                ("is a prefix of", " and of ")
            };
            let (name, word) = &entries[group[0].0];
            let others: Vec<_> =
                group.iter().map(|&(_, other)| entries[other].0.to_string()).collect();
            let words: Vec<_> =
                group.iter().map(|&(_, other)| codebook::show(&entries[other].1)).collect();
            writeln!(
                out,
                "  {name} {relation} {} ({} begins {})",
                others.join(joint),
                codebook::show(word),
                words.join(", ")
            )?;
        }
        if self.clashes.len() > MOST_CLASHES {
            writeln!(out, "  Only {MOST_CLASHES} clashes are listed.")?;
        }
        if let Some(bits) = &self.encoded {
            writeln!(out, "{bits}")?;
        }
        let Some(readings) = &self.readings else { return Ok(()) };
        match readings.len() {
            1 => writeln!(out, "The bits have 1 reading:")?,
            count @ ..=MOST_READINGS => {
                writeln!(out, "The bits have {count} readings (up to {MOST_READINGS} are listed):")?
            }
            _ => writeln!(
                out,
                "The bits have more than {MOST_READINGS} readings; the first {MOST_READINGS} are:"
            )?,
        }
        shown(readings, MOST_READINGS)
            .iter()
            .try_for_each(|reading| writeln!(out, "  {}", escape(self.codebook.to_text(reading))))
    }

    fn to_json(&self) -> Value {
        let name = |symbol: usize| self.codebook.entries[symbol].0.text();
        let clashes = shown(&self.clashes, MOST_CLASHES)
            .iter()
            .map(|&(prefix, of)| json!({ "prefix": name(prefix), "of": name(of) }));
        let mut report = json!({
            "prefix_free": self.clashes.is_empty(),
            "clashes": clashes.collect::<Value>(),
            "more_clashes": self.clashes.len() > MOST_CLASHES,
        });
        if let Some(bits) = &self.encoded {
            report["encoded"] = bits.as_str().into();
        }
        if let Some(readings) = &self.readings {
            report["readings"] = shown(readings, MOST_READINGS)
                .iter()
                .map(|reading| self.codebook.to_text(reading))
                .collect();
            report["more_readings"] = (readings.len() > MOST_READINGS).into();
        }
        report
    }
}
