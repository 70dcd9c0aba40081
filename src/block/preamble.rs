//! What a coded payload says before its layout: its flags, its reference and its model.

use super::base::Reference;
use super::coder::{Dialect, Stock};
use super::model::numbers::{MAX_RECIPE_BYTES, Outline, Recipe};
use super::model::{self, Model, table};
use super::{Damage, Fault, Kind, require};
use crate::bits::{BitReader, BitWriter};

const HAS_BASE: u8 = 1;
const HAS_STOCK: u8 = 2;
/// The flags are followed by themselves XOR this, so that damage does not pass for a new flag.
const FLAGS_CHECK: u8 = 0xA5;

/// How much of a payload [`Label::of`] needs.
pub(crate) const LABEL_BYTES: usize = 2 + Reference::BYTES + MAX_RECIPE_BYTES;

pub(super) struct Preamble {
    pub reference: Option<Reference>,
    pub model: Model,
}

impl Preamble {
    /// The kind that names the model, if a classic one does.
    pub fn classic_kind(&self) -> Option<u8> {
        match &self.model {
            Model::Numbers(outline) => outline.recipe.to_kind(),
            _ => None,
        }
    }

    /// For each of the model's streams, the stock table that was made for it.
    pub fn stock_offers(&self) -> &'static [Option<Stock>] {
        use Stock::{Counts, Lengths, Magnitudes, Text, Tokens};
        match self.model {
            Model::Repeats(_) => {
                &[Some(Text), Some(Tokens), Some(Counts), Some(Lengths), None, Some(Magnitudes)]
            }
            _ => &[],
        }
    }

    /// Writes it in the oldest kind that can hold it, and returns that.
    pub fn write(&self, dialect: Dialect, block_len: usize, writer: &mut BitWriter) -> Kind {
        let put = |writer: &mut BitWriter, bytes: &[u8]| {
            bytes.iter().for_each(|&byte| writer.put(byte.into(), 8));
        };
        let reference = self.reference.map(Reference::to_bytes);
        let reference = reference.as_ref().map_or(&[][..], |bytes| bytes);
        match (&self.model, self.classic_kind().filter(|_| dialect == Dialect::Classic)) {
            (Model::Numbers(outline), Some(kind)) => {
                outline.write_classic(writer);
                Kind::Classic(kind)
            }
            (Model::Numbers(outline), None) if !outline.recipe.has_extras() => {
                put(writer, reference);
                outline.write(false, writer);
                if reference.is_empty() { Kind::Recipe } else { Kind::Based }
            }
            (model, _) => {
                let flags = if reference.is_empty() { 0 } else { HAS_BASE }
                    | if dialect == Dialect::Stocked { HAS_STOCK } else { 0 };
                put(writer, &[flags, flags ^ FLAGS_CHECK]);
                put(writer, reference);
                model.write(block_len, writer);
                Kind::Flagged
            }
        }
    }

    /// With the dialect of the layout that follows.
    pub fn read(
        reader: &mut BitReader,
        kind: Kind,
        block_len: usize,
    ) -> Result<(Self, Dialect), Fault> {
        let flags = read_flags(reader, kind)?;
        let dialect = match kind {
            Kind::Classic(_) => Dialect::Classic,
            _ if flags & HAS_STOCK != 0 => Dialect::Stocked,
            _ => Dialect::Compact,
        };
        let reference = match flags & HAS_BASE != 0 {
            true => Some(Reference::from_bytes(read_bytes(reader)).ok_or(Damage::Layout)?),
            false => None,
        };
        let model = match kind {
            Kind::Classic(kind) => {
                Outline::read_classic(reader, kind, block_len).map(Model::Numbers)
            }
            Kind::Flagged => Model::read(reader, reference.is_some(), block_len),
            _ => Outline::read(reader, false, reference.is_some(), block_len).map(Model::Numbers),
        };
        Ok((Self { reference, model: model.ok_or(Damage::Layout)? }, dialect))
    }
}

fn read_bytes<const N: usize>(reader: &mut BitReader) -> [u8; N] {
    [(); N].map(|()| reader.take(8) as u8)
}

/// The kinds before have theirs implied.
fn read_flags(reader: &mut BitReader, kind: Kind) -> Result<u8, Fault> {
    if kind != Kind::Flagged {
        return Ok(if kind == Kind::Based { HAS_BASE } else { 0 });
    }
    let [flags, check] = read_bytes(reader);
    require(flags ^ FLAGS_CHECK == check, Damage::Layout)?;
    if flags & !(HAS_BASE | HAS_STOCK) == 0 { Ok(flags) } else { Err(Fault::Newer) }
}

/// How a block is coded, as far as the start of its payload tells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    pub needs_base: bool,
    pub method: Method,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Method {
    Stored,
    Recipe(Recipe),
    Repeats,
    Table { columns: usize },
    Newer,
    Damaged,
}

impl Label {
    pub fn of(kind: Kind, start: &[u8]) -> Self {
        let reader = &mut BitReader::new(start);
        let needs_base = match read_flags(reader, kind) {
            Ok(flags) => flags & HAS_BASE != 0,
            Err(Fault::Newer) => return Self { needs_base: false, method: Method::Newer },
            Err(_) => return Self { needs_base: false, method: Method::Damaged },
        };
        reader.skip(if needs_base { 8 * Reference::BYTES as u32 } else { 0 });
        let tag = if kind == Kind::Flagged { reader.take(model::TAG_BITS) } else { model::NUMBERS };
        let method = match (kind, tag) {
            (Kind::Stored, _) => Some(Method::Stored),
            (Kind::Classic(kind), _) => Recipe::from_kind(kind).map(Method::Recipe),
            (_, model::NUMBERS) => {
                Recipe::read(reader, kind == Kind::Flagged, needs_base).map(Method::Recipe)
            }
            (_, model::REPEATS) => Some(Method::Repeats),
            (_, model::TABLE) => {
                Some(Method::Table { columns: table::Outline::read_columns(reader) })
            }
            _ => None,
        };
        Self { needs_base, method: method.unwrap_or(Method::Damaged) }
    }
}
