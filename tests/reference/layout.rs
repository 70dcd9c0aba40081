//! The layout's fields, and the recipe that a classic kind names in their place.

use super::conventions::{BAND, BitStream};
use super::recipe::{Finish, Palette, Recipe};
use super::table::Table;
use super::{Result, require};

pub struct Layout {
    pub is_classic: bool,
    pub recipe: Recipe,
    pub n: usize,
    pub planes: Vec<Plane>,
    pub has_lanes: bool,
    pub plain_bands: usize,
    pub tables: Vec<Table>,
    pub segments: Vec<Segment>,
}

pub struct Plane {
    len: usize,
    pub rounds: Vec<Round>,
}

pub struct Round {
    /// The length of the plane or bitmap that the round works on.
    pub len: usize,
    pub fill: u8,
    kept: usize,
}

pub struct Segment {
    pub len: usize,
    pub kind: SegmentKind,
}

#[derive(Clone, Copy)]
pub enum SegmentKind {
    Stored,
    Run(u8),
    Huffman(usize),
}

impl Layout {
    pub fn read(bits: &mut BitStream, kind: u8, size: usize) -> Result<Self> {
        let is_classic = !matches!(kind, 0xC0 | 0xC1);
        let head = bits.field(3)?;
        let recipe = if is_classic { classic_recipe(kind, head)? } else { recipe(bits, head)? };
        let n = recipe.checked_n(size)?;
        let is_sparse = !is_classic && bits.bit()?;
        let kept = if recipe.fill.is_some() { bits.number_up_to(n)? } else { n };

        let mut planes = Vec::new();
        for len in recipe.plane_lens(n, kept) {
            let rounds = if is_sparse { rounds(bits, len)? } else { Vec::new() };
            planes.push(Plane { len, rounds });
        }

        let has_lanes = bits.bit()?;
        let plain_bands = if has_lanes && !is_classic { bits.gamma()? - 1 } else { 0 };
        let table_count = bits.gamma()? - 1;
        require(table_count <= 256, "too many tables")?;
        let tables = (0..table_count).map(|_| Table::read(bits, is_classic));
        let tables = tables.collect::<Result<Vec<_>>>()?;

        let mut segments = Vec::new();
        for mut rest in planes.iter().flat_map(Plane::stream_lens) {
            while rest > 0 {
                let segment = segment(bits, rest, &tables)?;
                rest -= segment.len;
                segments.push(segment);
            }
        }
        Ok(Self { is_classic, recipe, n, planes, has_lanes, plain_bands, tables, segments })
    }
}

impl Plane {
    /// Each round's kept bytes, then what the last round leaves: its bitmap.
    pub fn stream_lens(&self) -> Vec<usize> {
        let last = self.rounds.last().map_or(self.len, |round| round.len.div_ceil(8));
        self.rounds.iter().map(|round| round.kept).chain([last]).collect()
    }
}

fn classic_recipe(kind: u8, head: usize) -> Result<Recipe> {
    let (filter, big_endian) = (usize::from(kind >> 5), kind & 0x10 != 0);
    let (e, w) = (1 << (kind >> 2 & 3), 1 << (kind & 3));
    let (sizes_fit, order, finish) = match filter {
        0 => (e == 1, 0, Finish::None),
        1 => (e == w && e >= 2, 0, Finish::Shift),
        _ => (e <= w && filter <= 4, filter - 1, Finish::Zigzag),
    };
    require(sizes_fit && !(e == 1 && big_endian), "reserved block kind")?;
    let (k, lags) = (w / e, vec![w / e; order]);
    Ok(Recipe { head, e, big_endian, palette: None, fill: None, lags, row: None, finish, k })
}

fn recipe(bits: &mut BitStream, head: usize) -> Result<Recipe> {
    let e = *[1, 2, 3, 4, 8].get(bits.field(3)?).ok_or("no such element size")?;
    let big_endian = bits.bit()?;
    let palette = match bits.bit()? {
        true => Some(Palette { p: bits.field(16)? + 1, lag_count: bits.field(1)? + 1 }),
        false => None,
    };
    let v = palette.map_or(e, Palette::rank_size);
    let fill = if bits.bit()? { Some(bits.wide_field(8 * v as u32)?) } else { None };
    let lags = (0..bits.field(2)?).map(|_| bits.gamma()).collect::<Result<_>>()?;
    let row = if bits.bit()? { Some(bits.field(20)? + 1) } else { None };
    let finishes = [Finish::None, Finish::Shift, Finish::Zigzag];
    let finish = *finishes.get(bits.field(2)?).ok_or("no such finish")?;
    let k = bits.gamma()?;
    Ok(Recipe { head, e, big_endian, palette, fill, lags, row, finish, k })
}

fn rounds(bits: &mut BitStream, mut len: usize) -> Result<Vec<Round>> {
    let mut rounds = Vec::new();
    for _ in 0..bits.field(2)? {
        rounds.push(Round { len, fill: bits.field(8)? as u8, kept: bits.number_up_to(len)? });
        len = len.div_ceil(8);
    }
    Ok(rounds)
}

/// The next segment of a stream that has `rest` bytes still to be covered.
fn segment(bits: &mut BitStream, rest: usize, tables: &[Table]) -> Result<Segment> {
    let bands = bits.gamma()?;
    require(bands <= rest.div_ceil(BAND), "segment longer than its stream")?;
    let len = rest.min(bands * BAND);
    let kind = if bits.bit()? {
        let index = bits.field(tables.len().next_power_of_two().ilog2())?;
        let table = tables.get(index).ok_or("no such table")?;
        require(len.is_multiple_of(table.bytes_per_symbol()), "odd segment of pairs")?;
        SegmentKind::Huffman(index)
    } else if bits.bit()? {
        SegmentKind::Run(bits.field(8)? as u8)
    } else {
        SegmentKind::Stored
    };
    Ok(Segment { len, kind })
}
