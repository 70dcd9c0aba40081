//! From a block to its layout, its payload and a file.

use super::draft::{Draft, ELEMENT_SIZES, Model, Recipe};
use super::segments::{Block, SegmentKind};
use super::words::{PackedWords, Words};
use crate::common::craft::{Bits, Frame};
use crate::common::craft_repeats::stream_limits;

pub struct Payload {
    pub data: Vec<u8>,
    /// Empty before kind `C2`.
    pub flags: Vec<u8>,
    pub reference: Vec<u8>,
    pub layout: Bits,
    pub literals: Vec<u8>,
    pub words: PackedWords,
}

fn put_further_steps<'a>(bits: &'a mut Bits, recipe: &Recipe) -> &'a mut Bits {
    bits.0.extend(recipe.further_steps());
    recipe.decimals.inspect(|decimals| decimals.put(bits));
    recipe.prediction.as_ref().inspect(|prediction| prediction.put(bits));
    recipe.contexts.inspect(|contexts| contexts.put(bits));
    bits
}

fn put_recipe(bits: &mut Bits, recipe: &Recipe) {
    let size_code = ELEMENT_SIZES.iter().position(|&size| size == recipe.element_size).unwrap();
    bits.put(recipe.head, 3).put(size_code, 3).flag(recipe.is_big_endian);
    bits.flag(recipe.palette.is_some());
    if let Some(palette) = &recipe.palette {
        bits.put(palette.values.len() - 1, 16).put(palette.lag_count - 1, 1);
    }
    bits.flag(recipe.fill.is_some());
    if let Some(fill) = recipe.fill {
        bits.put_bytes(&fill.to_be_bytes()[8 - recipe.value_size()..]);
    }
    bits.put(recipe.lags.len(), 2);
    for &lag in &recipe.lags {
        bits.gamma(lag);
    }
    bits.flag(recipe.row.is_some());
    if let Some(row) = recipe.row {
        bits.put(row - 1, 20);
    }
    bits.put(recipe.finish as usize, 2).gamma(recipe.channels);
}

fn put_stream_lengths(bits: &mut Bits, draft: &Draft) {
    let is_sparse = draft.lists_levels || draft.planes.iter().any(|plane| !plane.levels.is_empty());
    bits.flag(is_sparse);
    if draft.recipe.decimals.is_some() {
        bits.number_up_to(draft.exception_count, draft.element_count);
    }
    if draft.recipe.fill.is_some() {
        bits.number_up_to(draft.kept_count, draft.element_count);
    }
    let mut left = draft.kept_count / draft.recipe.channels;
    for &records in &draft.class_records[..draft.class_records.len() - 1] {
        bits.number_up_to(records, left);
        left = left.saturating_sub(records);
    }
    for plane in draft.planes.iter().filter(|_| is_sparse) {
        bits.put(plane.levels.len(), 2);
        for level in &plane.levels {
            bits.put_bytes(&[level.fill]).number_up_to(level.kept.len(), level.len);
        }
    }
}

pub fn put_model(bits: &mut Bits, draft: &Draft) {
    match draft.model {
        Model::Recipe => &mut *bits,
        Model::Numbers => put_further_steps(bits.put(0b00, 2), &draft.recipe),
        Model::Repeats => bits.put(0b01, 2),
        Model::Table(ref fields) => return bits.put(0b10, 2).0.extend(fields),
        Model::Reserved(tag) => bits.put(tag, 2),
    };
    if draft.model == Model::Repeats {
        for (plane, limit) in draft.planes.iter().zip(stream_limits(draft.data.len())) {
            bits.number_up_to(plane.last_stream.len(), limit);
        }
    } else {
        put_recipe(bits, &draft.recipe);
        put_stream_lengths(bits, draft);
    }
}

impl Block {
    fn layout(&self) -> Bits {
        let mut bits = Bits::default();
        put_model(&mut bits, &self.draft);
        bits.flag(self.plain_rows.is_some());
        if let Some(plain_rows) = self.plain_rows {
            bits.gamma(plain_rows + 1);
        }
        bits.gamma(self.tables.len() + 1);
        for table in &self.tables {
            bits.table(&table.lengths).gamma(table.alphabet.len() + 1).put_bytes(&table.alphabet);
        }
        let index_bits = self.tables.len().next_power_of_two().ilog2();
        for segment in &self.segments {
            bits.gamma(segment.rows);
            match segment.kind {
                SegmentKind::Stored => bits.put(0b00, 2),
                SegmentKind::Run => bits.put(0b01, 2).put_bytes(&segment.bytes[..1]),
                SegmentKind::Huffman(index) => bits.put(1, 1).put(index, index_bits),
            };
        }
        bits
    }

    pub fn payload(&self) -> Payload {
        self.payload_with(self.words())
    }

    pub fn payload_with(&self, words: Words) -> Payload {
        let Draft { data, recipe, reference, element_count, .. } = &self.draft;
        let tail_start = recipe.head + element_count * recipe.element_size;
        let mut literals = [&data[..recipe.head], &data[tail_start..]].concat();
        let stored = self.segments.iter().filter(|segment| segment.kind == SegmentKind::Stored);
        literals.extend(stored.flat_map(|segment| &segment.bytes));
        let (data, reference) = (data.clone(), reference.clone());
        let has_base = u8::from(!reference.is_empty());
        let is_flagged = self.draft.model != Model::Recipe;
        let flags = if is_flagged { vec![has_base, has_base ^ 0xA5] } else { Vec::new() };
        Payload { data, flags, reference, layout: self.layout(), literals, words: words.packed() }
    }
}

impl Payload {
    pub fn kind(&self) -> u8 {
        match (&self.flags[..], &self.reference[..]) {
            ([], []) => 0xC0,
            ([], _) => 0xC1,
            _ => 0xC2,
        }
    }

    /// The part that the checksum covers, and the rest.
    pub fn parts(&self) -> [Vec<u8>; 2] {
        let PackedWords { plain_words, lane_words, fronts, fixed_part } = &self.words;
        let parts = [
            [&self.flags[..], &self.reference, &self.layout.bytes()].concat(),
            [&self.literals[..], plain_words, lane_words, &fronts.bytes(), fixed_part].concat(),
        ];
        if self.kind() == 0xC2 { [parts.concat(), Vec::new()] } else { parts }
    }

    /// Whether it is shorter than its data, as a coded payload must be.
    pub fn fits(&self) -> bool {
        self.parts().concat().len() < self.data.len()
    }

    pub fn append_to(&self, frame: Frame) -> Frame {
        assert!(self.fits(), "the header would be refused before the payload is read");
        let [checked, rest] = self.parts();
        frame.block(self.kind(), &self.data, &checked, &rest)
    }

    pub fn file(&self) -> Vec<u8> {
        self.append_to(Frame::new()).end()
    }
}
