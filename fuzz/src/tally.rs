//! Which models and steps the compressor chooses for a set of inputs.

use std::fmt;
use std::io::Cursor;

use huff::{BlockInfo, Blocks, Level, Options};

use crate::Case;

/// `HuffmanOnly` is left out, since it has no choice.
const LEVELS: [Level; 3] = [Level::Fast, Level::Default, Level::Best];

/// A name, and how a block's description shows it.
#[derive(Clone, Copy)]
enum Feature {
    Model(&'static str, &'static str),
    WithBase(&'static str, &'static str),
    /// By any of these parts of a recipe's short or long name.
    Step(&'static str, &'static [&'static str]),
}

const FEATURES: [Feature; 24] = [
    Feature::Model("stored", "stored"),
    Feature::Model("plain", "huffman"),
    Feature::Model("repeats", "repeats"),
    Feature::Model("tables", "table"),
    Feature::Model("numbers", "numbers"),
    Feature::WithBase("repeats with a base", "repeats"),
    Feature::WithBase("numbers with a base", "numbers"),
    Feature::Step("8-bit elements", &["8-bit", "-i8"]),
    Feature::Step("16-bit elements", &["16-bit", "16le", "16be"]),
    Feature::Step("24-bit elements", &["24-bit"]),
    Feature::Step("32-bit elements", &["32-bit", "32le", "32be"]),
    Feature::Step("64-bit elements", &["64-bit", "64le", "64be"]),
    Feature::Step("big-endian", &["big-endian", "be+"]),
    Feature::Step("palette", &["palette"]),
    Feature::Step("decimals", &["decimals"]),
    Feature::Step("fill", &["fill"]),
    Feature::Step("lags", &["lag", "delta"]),
    Feature::Step("row", &["row"]),
    Feature::Step("prediction", &["taps"]),
    Feature::Step("shift", &["shift"]),
    // Only the short names show it.
    Feature::Step("zigzag", &["delta"]),
    Feature::Step("contexts", &["contexts"]),
    Feature::Step("planes", &[" planes", "planes2", "planes4", "planes8"]),
    Feature::Step("sparse", &["sparse"]),
];

impl Feature {
    fn name(self) -> &'static str {
        let (Self::Model(name, _) | Self::WithBase(name, _) | Self::Step(name, _)) = self;
        name
    }

    fn is_in(self, block: &BlockInfo) -> bool {
        match self {
            Self::Model(_, model) => block.model() == model && !block.needs_base(),
            Self::WithBase(_, model) => block.model() == model && block.needs_base(),
            Self::Step(_, parts) => {
                let recipe = block.transform();
                block.model() == "numbers" && parts.iter().any(|part| recipe.contains(part))
            }
        }
    }
}

/// For each model and step, how many inputs reach it at each level.
#[derive(Default)]
pub struct Tally {
    inputs: usize,
    counts: [[usize; LEVELS.len()]; FEATURES.len()],
}

impl Tally {
    pub fn add(&mut self, input: &[u8]) {
        self.inputs += 1;
        for (column, level) in LEVELS.into_iter().enumerate() {
            let packed = Case::parse(input).compress(Options::new().level(level));
            let blocks: Result<Vec<_>, _> = Blocks::new(Cursor::new(packed)).collect();
            let blocks = blocks.expect("huff's own output");
            for (feature, counts) in FEATURES.iter().zip(&mut self.counts) {
                counts[column] += usize::from(blocks.iter().any(|block| feature.is_in(block)));
            }
        }
    }

    /// The models and steps that no input reaches at any level.
    pub fn unreached(&self) -> Vec<&'static str> {
        let rows = FEATURES.iter().zip(self.counts);
        rows.filter(|(_, counts)| *counts == [0; LEVELS.len()]).map(|(it, _)| it.name()).collect()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:20}", format!("{} inputs", self.inputs))?;
        LEVELS.iter().try_for_each(|level| write!(f, "{:>9}", format!("{level:?}")))?;
        for (feature, counts) in FEATURES.iter().zip(self.counts) {
            write!(f, "\n{:20}", feature.name())?;
            counts.iter().try_for_each(|count| write!(f, "{count:9}"))?;
        }
        Ok(())
    }
}
