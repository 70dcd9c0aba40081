//! A recipe as the bits at the start of a payload.

use super::{Elements, Finish, Lags, MAX_LAGS, MAX_RECORD, PaletteShape, Recipe, SIZES};
use crate::bits::{BitReader, BitWriter};

/// More than any recipe takes.
pub(crate) const MAX_RECIPE_BYTES: usize = 32;

const FINISHES: [Finish; 3] = [Finish::None, Finish::Shift, Finish::Zigzag];
const ROW_BITS: u32 = 20;

impl Recipe {
    /// Writes all but `has_base`, which is in the block's kind.
    pub fn write(&self, writer: &mut BitWriter) {
        let Elements { size, is_big_endian, head } = self.elements;
        writer.put(head as u32, 3);
        writer.put(SIZES.partition_point(|&other| other < size) as u32, 3);
        writer.put(is_big_endian.into(), 1);
        writer.put(self.palette.is_some().into(), 1);
        if let Some(palette) = self.palette {
            writer.put(palette.len as u32 - 1, 16);
            writer.put(palette.is_even.into(), 1);
        }
        writer.put(self.fill.is_some().into(), 1);
        if let Some(fill) = self.fill {
            (0..self.values().size)
                .rev()
                .for_each(|byte| writer.put((fill >> (8 * byte)) as u32 & 0xFF, 8));
        }
        writer.put(self.lags.len() as u32, 2);
        self.lags.iter().for_each(|lag| writer.put_gamma(lag as u32));
        writer.put(self.row.is_some().into(), 1);
        if let Some(row) = self.row {
            writer.put(row as u32 - 1, ROW_BITS);
        }
        writer.put(self.finish as u32, 2);
        writer.put_gamma(self.channels as u32);
        writer.put(self.has_sparse_planes.into(), 1);
    }

    /// Reads the fields. Whether they fit together is for [`shape`](Self::shape) to say.
    pub fn read(reader: &mut BitReader, has_base: bool) -> Option<Self> {
        let short = |reader: &mut BitReader| {
            reader.take_gamma().map(|number| number as usize).filter(|&number| number <= MAX_RECORD)
        };
        let head = reader.take(3) as usize;
        let size = *SIZES.get(reader.take(3) as usize)?;
        let elements = Elements { size, is_big_endian: reader.take_flag(), head };
        let mut recipe = Self { elements, has_base, ..Self::NONE };
        if reader.take_flag() {
            let len = reader.take(16) as usize + 1;
            recipe.palette = Some(PaletteShape { len, is_even: reader.take_flag() });
        }
        if reader.take_flag() {
            let bytes = 0..recipe.values().size;
            recipe.fill = Some(bytes.fold(0, |fill, _| fill << 8 | u64::from(reader.take(8))));
        }
        let mut lags = [0; MAX_LAGS];
        for lag in &mut lags[..reader.take(2) as usize] {
            *lag = short(reader)?;
        }
        recipe.lags = Lags::new(&lags);
        recipe.row = reader.take_flag().then(|| reader.take(ROW_BITS) as usize + 1);
        recipe.finish = *FINISHES.get(reader.take(2) as usize)?;
        recipe.channels = short(reader)?;
        recipe.has_sparse_planes = reader.take_flag();
        Some(recipe)
    }
}
