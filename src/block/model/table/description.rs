//! The sheet that says how each column is coded.

/// What is filled into a column's forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Filling {
    /// The forms are whole cells.
    Nothing,
    Text,
    /// A number that may have a sign and a point, such as a price.
    Number,
    /// A digit of one number in place of each zero, as in a date.
    Digits(Radix),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Radix {
    Decimal,
    UpperHex,
    LowerHex,
}

impl Radix {
    pub fn digits(self) -> &'static [u8] {
        match self {
            Self::Decimal => b"0123456789",
            Self::UpperHex => b"0123456789ABCDEF",
            Self::LowerHex => b"0123456789abcdef",
        }
    }

    /// So many always fit a signed number of 64 bits.
    pub fn most_digits(self) -> usize {
        if self == Self::Decimal { 18 } else { 15 }
    }
}

impl Filling {
    const ALL: [Self; 6] = [
        Self::Nothing,
        Self::Text,
        Self::Number,
        Self::Digits(Radix::Decimal),
        Self::Digits(Radix::UpperHex),
        Self::Digits(Radix::LowerHex),
    ];

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Number | Self::Digits(_))
    }

    pub fn strings_per_form(self) -> usize {
        match self {
            Self::Nothing | Self::Digits(_) => 1,
            Self::Text => 2,
            Self::Number => 3,
        }
    }
}

/// What is subtracted from a rank or a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Guess {
    Zero,
    Above,
    /// The number in this earlier column.
    Left(usize),
    /// The number in this later column of the row above, as when one range begins where the last
    /// one ends.
    AboveRight(usize),
}

/// A column's ranks, or its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Series {
    /// It has integers of `1 << sheet` bytes.
    pub sheet: usize,
    pub count: usize,
    pub guess: Guess,
    /// It is subtracted too, which leaves no negative integers.
    pub offset: i64,
    /// The value that counts as standing above the first row.
    pub start: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Description {
    pub filling: Filling,
    pub forms: usize,
    /// Only if there are several forms.
    pub ranks: Option<Series>,
    pub numbers: Option<Series>,
}

impl Description {
    pub fn numeric_forms(&self) -> usize {
        if self.filling.is_numeric() { self.forms } else { 0 }
    }

    pub fn write(&self, sheet: &mut Vec<u8>) {
        let filling = Filling::ALL.iter().take_while(|&&other| other != self.filling).count();
        put(sheet, [filling as i64, self.forms as i64]);
        for series in self.ranks.iter().chain(&self.numbers) {
            let (guess, column) = match series.guess {
                Guess::Zero => (0, 0),
                Guess::Above => (1, 0),
                Guess::Left(column) => (2, column),
                Guess::AboveRight(column) => (3, column),
            };
            put(sheet, [series.sheet, series.count, 4 * column + guess].map(|field| field as i64));
            put(sheet, [series.offset, series.start]);
        }
    }

    pub fn read(sheet: &mut &[u8]) -> Option<Self> {
        let (filling, forms) = (*Filling::ALL.get(take_count(sheet)?)?, take_count(sheet)?);
        let mut series =
            |is_there: bool| if is_there { read_series(sheet).map(Some) } else { Some(None) };
        let (ranks, numbers) = (series(forms > 1)?, series(filling.is_numeric())?);
        (1..=1 << 16).contains(&forms).then_some(Self { filling, forms, ranks, numbers })
    }
}

fn read_series(sheet: &mut &[u8]) -> Option<Series> {
    let (own_sheet, count) = (take_count(sheet).filter(|&own| own < 4)?, take_count(sheet)?);
    let guess = match take_count(sheet)? {
        0 => Guess::Zero,
        1 => Guess::Above,
        code if code % 4 == 2 => Guess::Left(code / 4),
        code if code % 4 == 3 => Guess::AboveRight(code / 4),
        _ => return None,
    };
    Some(Series { sheet: own_sheet, count, guess, offset: take(sheet)?, start: take(sheet)? })
}

/// After zigzag, in groups of seven bits from the lowest. A top bit says that more follow.
fn put<const N: usize>(sheet: &mut Vec<u8>, fields: [i64; N]) {
    for field in fields {
        let mut rest = (field << 1 ^ field >> 63) as u64;
        while rest >= 0x80 {
            sheet.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        sheet.push(rest as u8);
    }
}

fn take(sheet: &mut &[u8]) -> Option<i64> {
    let len = 1 + sheet.iter().take(10).position(|&byte| byte < 0x80)?;
    let groups = sheet.split_off(..len)?.iter().rev();
    let folded = groups.fold(0, |folded, &byte| folded << 7 | u128::from(byte & 0x7F));
    u64::try_from(folded).ok().map(|folded| (folded >> 1) as i64 ^ -(folded as i64 & 1))
}

fn take_count(sheet: &mut &[u8]) -> Option<usize> {
    take(sheet)?.try_into().ok()
}
