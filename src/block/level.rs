//! The one table that says what each level does. Nothing else asks which level it is.

use super::cost::{BIT, Cost};

/// Up to this size, a few bytes of description can decide which payload is the smallest.
pub(super) const MAX_SHORT_BLOCK: usize = 64 << 10;

/// How hard the compressor searches. All levels write the same format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// Finds repeats and tables in text, and chooses recipes and codes from samples.
    #[default]
    Default,
    /// Counts every byte and tries more. Slower, and never larger than the default.
    Best,
    /// Finds fewer repeats, and leaves out tables in text and the costly searches for recipes.
    Fast,
    /// The textbook compressor: Huffman coding of the bytes, with no search and no use of a base.
    HuffmanOnly,
}

pub(crate) struct Effort {
    /// A lesser effort whose result this one has to beat.
    pub(super) rival: Option<&'static Effort>,
    /// None for Huffman coding alone.
    pub(super) models: Option<ModelEffort>,
    pub(super) planning: Planning,
    /// A thread codes about as fast as the system reads or writes, and those two take turns.
    /// More threads than this would only wait and hold buffers.
    pub useful_threads: usize,
}

pub(super) struct ModelEffort {
    pub numbers: NumbersEffort,
    pub parser: Parser,
    pub table: Option<TableEffort>,
}

pub(super) struct TableEffort {
    /// In a shorter block, columns take five times as long as repeats and gain a fifth, or nothing.
    pub least_len: usize,
    /// Whether a table of prose is tried too, and every model on each of its columns.
    pub is_thorough: bool,
    /// The most rows that a column's guess is judged on.
    pub sampled_rows: usize,
    /// How many columns away a guess may come from.
    pub reach: usize,
}

/// How repeats are found.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parser {
    Quick,
    Greedy,
    Optimal,
}

/// How hard a recipe is looked for.
pub(super) struct NumbersEffort {
    /// The places that are sampled in a short block, and in a long one.
    pub spots: [usize; 2],
    /// Whether records, rows, palettes and fills are looked for.
    pub seeks_structure: bool,
    /// Whether faint clues are followed too.
    pub is_thorough: bool,
    /// A step's handicap is in parts of the cost, of which there are this many.
    pub handicap_unit: Cost,
    /// A seed is dropped if it is one part in this many behind the best.
    pub seed_slack: Cost,
    /// How many seeds get every move.
    pub grown_seeds: usize,
    /// Multiplies the work of finding a row.
    pub row_care: usize,
    pub prediction: Option<PredictionEffort>,
    pub fit: FitEffort,
    pub has_contexts: bool,
    /// How many recipes are coded in full.
    pub finalists: usize,
    /// What dropping a plane's commonest byte must save on each byte.
    pub sparse_gain: Cost,
}

pub(super) struct PredictionEffort {
    /// It must save one part in this many, since it halves the speed.
    pub least_share: Cost,
    /// 1 for about 16 taps, and 2 for twice that.
    pub reach: usize,
    /// The values of a signal that share their weights.
    pub section: usize,
}

#[derive(Clone, Copy)]
pub(super) struct FitEffort {
    /// The values that a set of weights is fitted to, for each weight.
    pub points: usize,
    /// About the most multiplications that it spends for each value of a block.
    pub work: usize,
}

/// How the coder chooses its tables.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Planning {
    Sampled,
    /// Likewise but fewer, for where building them would take half of the time.
    Hasty,
    /// From every byte, and with no byte spent on speed.
    Counted,
}

const USUAL_NUMBERS: NumbersEffort = NumbersEffort {
    spots: [14, 64],
    seeks_structure: true,
    is_thorough: false,
    handicap_unit: 2048,
    seed_slack: 24,
    grown_seeds: 1,
    row_care: 1,
    prediction: Some(PredictionEffort { least_share: 40, reach: 1, section: 32 << 10 }),
    fit: FitEffort { points: 32, work: 8 },
    has_contexts: false,
    finalists: 1,
    sparse_gain: BIT / 16,
};

const HUFFMAN_ONLY: Effort = Effort { models: None, planning: Planning::Hasty, ..DEFAULT };

const FAST: Effort = Effort {
    models: Some(ModelEffort {
        numbers: NumbersEffort {
            spots: [14, 40],
            seeks_structure: false,
            prediction: None,
            ..USUAL_NUMBERS
        },
        parser: Parser::Quick,
        table: None,
    }),
    ..DEFAULT
};

const DEFAULT: Effort = Effort {
    rival: None,
    models: Some(ModelEffort {
        numbers: USUAL_NUMBERS,
        parser: Parser::Greedy,
        table: Some(TableEffort {
            least_len: 8 << 10,
            is_thorough: false,
            sampled_rows: 256,
            reach: 4,
        }),
    }),
    planning: Planning::Sampled,
    useful_threads: 8,
};

const BEST: Effort = Effort {
    rival: Some(&DEFAULT),
    models: Some(ModelEffort {
        numbers: NumbersEffort {
            spots: [240, 240],
            seeks_structure: true,
            is_thorough: true,
            handicap_unit: 4096,
            seed_slack: 8,
            grown_seeds: 2,
            row_care: 3,
            prediction: Some(PredictionEffort { least_share: 400, reach: 2, section: 8 << 10 }),
            fit: FitEffort { points: 96, work: 200 },
            has_contexts: true,
            finalists: 2,
            sparse_gain: BIT / 40,
        },
        parser: Parser::Optimal,
        table: Some(TableEffort {
            least_len: 1 << 10,
            is_thorough: true,
            sampled_rows: 1024,
            reach: 16,
        }),
    }),
    planning: Planning::Counted,
    useful_threads: 32,
};

impl Level {
    pub(crate) fn effort(self) -> &'static Effort {
        match self {
            Self::HuffmanOnly => &HUFFMAN_ONLY,
            Self::Fast => &FAST,
            Self::Default => &DEFAULT,
            Self::Best => &BEST,
        }
    }
}
