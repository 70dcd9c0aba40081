//! The recipes that fit a block's kind byte, which are those that release 1.0 knows.

use super::{Elements, Finish, Lags, MAX_LAGS, Recipe};
use crate::kernel::Width;

impl Recipe {
    /// The recipe of a classic kind, with no head.
    pub fn from_kind(kind: u8) -> Option<Self> {
        let [width, size] = [kind & 3, kind >> 2 & 3].map(|log| 1usize << log);
        let (is_big_endian, channels) = (kind >> 4 & 1 == 1, width / size);
        let (finish, order) = match kind >> 5 {
            0 if size == 1 => (Finish::None, 0),
            1 if size == width && width > 1 => (Finish::Shift, 0),
            filter @ 2..=4 if size <= width => (Finish::Zigzag, usize::from(filter) - 1),
            _ => return None,
        };
        let elements = Elements { size, is_big_endian, head: 0 };
        let lags = Lags::new(&[channels; MAX_LAGS][..order]);
        (size > 1 || !is_big_endian).then_some(Self {
            elements,
            lags,
            finish,
            channels,
            ..Self::NONE
        })
    }

    /// The classic kind for this recipe, if there is one.
    pub fn to_kind(self) -> Option<u8> {
        let Elements { size, is_big_endian, .. } = self.elements;
        let filter = match self.finish {
            Finish::None => 0,
            Finish::Shift => 1,
            Finish::Zigzag => 1 + self.lags.len() as u8,
        };
        let kind = filter << 5
            | u8::from(is_big_endian) << 4
            | Width::of(size)?.log2() << 2
            | Width::of(size * self.channels)?.log2();
        let headless = Self { elements: Elements { head: 0, ..self.elements }, ..self };
        (Self::from_kind(kind) == Some(headless)).then_some(kind)
    }
}
