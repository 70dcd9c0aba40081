//! The model of tables in text: its fields, and the parts that make up its sheets.

use super::columns::table_text;
use super::conventions::BitStream;
use super::further::Further;
use super::model::Model;
use super::numbers::Numbers;
use super::repeats::Repeats;
use super::{Result, require};

pub struct Sheets {
    s: usize,
    columns: usize,
    rows: usize,
    stop: u8,
    /// Each part, after the index of its sheet.
    parts: Vec<(usize, Box<dyn Model>)>,
}

impl Sheets {
    pub fn read(bits: &mut BitStream, s: usize) -> Result<Self> {
        let columns = bits.field(12)? + 1;
        let rows = bits.number_up_to(s / columns)?;
        let stop = bits.field(8)? as u8;
        let (mut parts, mut total) = (Vec::new(), 0);
        for sheet in 0..6 {
            let count = bits.gamma()? - 1;
            require(parts.len() + count <= 512, "too many parts")?;
            for _ in 0..count {
                let len = bits.number_up_to(s)?;
                total += len;
                require(len >= 1, "empty part")?;
                require(total <= 2 * s, "sheets too long")?;
                parts.push((sheet, part(bits, len)?));
            }
        }
        Ok(Self { s, columns, rows, stop, parts })
    }
}

fn part(bits: &mut BitStream, len: usize) -> Result<Box<dyn Model>> {
    match bits.field(2)? {
        0b00 => {
            let further = Further::read(bits)?;
            require(further.contexts.is_none(), "part with contexts")?;
            let numbers = Numbers::read(bits, None, further, len)?;
            require(numbers.channels() == 1, "part with channels")?;
            require(numbers.literal_count() == 0, "part with a head or a tail")?;
            Ok(Box::new(numbers))
        }
        0b01 => Ok(Box::new(Repeats::read(bits, len)?)),
        _ => Err("no such model for a part"),
    }
}

impl Model for Sheets {
    fn stream_lens(&self) -> Vec<usize> {
        self.parts.iter().flat_map(|(_, part)| part.stream_lens()).collect()
    }

    fn bytes(&self, _: &[u8], mut streams: &[&[u8]], base: Option<&[u8]>) -> Result<Vec<u8>> {
        require(base.is_none(), "table with a base")?;
        let mut sheets: [Vec<u8>; 6] = Default::default();
        for (sheet, part) in &self.parts {
            let own = streams.split_off(..part.stream_lens().len()).unwrap();
            sheets[*sheet].extend(part.bytes(&[], own, None)?);
        }
        let text = table_text(&sheets, self.columns, self.rows, self.stop, self.s)?;
        require(text.len() == self.s, "cells too short")?;
        Ok(text)
    }
}
