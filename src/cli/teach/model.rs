//! Symbols, their weights and the tree that they make.

use anyhow::{Context, Result};
use huff::code::{Codeword, Node, Tree, canonical_code};

use super::codebook::{Bits, Codebook};
use super::scale::Scale;
use super::symbol::Symbol;
use super::{count, weights};
use crate::arguments::Symbols;
use crate::files::{Input, Place};

pub(super) struct Row {
    pub symbol: Symbol,
    pub weight: u64,
    pub length: u8,
    /// Both codes are empty if the weight is zero.
    pub code: Bits,
    pub canonical: Bits,
}

pub(super) struct Model {
    /// In the order that settles ties, which is also how the tree numbers its leaves.
    pub rows: Vec<Row>,
    pub scale: Scale,
    pub tree: Tree,
}

impl Model {
    pub fn load(source: &Symbols) -> Result<Self> {
        let (weighted, scale) = match (&source.weights, &source.text) {
            (Some(list), _) => weights::parse(list)?,
            (_, Some(text)) => (count::text(text), Scale::default()),
            _ => {
                let input =
                    Input::open(&source.file.as_deref().map_or(Place::Standard, Place::new))?;
                let counted = if source.chars {
                    count::characters(input.port)
                } else {
                    count::bytes(input.port)
                };
                (counted.context(input.name)?, Scale::default())
            }
        };
        let tree = Tree::new(&weighted.iter().map(|&(_, weight)| weight).collect::<Vec<_>>())?;
        let lengths = tree.lengths();
        let codes = tree.codewords().into_iter().zip(canonical_code(&lengths)?);
        let rows = weighted.into_iter().zip(lengths).zip(codes).map(
            |(((symbol, weight), length), (code, canonical))| {
                // A lone symbol is the root and has no path. It is shown as 0 so that it can be written.
                let bits = |word: Codeword| {
                    if weight > 0 && length == 0 {
                        Bits::from_iter([false])
                    } else {
                        word.bits().collect()
                    }
                };
                Row { symbol, weight, length, code: bits(code), canonical: bits(canonical) }
            },
        );
        Ok(Self { rows: rows.collect(), scale, tree })
    }

    pub fn weight(&self, node: Node) -> u64 {
        match node {
            Node::Leaf(symbol) => self.rows[symbol].weight,
            Node::Inner(merge) => self.tree.merges()[merge].weight,
        }
    }

    /// A leaf's weight in the notation that it was given in, or an inner node's in the list's.
    pub fn show_weight(&self, node: Node) -> String {
        match node {
            Node::Leaf(symbol) => self.scale.show_given(symbol, self.weight(node)),
            Node::Inner(_) => self.scale.show_sum(self.weight(node)),
        }
    }

    pub fn total_weight(&self) -> u64 {
        self.tree.root().map_or(0, |root| self.weight(root))
    }

    pub fn codebook(&self) -> Codebook {
        let coded = self.rows.iter().filter(|row| row.weight > 0);
        Codebook::new(coded.map(|row| (row.symbol.clone(), row.code.clone())).collect())
    }
}
