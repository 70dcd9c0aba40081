//! The tree as a self-contained SVG picture.
//!
//! Every leaf has a slot of its own, a parent sits midway between its children, and
//! edges run only in the gaps between levels. So nothing can overlap.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Drawn, Leaf};

/// With more leaves than this the tree grows to the right, so that it fits a page's width.
const MOST_LEAVES_ACROSS: usize = 12;

const FONT_SIZE: f64 = 14.0;
/// A little more than monospaced fonts need.
const CHARACTER_WIDTH: f64 = 0.64 * FONT_SIZE;
const BOX_HEIGHT: f64 = 26.0;
const PADDING: f64 = 9.0;
const SLOT_GAP: f64 = 8.0;
const LEVEL_GAP: f64 = 40.0;
const MARGIN: f64 = 20.0;

/// The picture brings its own background, so it reads the same on light and dark pages.
const PAPER: &str = "#fcfcfa";
const INK: &str = "#1f2328";
const LINE: &str = "#6e7781";
const BITS: &str = "#0550ae";
const LEAF_FILL: &str = "#ffe9a8";
const INNER_FILL: &str = "#e6ebf1";

fn text_width(text: &str) -> f64 {
    text.width() as f64 * CHARACTER_WIDTH
}

impl Drawn {
    fn box_width(&self) -> f64 {
        let symbol =
            self.leaf.as_ref().map_or(0.0, |leaf| text_width(&leaf.symbol) + CHARACTER_WIDTH);
        (symbol + text_width(&self.weight) + 2.0 * PADDING).ceil()
    }

    fn code_width(&self) -> f64 {
        self.leaf.as_ref().map_or(0.0, |leaf| text_width(&leaf.code).ceil())
    }
}

/// Positions are given *along* the row of leaves and *down* the levels.
struct Grid {
    is_sideways: bool,
    /// Each node's centre along the leaves.
    along: Vec<f64>,
    /// Where each level's boxes begin.
    level_starts: Vec<f64>,
    width: f64,
    height: f64,
}

impl Grid {
    fn new(nodes: &[Drawn]) -> Self {
        let leaves = nodes.len().div_ceil(2);
        let is_sideways = leaves > MOST_LEAVES_ACROSS;
        let widest =
            nodes.iter().map(|node| node.box_width().max(node.code_width())).fold(0.0, f64::max);
        let slot = if is_sideways { BOX_HEIGHT + SLOT_GAP } else { widest + 2.0 * SLOT_GAP };
        // Going backwards meets the leaves from the right, and children before parents.
        let (mut along, mut leaves_left) = (vec![0.0; nodes.len()], leaves);
        for (index, node) in nodes.iter().enumerate().rev() {
            if node.leaf.is_some() {
                leaves_left -= 1;
                along[index] = MARGIN + (leaves_left as f64 + 0.5) * slot;
            }
            if let Some((parent, _)) = node.edge {
                along[parent] += along[index] / 2.0;
            }
        }

        let mut grid =
            Self { is_sideways, along, level_starts: vec![MARGIN], width: 0.0, height: 0.0 };
        // Nothing lies beyond a leaf in its slot, so only inner nodes push the next level on.
        let inner_at =
            |depth| nodes.iter().filter(move |node| node.depth == depth && node.leaf.is_none());
        while let Some(end) =
            inner_at(grid.level_starts.len() - 1).map(|node| grid.box_end(node)).reduce(f64::max)
        {
            grid.level_starts.push(end + LEVEL_GAP);
        }
        let far_side = nodes
            .iter()
            .map(|node| grid.box_end(node) + grid.code_size(node))
            .fold(MARGIN, f64::max);
        (grid.width, grid.height) =
            grid.point(leaves as f64 * slot + 2.0 * MARGIN, far_side + MARGIN);
        grid
    }

    /// The room for a leaf's code, after its box.
    fn code_size(&self, node: &Drawn) -> f64 {
        if self.is_sideways { node.code_width() + 2.0 * PADDING } else { BOX_HEIGHT }
    }

    fn point(&self, along: f64, down: f64) -> (f64, f64) {
        if self.is_sideways { (down, along) } else { (along, down) }
    }

    /// Where a node's box ends in the direction of its children.
    fn box_end(&self, node: &Drawn) -> f64 {
        self.level_starts[node.depth] + if self.is_sideways { node.box_width() } else { BOX_HEIGHT }
    }
}

pub(in crate::teach) fn svg(nodes: &[Drawn], out: &mut dyn Write) -> io::Result<()> {
    let grid = Grid::new(nodes);
    let Grid { width, height, .. } = grid;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}""#
    )?;
    writeln!(
        out,
        r#" font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="{FONT_SIZE}" text-anchor="middle" role="img">"#
    )?;
    writeln!(out, "<title>Huffman tree</title>")?;
    writeln!(out, r#"<rect width="{width}" height="{height}" rx="8" fill="{PAPER}"/>"#)?;
    for (node, &along) in nodes.iter().zip(&grid.along) {
        if let Some((parent, bit)) = node.edge {
            let start = grid.level_starts[node.depth];
            let (from, bend) = (grid.along[parent], start - 0.65 * LEVEL_GAP);
            let corners =
                [(from, grid.box_end(&nodes[parent])), (from, bend), (along, bend), (along, start)];
            let corners = corners
                .map(|(along, down)| grid.point(along, down))
                .map(|(x, y)| format!("{x:.1},{y:.1}"));
            writeln!(
                out,
                r#"<polyline points="{}" fill="none" stroke="{LINE}" stroke-width="1.5"/>"#,
                corners.join(" ")
            )?;
            let aside = if bit == 0 || grid.is_sideways { -9.0 } else { 9.0 };
            write_text(
                grid.point(along + aside, (bend + start) / 2.0),
                BITS,
                &bit.to_string(),
                out,
            )?;
        }
        write_node(&grid, node, along, out)?;
    }
    writeln!(out, "</svg>")
}

fn write_node(grid: &Grid, node: &Drawn, along: f64, out: &mut dyn Write) -> io::Result<()> {
    let (width, end) = (node.box_width(), grid.box_end(node));
    let (x, y) = grid.point(along, (grid.level_starts[node.depth] + end) / 2.0);
    let (left, top) = (x - width / 2.0, y - BOX_HEIGHT / 2.0);
    let (fill, radius) =
        if node.leaf.is_some() { (LEAF_FILL, 3.0) } else { (INNER_FILL, BOX_HEIGHT / 2.0) };
    writeln!(
        out,
        r#"<rect x="{left:.1}" y="{top:.1}" width="{width}" height="{BOX_HEIGHT}" rx="{radius}" fill="{fill}" stroke="{LINE}"/>"#
    )?;
    let Some(Leaf { symbol, code }) = &node.leaf else {
        return write_text((x, y), INK, &node.weight, out);
    };
    writeln!(out, r#"<g font-weight="bold">"#)?;
    write_text((left + PADDING + text_width(symbol) / 2.0, y), INK, symbol, out)?;
    writeln!(out, "</g>")?;
    write_text(
        (left + width - PADDING - text_width(&node.weight) / 2.0, y),
        INK,
        &node.weight,
        out,
    )?;
    write_text(grid.point(along, end + grid.code_size(node) / 2.0), BITS, code, out)
}

/// Writes `text` centred on a point.
fn write_text((x, y): (f64, f64), colour: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    let text =
        text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    writeln!(
        out,
        r#"<text x="{x:.1}" y="{:.1}" fill="{colour}">{text}</text>"#,
        y + 0.35 * FONT_SIZE
    )
}
