//! A recipe in words.

use std::fmt;

use super::{Finish, Recipe};

/// The classic recipes keep their short names, such as `delta2-i16le+planes4`. The others
/// list their steps: `32-bit little-endian, palette, lag 1, row 4320, 2 planes`.
impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_kind() {
            Some(_) => self.write_classic_name(f),
            None => self.write_steps(f),
        }
    }
}

impl Recipe {
    fn write_classic_name(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bits, planes) = (8 * self.elements.size, self.elements.size * self.channels);
        let order = self.byte_order(["le", "be"]);
        match self.finish {
            Finish::None if planes == 1 => return f.write_str("none"),
            Finish::None => {}
            Finish::Shift => write!(f, "shift-f{bits}{order}+")?,
            Finish::Zigzag => write!(f, "delta{}-i{bits}{order}+", self.lags.len())?,
        }
        write!(f, "planes{planes}")
    }

    fn write_steps(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = self.byte_order([" little-endian", " big-endian"]);
        write!(f, "{}-bit{order}", 8 * self.elements.size)?;
        let lags: String = self.lags.iter().map(|lag| format!(" {lag}")).collect();
        let planes = self.values().size * self.channels;
        let steps = [
            self.has_base.then(|| "base".to_owned()),
            self.palette.map(|_| "palette".to_owned()),
            self.decimals.map(|decimals| format!("{} decimals", decimals.places)),
            self.fill.map(|_| "fill".to_owned()),
            (self.lags.len() == 1).then(|| format!("lag{lags}")),
            (self.lags.len() > 1).then(|| format!("lags{lags}")),
            self.row.map(|row| format!("row {row}")),
            self.prediction.map(|prediction| format!("{} taps", prediction.taps())),
            self.contexts.map(|_| "contexts".to_owned()),
            (self.finish == Finish::Shift).then(|| "shift".to_owned()),
            (planes > 1).then(|| format!("{planes} planes")),
            self.has_sparse_planes.then(|| "sparse".to_owned()),
        ];
        steps.iter().flatten().try_for_each(|step| write!(f, ", {step}"))
    }

    fn byte_order(&self, names: [&'static str; 2]) -> &'static str {
        if self.elements.size == 1 { "" } else { names[usize::from(self.elements.is_big_endian)] }
    }
}
