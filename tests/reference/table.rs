//! Tables: canonical codes and their alphabets.

use super::conventions::BitStream;
use super::{Result, require};

pub struct Table {
    pub code: Code,
    /// Empty if the symbols are bytes.
    alphabet: Vec<u8>,
}

impl Table {
    pub fn read(bits: &mut BitStream, is_classic: bool) -> Result<Self> {
        let mut symbols = Vec::new();
        let (mut start, mut has_code) = (0, bits.bit()?);
        while start < 256 {
            let end = start + bits.gamma()?;
            require(end <= 256, "runs add up to more than 256")?;
            if has_code {
                symbols.extend(start..end);
            }
            (start, has_code) = (end, !has_code);
        }
        let inner = Code::new(1..=11, || bits.field(3))?;
        let code = Code::new(symbols.clone(), || Ok(inner.symbol(|| bits.bit())?.into()))?;

        let a = if is_classic { 0 } else { bits.gamma()? - 1 };
        require(a <= 16, "alphabet of more than 16")?;
        let alphabet = (0..a).map(|_| Ok(bits.field(8)? as u8)).collect::<Result<_>>()?;
        let halves_fit = symbols.iter().all(|symbol| symbol & 15 < a && symbol >> 4 < a);
        require(a == 0 || halves_fit, "symbol past the alphabet")?;
        Ok(Self { code, alphabet })
    }

    pub fn stock(lengths: &[u8]) -> Result<Self> {
        let symbols = (0..lengths.len()).filter(|&symbol| lengths[symbol] > 0);
        let mut lengths = lengths.iter().filter(|&&length| length > 0);
        let code = Code::new(symbols, || Ok((*lengths.next().unwrap()).into()))?;
        Ok(Self { code, alphabet: Vec::new() })
    }

    pub fn bytes_per_symbol(&self) -> usize {
        if self.alphabet.is_empty() { 1 } else { 2 }
    }

    pub fn bytes(&self, symbols: Vec<u8>) -> Vec<u8> {
        if self.alphabet.is_empty() {
            return symbols;
        }
        let indices = symbols.into_iter().flat_map(|symbol| [symbol & 15, symbol >> 4]);
        indices.map(|index| self.alphabet[usize::from(index)]).collect()
    }
}

/// The stock tables' lengths, straight from the document.
pub fn stock_lengths() -> Vec<Vec<u8>> {
    let (_, rest) = include_str!("../../docs/format.md").split_once("```lengths").unwrap();
    let lengths = |table: &str| {
        table.chars().filter_map(|digit| Some(digit.to_digit(16)? as u8)).collect::<Vec<_>>()
    };
    rest.split("```").next().unwrap().split("\n\n").map(lengths).collect()
}

/// A canonical code: for each length, its symbols in rising order.
pub struct Code([Vec<u8>; 12]);

impl Code {
    fn new(
        symbols: impl IntoIterator<Item = usize>,
        mut next_length: impl FnMut() -> Result<usize>,
    ) -> Result<Self> {
        let mut by_length: [Vec<u8>; 12] = Default::default();
        for symbol in symbols {
            by_length[next_length()?].push(symbol as u8);
        }
        let sum: usize = (1..=11).map(|length| by_length[length].len() << (11 - length)).sum();
        require(sum == 1 << 11, "code is not complete")?;
        Ok(Self(by_length))
    }

    /// Reads one word. The words of a length are consecutive numbers, starting at `first`.
    pub fn symbol(&self, mut next_bit: impl FnMut() -> Result<bool>) -> Result<u8> {
        let (mut word, mut first) = (0, 0);
        for symbols in &self.0[1..] {
            word = word << 1 | usize::from(next_bit()?);
            if let Some(&symbol) = symbols.get(word - first) {
                return Ok(symbol);
            }
            first = (first + symbols.len()) << 1;
        }
        Err("code is not complete")
    }
}
