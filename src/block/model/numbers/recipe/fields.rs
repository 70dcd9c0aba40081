//! A recipe as the bits at the start of a payload.

use super::extras::{read_distance, write_distance};
use super::{
    Contexts, Decimals, Elements, Finish, Lags, MAX_LAGS, MAX_RECORD, PaletteShape, Prediction,
    Recipe, SIZES,
};
use crate::bits::{BitReader, BitWriter};

/// More than any recipe takes.
pub(crate) const MAX_RECIPE_BYTES: usize = 64;

const FINISHES: [Finish; 3] = [Finish::None, Finish::Shift, Finish::Zigzag];

impl Recipe {
    /// Writes all but `has_base`, which is in the block's kind or flags. Only if the block
    /// `is_flagged` is there room for the extras.
    pub fn write(&self, is_flagged: bool, writer: &mut BitWriter) {
        if is_flagged {
            let steps =
                [self.decimals.is_some(), self.prediction.is_some(), self.contexts.is_some()];
            steps.iter().for_each(|&is_used| writer.put(is_used.into(), 1));
            self.decimals.inspect(|decimals| decimals.write(writer));
            self.prediction.inspect(|prediction| prediction.write(writer));
            self.contexts.inspect(|contexts| contexts.write(writer));
        }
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
        write_distance(self.row, writer);
        writer.put(self.finish as u32, 2);
        writer.put_gamma(self.channels as u32);
        writer.put(self.has_sparse_planes.into(), 1);
    }

    /// Reads the fields. Whether they fit together is for [`shape`](Self::shape) to say.
    pub fn read(reader: &mut BitReader, is_flagged: bool, has_base: bool) -> Option<Self> {
        let mut recipe = Self { has_base, ..Self::NONE };
        if is_flagged {
            let [has_decimals, has_prediction, has_contexts] = [(); 3].map(|()| reader.take_flag());
            recipe.decimals = has_decimals.then(|| Decimals::read(reader));
            recipe.prediction = if has_prediction { Some(Prediction::read(reader)?) } else { None };
            recipe.contexts = has_contexts.then(|| Contexts::read(reader));
        }
        let short = |reader: &mut BitReader| {
            reader.take_gamma().map(|number| number as usize).filter(|&number| number <= MAX_RECORD)
        };
        let head = reader.take(3) as usize;
        let size = *SIZES.get(reader.take(3) as usize)?;
        recipe.elements = Elements { size, is_big_endian: reader.take_flag(), head };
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
        recipe.row = read_distance(reader);
        recipe.finish = *FINISHES.get(reader.take(2) as usize)?;
        recipe.channels = short(reader)?;
        recipe.has_sparse_planes = reader.take_flag();
        Some(recipe)
    }
}
