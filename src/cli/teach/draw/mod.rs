//! Pictures of the tree.

mod svg;

use std::io::{self, Write};

use huff::code::Node;
pub(super) use svg::svg;

use super::codebook;
use super::model::Model;

/// A node with all that a picture shows of it.
pub(super) struct Drawn {
    depth: usize,
    /// The parent's place in the list and the edge's bit, except at the root.
    edge: Option<(usize, u8)>,
    weight: String,
    leaf: Option<Leaf>,
}

struct Leaf {
    symbol: String,
    code: String,
}

/// The nodes from the root down, each before its children, and left before right.
pub(super) fn nodes(model: &Model) -> Vec<Drawn> {
    let (mut drawn, mut pending) =
        (Vec::new(), Vec::from_iter(model.tree.root().map(|root| (root, 0, None))));
    while let Some((node, depth, edge)) = pending.pop() {
        let leaf = match node {
            Node::Leaf(symbol) => {
                let row = &model.rows[symbol];
                Some(Leaf { symbol: row.symbol.to_string(), code: codebook::show(&row.code) })
            }
            Node::Inner(merge) => {
                let merge = model.tree.merges()[merge];
                pending.extend(
                    [(merge.right, 1), (merge.left, 0)]
                        .map(|(child, bit)| (child, depth + 1, Some((drawn.len(), bit)))),
                );
                None
            }
        };
        drawn.push(Drawn { depth, edge, weight: model.show_weight(node), leaf });
    }
    drawn
}

pub(super) fn text(nodes: &[Drawn], out: &mut dyn Write) -> io::Result<()> {
    // What each ancestor's column holds: a line while its right child is still to come.
    let mut columns: Vec<&str> = Vec::new();
    for node in nodes {
        if let Some((_, bit)) = node.edge {
            columns.truncate(node.depth - 1);
            write!(out, "{}{}─{bit}─ ", columns.concat(), if bit == 0 { '├' } else { '└' })?;
            columns.push(if bit == 0 { "│    " } else { "     " });
        }
        match &node.leaf {
            Some(Leaf { symbol, code }) => writeln!(out, "{}  {symbol}  ({code})", node.weight)?,
            None => writeln!(out, "{}", node.weight)?,
        }
    }
    Ok(())
}

pub(super) fn dot(nodes: &[Drawn], out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "digraph huffman {{\n  ordering=out;\n  node [fontname=\"monospace\"];\n  edge [fontname=\"monospace\"];"
    )?;
    for (index, node) in nodes.iter().enumerate() {
        match &node.leaf {
            Some(Leaf { symbol, code }) => {
                // Graphviz reads both backslash escapes and HTML entities in a label.
                let symbol =
                    symbol.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
                writeln!(
                    out,
                    "  n{index} [shape=box, label=\"{symbol}\\n{}\\n{code}\"];",
                    node.weight
                )?;
            }
            None => writeln!(out, "  n{index} [label=\"{}\"];", node.weight)?,
        }
        if let Some((parent, bit)) = node.edge {
            writeln!(out, "  n{parent} -> n{index} [label=\"{bit}\"];")?;
        }
    }
    writeln!(out, "}}")
}
