//! Encoding and decoding by hand, with any code: prefix-free or not.

use std::collections::HashMap;
use std::ffi::OsStr;

use anyhow::{Result, anyhow, bail};
use bitvec::slice::BitSlice;
use bitvec::vec::BitVec;

use super::symbol::Symbol;

pub(super) type Bits = BitVec;

pub(super) fn show(bits: &BitSlice) -> String {
    bits.iter().map(|bit| if *bit { '1' } else { '0' }).collect()
}

/// Zeros and ones, which may be spaced out.
pub(super) fn parse(text: &str) -> Result<Bits> {
    let digits = (1..).zip(text.chars()).filter(|(_, character)| !character.is_whitespace());
    let bit = |(position, character): (usize, char)| match character {
        '0' | '1' => Ok(character == '1'),
        _ => bail!("`{}` at position {position} is not a bit", Symbol::Text(character.into())),
    };
    digits.map(bit).collect()
}

/// A sequence of symbols, by their places in a codebook.
pub(super) type Message = Vec<usize>;

#[derive(Default)]
struct Branch {
    children: [Option<usize>; 2],
    /// The symbols whose words end here.
    symbols: Vec<usize>,
}

pub(super) struct Codebook {
    pub entries: Vec<(Symbol, Bits)>,
    /// The words as a binary trie, root first.
    trie: Vec<Branch>,
    /// Whether some symbols have several characters, so that messages need spaces.
    has_words: bool,
}

impl Codebook {
    /// No word may be empty.
    pub fn new(entries: Vec<(Symbol, Bits)>) -> Self {
        let mut trie = vec![Branch::default()];
        for (index, (_, word)) in entries.iter().enumerate() {
            let mut at = 0;
            for bit in word {
                let next = trie.len();
                at = *trie[at].children[usize::from(*bit)].get_or_insert(next);
                if at == next {
                    trie.push(Branch::default());
                }
            }
            trie[at].symbols.push(index);
        }
        Self { has_words: entries.iter().any(|(symbol, _)| symbol.is_word()), entries, trie }
    }

    /// The branches that `bits` pass through, until they end or leave the trie.
    fn path(&self, bits: &BitSlice) -> impl Iterator<Item = &Branch> {
        bits.iter().scan(&self.trie[0], |branch, bit| {
            *branch = &self.trie[branch.children[usize::from(*bit)]?];
            Some(*branch)
        })
    }

    /// The symbols whose words begin `bits`, shortest first.
    pub fn prefixes_of(&self, bits: &BitSlice) -> impl Iterator<Item = usize> {
        self.path(bits).flat_map(|branch| branch.symbols.iter().copied())
    }

    /// The message's bits. Of several names that match, the longest is taken.
    pub fn encode(&self, message: &OsStr) -> Result<String> {
        let words: HashMap<_, _> =
            self.entries.iter().map(|(symbol, word)| (symbol.bytes(), word)).collect();
        let mut lengths: Vec<_> = words.keys().map(|name| name.len()).collect();
        lengths.sort_unstable();
        lengths.dedup();
        let (message, mut at, mut bits) = (message.as_encoded_bytes(), 0, Bits::new());
        while at < message.len() {
            match lengths
                .iter()
                .rev()
                .find_map(|&len| words.get_key_value(message[at..].get(..len)?))
            {
                Some((name, word)) => {
                    bits.extend_from_bitslice(word);
                    at += name.len();
                }
                None if self.has_words && is_gap(message[at]) => at += 1,
                None => return Err(self.unknown_symbol(message, at)),
            }
        }
        Ok(show(&bits))
    }

    fn unknown_symbol(&self, message: &[u8], at: usize) -> anyhow::Error {
        let (before, rest) = message.split_at(at);
        let text = rest.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let (symbol, position) = match (self.entries.first(), text.chars().next()) {
            (Some((Symbol::Byte(_), _)), _) | (_, None) => (Symbol::Byte(rest[0]), at),
            (_, Some(first)) => {
                let word = text
                    .split(|c: char| u8::try_from(c).is_ok_and(is_gap))
                    .next()
                    .filter(|_| self.has_words);
                (
                    Symbol::Text(word.map_or(first.into(), str::to_owned)),
                    String::from_utf8_lossy(before).chars().count(),
                )
            }
        };
        anyhow!("unknown symbol `{symbol}` at position {}: it has no code", position + 1)
    }

    /// Up to `most` messages that encode to these bits, and at least one.
    pub fn readings(&self, bits: &str, most: usize) -> Result<Vec<Message>> {
        let bits = parse(bits)?;
        let after = |at: usize, symbol: usize| at + self.entries[symbol].1.len();
        // Knowing from where the end can be reached keeps the search out of dead ends,
        // of which there can be exponentially many.
        let mut can_finish = vec![true; bits.len() + 1];
        for at in (0..bits.len()).rev() {
            can_finish[at] =
                self.prefixes_of(&bits[at..]).any(|symbol| can_finish[after(at, symbol)]);
        }
        if !can_finish[0] {
            return Err(self.dead_end(&bits));
        }
        // Each step taken so far: where it began, which of its options it took, and the symbol.
        let (mut readings, mut steps) = (Vec::new(), Vec::<(usize, usize, usize)>::new());
        let (mut at, mut option) = (0, 0);
        loop {
            if at == bits.len() {
                readings.push(steps.iter().map(|&(_, _, symbol)| symbol).collect());
            }
            let mut options =
                self.prefixes_of(&bits[at..]).filter(|&symbol| can_finish[after(at, symbol)]);
            if let Some(symbol) = options.nth(option) {
                steps.push((at, option, symbol));
                (at, option) = (after(at, symbol), 0);
            } else if let Some((start, taken, _)) = steps.pop().filter(|_| readings.len() < most) {
                (at, option) = (start, taken + 1);
            } else {
                return Ok(readings);
            }
        }
    }

    /// Says what stops the reading that gets furthest.
    fn dead_end(&self, bits: &BitSlice) -> anyhow::Error {
        let (mut is_reached, mut furthest) = (vec![false; bits.len() + 1], 0);
        for at in 0..bits.len() {
            if at == 0 || is_reached[at] {
                furthest = at;
                self.prefixes_of(&bits[at..])
                    .for_each(|symbol| is_reached[at + self.entries[symbol].1.len()] = true);
            }
        }
        let (rest, position) = (&bits[furthest..], furthest + 1);
        match rest.get(..=self.path(rest).count()) {
            Some(stray) => anyhow!("no code begins with {}, at position {position}", show(stray)),
            None => anyhow!(
                "the bits end inside a code: {}, from position {position}, is not complete",
                show(rest)
            ),
        }
    }

    pub fn to_bytes(&self, message: &[usize]) -> Vec<u8> {
        let names: Vec<_> = message.iter().map(|&symbol| self.entries[symbol].0.bytes()).collect();
        names.join(if self.has_words { &b" "[..] } else { b"" })
    }

    /// Like [`to_bytes`](Self::to_bytes), with `\xNN` for what is not UTF-8.
    pub fn to_text(&self, message: &[usize]) -> String {
        let bytes = self.to_bytes(message);
        bytes
            .utf8_chunks()
            .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))
            .collect()
    }
}

/// What may stand between the names in a message.
fn is_gap(byte: u8) -> bool {
    byte == b',' || byte.is_ascii_whitespace()
}
