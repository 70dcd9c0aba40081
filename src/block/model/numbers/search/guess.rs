//! A recipe in the terms that the search varies, and its neighbours.

use crate::block::model::numbers::recipe::{
    Decimals, Elements, Finish, Lags, MAX_LAGS, MAX_RECORD, PaletteShape, Recipe,
};

/// What the elements become before the lags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Map {
    None,
    Base,
    Palette(PaletteShape),
    Decimals(Decimals),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Guess {
    pub elements: Elements,
    pub map: Map,
    pub fill: Option<u64>,
    /// The elements in a record.
    pub stride: usize,
    /// How often each record is subtracted from the next.
    pub order: usize,
    /// Whether each channel is also subtracted from the next.
    pub crosses: bool,
    pub row: Option<usize>,
    pub shifts: bool,
}

impl Guess {
    pub fn new(elements: Elements) -> Self {
        Self {
            elements,
            map: Map::None,
            fill: None,
            stride: 1,
            order: 0,
            crosses: false,
            row: None,
            shifts: false,
        }
    }

    /// The recipe, with a plane for each byte of a record where that is allowed.
    pub fn recipe(self) -> Recipe {
        let lags = [1, self.stride, self.stride, self.stride];
        let lags = Lags::new(&lags[usize::from(!self.crosses)..=self.order]);
        let finish = match lags.len() > 0
            || self.row.is_some()
            || matches!(self.map, Map::Base | Map::Decimals(_))
        {
            true => Finish::Zigzag,
            false if self.shifts => Finish::Shift,
            false => Finish::None,
        };
        Recipe {
            elements: self.elements,
            has_base: self.map == Map::Base,
            palette: if let Map::Palette(shape) = self.map { Some(shape) } else { None },
            decimals: if let Map::Decimals(decimals) = self.map { Some(decimals) } else { None },
            fill: self.fill,
            lags,
            row: self.row,
            finish,
            channels: if self.fill.is_some() { 1 } else { self.stride },
            ..Recipe::NONE
        }
    }

    fn with_higher_order(self) -> Option<Self> {
        (self.order + usize::from(self.crosses) < MAX_LAGS)
            .then_some(Self { order: self.order + 1, ..self })
    }

    pub fn with_other_orders(self) -> Vec<Self> {
        let lower = self.order.checked_sub(1).map(|order| Self { order, ..self });
        lower.into_iter().chain(self.with_higher_order()).collect()
    }

    /// Channels that are alike, as in stereo or a grey picture, can pass for a single one. And
    /// short rows can pass for records.
    pub fn across_channels(self, channels: usize, fill: Option<u64>) -> Vec<Self> {
        let crossed = Self { crosses: true, order: self.order.min(MAX_LAGS - 1), ..self };
        match self.stride {
            _ if self.order == 0 || self.crosses => Vec::new(),
            1 => vec![
                Self { stride: channels, order: 1, ..crossed },
                Self { stride: channels, ..self },
            ],
            2..8 => vec![crossed, Self { order: 1, ..crossed }],
            row => {
                let in_rows = Self { stride: 1, row: Some(row), ..self };
                vec![
                    crossed,
                    Self { order: 0, fill, ..in_rows },
                    Self { order: 1, fill, ..in_rows },
                ]
            }
        }
        .into_iter()
        .filter(|guess| guess.stride * guess.elements.size <= MAX_RECORD)
        .collect()
    }

    pub fn in_halves(self) -> Option<Self> {
        let elements = Elements { size: 2, head: self.elements.head % 2, ..self.elements };
        let is_plain = self.map == Map::None && self.fill.is_none() && self.row.is_none();
        (is_plain && self.elements.size == 4 && self.stride == 1 && self.order > 0)
            .then_some(Self { elements, stride: 2, ..self })
    }

    /// A very short row is rather a record.
    pub fn with_row_as_record(self) -> Vec<Self> {
        let is_short = |&row: &usize| row <= 8 && row * self.elements.size <= MAX_RECORD;
        let record = |stride| Self { stride, order: 1, crosses: false, row: None, ..self };
        let records = self.row.filter(is_short).map(record);
        records.into_iter().flat_map(|guess| [guess, Self { crosses: true, ..guess }]).collect()
    }

    fn order_beside_row(self) -> usize {
        if self.order > 1 { self.order - 1 } else { self.order }
    }

    pub fn with_rows_beside(self, row: usize) -> Vec<Self> {
        let order = if self.row.is_some() { self.order } else { self.order_beside_row() };
        let rows = [row.saturating_sub(self.stride).max(1), row + self.stride];
        rows.map(|row| Self { row: Some(row), order, ..self }).to_vec()
    }

    /// A row takes the place of a lag as often as it adds to them.
    pub fn with_rows(self, rows: &[usize]) -> Vec<Self> {
        let with = |row: usize, order| Self { row: Some(row), order, ..self };
        let usual = rows.iter().map(|&row| with(row, self.order_beside_row()));
        let other_order = if self.order == 1 { 0 } else { self.order.max(1) };
        let first = rows.first().map(|&row| with(row, other_order));
        // A bitmap gains nothing from a row, and may be all there is to the data.
        let unfilled = rows.first().map(|&row| Self { fill: None, ..with(row, 0) });
        usual.chain(first).chain(unfilled).collect()
    }
}
