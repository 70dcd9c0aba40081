//! The construction, merge by merge.

use std::collections::BTreeSet;
use std::io::{self, Write};

use huff::code::Node;
use serde_json::{Value, json};

use super::model::Model;

/// Enough for every byte value. Without a limit the output would grow with the square.
const MOST_SHOWN: usize = 256;

/// The heap's nodes in the order in which they will be taken.
struct Heap(BTreeSet<(u64, Node)>);

impl Heap {
    fn new(model: &Model) -> Self {
        let leaves =
            model.rows.iter().enumerate().map(|(symbol, row)| (row.weight, Node::Leaf(symbol)));
        Self(leaves.filter(|&(weight, _)| weight > 0).collect())
    }

    /// Follows the tree's merge of this index.
    fn merge(&mut self, model: &Model, index: usize) {
        let merge = model.tree.merges()[index];
        for node in [merge.left, merge.right] {
            self.0.remove(&(model.weight(node), node));
        }
        self.0.insert((merge.weight, Node::Inner(index)));
    }

    fn shown(&self) -> impl Iterator<Item = Node> {
        self.0.iter().take(MOST_SHOWN).map(|&(_, node)| node)
    }

    fn write(&self, model: &Model, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "heap:")?;
        for node in self.shown() {
            write!(out, " {}:{}", name(model, node), model.show_weight(node))?;
        }
        match self.0.len().saturating_sub(MOST_SHOWN) {
            0 => writeln!(out),
            more => writeln!(out, " and {more} more"),
        }
    }
}

/// A leaf's symbol, or the number of the step that made an inner node.
fn name(model: &Model, node: Node) -> String {
    match node {
        Node::Leaf(symbol) => model.rows[symbol].symbol.to_string(),
        Node::Inner(merge) => format!("[{}]", merge + 1),
    }
}

pub(super) fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let mut heap = Heap::new(model);
    let indent = model.tree.merges().len().to_string().len() + 3;
    heap.write(model, out)?;
    for (index, merge) in model.tree.merges().iter().enumerate() {
        let nodes = [Node::Inner(index), merge.left, merge.right];
        let [made, left, right] = nodes.map(|node| name(model, node));
        let [sum, first, second] = nodes.map(|node| model.show_weight(node));
        write!(
            out,
            "{made:indent$}{first}+{second}={sum}  joins {left} and {right}\n{:indent$}",
            ""
        )?;
        heap.merge(model, index);
        heap.write(model, out)?;
    }
    writeln!(out)
}

pub(super) fn to_json(model: &Model) -> Value {
    let mut heap = Heap::new(model);
    let weight = |node| model.scale.to_json(model.weight(node));
    let steps = model.tree.merges().iter().enumerate().map(|(index, merge)| {
        heap.merge(model, index);
        let mut step = json!({
            "left": weight(merge.left),
            "right": weight(merge.right),
            "sum": weight(Node::Inner(index)),
            "heap": heap.shown().map(weight).collect::<Value>(),
            "more_in_heap": heap.0.len() > MOST_SHOWN,
        });
        if !model.scale.is_decimal() {
            let exact = |node| model.show_weight(node);
            step["left_exact"] = exact(merge.left).into();
            step["right_exact"] = exact(merge.right).into();
            step["sum_exact"] = exact(Node::Inner(index)).into();
            step["heap_exact"] = heap.shown().map(exact).collect();
        }
        step
    });
    steps.collect()
}
