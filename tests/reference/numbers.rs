//! The model of numbers: a recipe's fields, and the rounds that turn its planes into streams.

use super::conventions::BitStream;
use super::further::Further;
use super::model::Model;
use super::recipe::{Finish, Palette, Recipe, undo_fill, value_size};
use super::{Result, require};

pub struct Numbers {
    size: usize,
    recipe: Recipe,
    n: usize,
    planes: Vec<Plane>,
}

struct Plane {
    len: usize,
    rounds: Vec<Round>,
}

struct Round {
    /// The length of the plane or bitmap that the round works on.
    len: usize,
    fill: u8,
    kept: usize,
}

impl Numbers {
    /// Reads the fields from "head" to "rounds", or those that a classic kind has of them.
    pub fn read(
        bits: &mut BitStream,
        classic_kind: Option<u8>,
        further: Further,
        size: usize,
    ) -> Result<Self> {
        let head = bits.field(3)?;
        let recipe = match classic_kind {
            Some(kind) => classic_recipe(kind, head)?,
            None => recipe(bits, head, further)?,
        };
        let n = recipe.checked_n(size)?;
        let is_sparse = classic_kind.is_none() && bits.bit()?;
        let exceptions = if recipe.further.decimals.is_some() { bits.number_up_to(n)? } else { 0 };
        let kept = if recipe.fill.is_some() { bits.number_up_to(n)? } else { n };
        let (mut records, mut left) = (Vec::new(), kept / recipe.k);
        for _ in 1..recipe.further.contexts.map_or(1, |contexts| contexts.classes) {
            let count = bits.number_up_to(left)?;
            records.push(count);
            left -= count;
        }
        records.push(left);

        let mut planes = Vec::new();
        for len in recipe.plane_lens(n, exceptions, &records) {
            let rounds = if is_sparse { rounds(bits, len)? } else { Vec::new() };
            planes.push(Plane { len, rounds });
        }
        Ok(Self { size, recipe, n, planes })
    }

    pub fn channels(&self) -> usize {
        self.recipe.k
    }

    /// Undoes the rounds, from last to first: a plane's last stream is its deepest bitmap.
    fn planes(&self, mut streams: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        let mut planes = Vec::new();
        for plane in &self.planes {
            let own = streams.split_off(..=plane.rounds.len()).unwrap();
            let mut bytes = own[plane.rounds.len()].to_vec();
            for (round, kept) in plane.rounds.iter().zip(own).rev() {
                bytes = undo_fill(kept, &bytes, round.len, round.fill)?;
            }
            planes.push(bytes);
        }
        Ok(planes)
    }
}

impl Model for Numbers {
    fn literal_count(&self) -> usize {
        self.size - self.n * self.recipe.e
    }

    fn stream_lens(&self) -> Vec<usize> {
        self.planes.iter().flat_map(Plane::stream_lens).collect()
    }

    fn bytes(&self, literals: &[u8], streams: &[&[u8]], base: Option<&[u8]>) -> Result<Vec<u8>> {
        require(base.is_none() || self.recipe.further.decimals.is_none(), "decimals with a base")?;
        let (head, tail) = literals.split_at(self.recipe.head);
        // Subtracting zeros is the same as leaving the step out.
        let zeros = vec![0; self.size];
        let base = &base.unwrap_or(&zeros)[head.len()..self.size - tail.len()];
        Ok([head, &self.recipe.undo(&self.planes(streams)?, base)?, tail].concat())
    }
}

impl Plane {
    /// Each round's kept bytes, then what the last round leaves: its bitmap.
    fn stream_lens(&self) -> Vec<usize> {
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
    Ok(Recipe {
        head,
        e,
        big_endian,
        palette: None,
        fill: None,
        lags,
        row: None,
        finish,
        k,
        further: Further::default(),
    })
}

fn recipe(bits: &mut BitStream, head: usize, further: Further) -> Result<Recipe> {
    let e = *[1, 2, 3, 4, 8].get(bits.field(3)?).ok_or("no such element size")?;
    let big_endian = bits.bit()?;
    let palette = match bits.bit()? {
        true => Some(Palette { p: bits.field(16)? + 1, lag_count: bits.field(1)? + 1 }),
        false => None,
    };
    if further.decimals.is_some() {
        require(e == 4 || e == 8, "decimals of no float")?;
        require(palette.is_none(), "decimals with a palette")?;
    }
    let v = value_size(e, palette, &further);
    let fill = if bits.bit()? { Some(bits.wide_field(8 * v as u32)?) } else { None };
    let lags = (0..bits.field(2)?).map(|_| bits.gamma()).collect::<Result<_>>()?;
    let row = if bits.bit()? { Some(bits.field(20)? + 1) } else { None };
    let finishes = [Finish::None, Finish::Shift, Finish::Zigzag];
    let finish = *finishes.get(bits.field(2)?).ok_or("no such finish")?;
    let k = bits.gamma()?;
    Ok(Recipe { head, e, big_endian, palette, fill, lags, row, finish, k, further })
}

fn rounds(bits: &mut BitStream, mut len: usize) -> Result<Vec<Round>> {
    let mut rounds = Vec::new();
    for _ in 0..bits.field(2)? {
        rounds.push(Round { len, fill: bits.field(8)? as u8, kept: bits.number_up_to(len)? });
        len = len.div_ceil(8);
    }
    Ok(rounds)
}
