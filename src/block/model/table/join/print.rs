//! Filling texts and numbers into their forms.

use super::digits::{ALL, Digits, FEW};
use super::page::{Page, SLACK, Span};
use crate::block::Damage;
use crate::block::model::table::description::{Description, Filling, Radix};
use crate::block::model::table::picture::Picture;
use crate::kernel::Kernel;

pub(super) struct NumberForm {
    before: Span,
    /// None if it has no number.
    picture: Option<Picture>,
    after: Span,
}

pub(super) struct DigitsForm {
    string: Span,
    /// Of its digits, the last first.
    places: Vec<u32>,
}

pub(super) enum Printer<'a> {
    Words(&'a [Span]),
    /// With the texts that are left.
    Text(&'a [[Span; 2]], &'a [Span]),
    /// These have the most digits that a form asks for.
    Number(Vec<NumberForm>, usize),
    Digits(Vec<DigitsForm>, usize, Radix),
}

/// One column of a tile.
pub(super) struct Job<'j, 'p> {
    pub ranks: &'j [u16],
    pub numbers: &'j [i64],
    pub digits: &'j mut Digits,
    pub page: &'j mut Page<'p>,
    /// From its first on. Those of other columns lie between them.
    pub cells: &'j mut [Span],
    pub columns: usize,
}

impl<'a> Printer<'a> {
    /// Takes its forms and its texts from `strings`, which are spans of `page`.
    pub fn new(
        description: &Description,
        rows: usize,
        strings: &mut &'a [Span],
        page: &[u8],
    ) -> Result<Self, Damage> {
        let mut take = |count: usize| strings.split_off(..count).ok_or(Damage::Cells);
        let forms = take(description.forms * description.filling.strings_per_form())?;
        Ok(match description.filling {
            _ if description.forms > rows => return Err(Damage::Layout),
            Filling::Nothing => Self::Words(forms),
            Filling::Text => Self::Text(forms.as_chunks().0, take(rows)?),
            Filling::Number => {
                let read = |&[before, string, after]: &[Span; 3]| {
                    let picture = Picture::read(&page[string.range()]).ok_or(Damage::Layout)?;
                    Ok(NumberForm { before, picture: (string.len > 0).then_some(picture), after })
                };
                let forms: Vec<_> =
                    forms.as_chunks().0.iter().map(read).collect::<Result<_, Damage>>()?;
                let pictures = forms.iter().filter_map(|form| form.picture);
                let most = pictures.map(|picture| picture.width + picture.places).max();
                Self::Number(forms, most.unwrap_or(0).into())
            }
            Filling::Digits(radix) => {
                let read = |&string: &Span| {
                    let zeros = (0..).zip(&page[string.range()]).filter(|&(_, &byte)| byte == b'0');
                    let mut places: Vec<_> =
                        zeros.map(|(place, _)| place).take(radix.most_digits()).collect();
                    places.reverse();
                    DigitsForm { string, places }
                };
                let forms: Vec<_> = forms.iter().map(read).collect();
                let most = forms.iter().map(|form| form.places.len()).max();
                Self::Digits(forms, most.unwrap_or(0), radix)
            }
        })
    }

    /// For each form, if the column has numbers.
    pub fn has_number(&self) -> Vec<bool> {
        match self {
            Self::Number(forms, _) => forms.iter().map(|form| form.picture.is_some()).collect(),
            Self::Digits(forms, ..) => forms.iter().map(|form| !form.places.is_empty()).collect(),
            _ => Vec::new(),
        }
    }

    /// Finds or prints the cells of `job`. None if the page is full.
    pub fn print(&mut self, kernel: Kernel, job: Job) -> Option<()> {
        match self {
            Self::Words(forms) => {
                let forms = *forms;
                job.each(
                    kernel,
                    #[inline(always)]
                    move |_, rank, _, _| forms.get(rank).copied(),
                )
            }
            Self::Text(forms, texts) => {
                let (forms, texts) = (*forms, texts.split_off(..job.ranks.len())?);
                job.each(
                    kernel,
                    #[inline(always)]
                    move |row, rank, _, page| {
                        let (start, [before, after]) = (page.end, forms[rank]);
                        page.put(before)?;
                        page.put(texts[row])?;
                        page.put(after)?;
                        Some(Span::new(start..page.end))
                    },
                )
            }
            Self::Number(forms, most) if job.has_few_digits(kernel, *most) => {
                job.numbers::<FEW>(kernel, forms)
            }
            Self::Number(forms, _) => job.numbers::<ALL>(kernel, forms),
            Self::Digits(forms, most, Radix::Decimal) if job.has_few_digits(kernel, *most) => {
                job.digits::<FEW>(kernel, forms, Radix::Decimal)
            }
            Self::Digits(forms, _, radix) => job.digits::<ALL>(kernel, forms, *radix),
        }
    }
}

impl Job<'_, '_> {
    /// Sets each cell to what `print` returns for its row and its rank.
    #[inline(never)]
    fn each(
        self,
        kernel: Kernel,
        print: impl Fn(usize, usize, &Digits, &mut Page) -> Option<Span>,
    ) -> Option<()> {
        kernel.vectorized(
            #[inline(always)]
            move || {
                let Self { ranks, digits, page, cells, columns, .. } = self;
                // A copy stays in registers.
                let mut own = Page { bytes: page.bytes, end: page.end };
                for (row, &rank) in ranks.iter().enumerate() {
                    cells[row * columns] = print(row, rank.into(), digits, &mut own)?;
                }
                page.end = own.end;
                Some(())
            },
        )
    }

    fn has_few_digits(&self, kernel: Kernel, wanted: usize) -> bool {
        let is_short = |number: &i64| number.unsigned_abs() < 10u64.pow(FEW as u32);
        wanted <= FEW
            && kernel.vectorized(
                #[inline(always)]
                || self.numbers.iter().fold(true, |all, number| all & is_short(number)),
            )
    }

    fn numbers<const LEN: usize>(self, kernel: Kernel, forms: &[NumberForm]) -> Option<()> {
        let numbers = self.numbers;
        kernel.vectorized(
            #[inline(always)]
            || self.digits.set_decimal::<LEN>(numbers),
        );
        self.each(
            kernel,
            #[inline(always)]
            move |row, rank, digits, page| {
                let (start, form) = (page.end, forms.get(rank)?);
                if form.before.len > 0 {
                    page.put(form.before)?;
                }
                if let Some(picture) = form.picture {
                    page.end +=
                        spell::<LEN>(digits, row, *numbers.get(row)? < 0, picture, page.room()?);
                }
                page.put(form.after)?;
                Some(Span::new(start..page.end))
            },
        )
    }

    fn digits<const LEN: usize>(
        self,
        kernel: Kernel,
        forms: &[DigitsForm],
        radix: Radix,
    ) -> Option<()> {
        kernel.vectorized(
            #[inline(always)]
            || match radix {
                Radix::Decimal => self.digits.set_decimal::<LEN>(self.numbers),
                _ => self.digits.set_hex(self.numbers, radix),
            },
        );
        self.each(
            kernel,
            #[inline(always)]
            move |row, rank, digits, page| {
                let (start, form) = (page.end, forms.get(rank)?);
                page.put(form.string)?;
                for (&place, &digit) in
                    form.places.iter().zip(digits.from::<LEN>(row)[..LEN].iter().rev())
                {
                    page.bytes[start + place as usize] = digit;
                }
                Some(Span::new(start..page.end))
            },
        )
    }
}

/// Writes the number of `row`, with no branch, and returns its length.
#[inline(always)]
fn spell<const LEN: usize>(
    digits: &Digits,
    row: usize,
    is_negative: bool,
    picture: Picture,
    room: &mut [u8; SLACK / 2],
) -> usize {
    let ((first, end), digits) = (digits.significant::<LEN>(row), digits.from::<LEN>(row));
    let point = LEN - usize::from(picture.places);
    let first = first.min(point - usize::from(picture.width));
    let places = end.max(point + usize::from(picture.least_places)) - point;
    // The remainders change nothing, and show the compiler that no check is needed.
    let (sign, whole) = (usize::from(is_negative), (point - first) % 32);
    room[0] = b'-';
    room[sign..][..LEN].copy_from_slice(&digits[first % 32..][..LEN]);
    room[sign + whole] = picture.point;
    room[sign + whole + 1..][..LEN].copy_from_slice(&digits[point % 32..][..LEN]);
    sign + whole + places + usize::from(places > 0)
}
