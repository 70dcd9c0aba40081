//! The forms of a table's column, and the cells that they give.

use super::{Result, require};

pub enum Form<'a> {
    /// Two strings around the row's own, which is empty unless the filling is text.
    Around(&'a [u8], &'a [u8]),
    Number(&'a [u8], Picture, &'a [u8]),
    /// A string, the digits of a base, and the most zeros that they replace.
    Digits(&'a [u8], &'static [u8], usize),
}

pub struct Picture {
    w: usize,
    point: Option<u8>,
    m: usize,
    p: usize,
}

impl<'a> Form<'a> {
    pub fn new(filling: usize, strings: &[&'a [u8]]) -> Result<Self> {
        Ok(match filling {
            0 => Self::Around(strings[0], b""),
            1 => Self::Around(strings[0], strings[1]),
            2 if strings[1].is_empty() => Self::Around(strings[0], strings[2]),
            2 => Self::Number(strings[0], Picture::new(strings[1])?, strings[2]),
            _ if !strings[0].contains(&b'0') => Self::Around(strings[0], b""),
            3 => Self::Digits(strings[0], b"0123456789", 18),
            4 => Self::Digits(strings[0], b"0123456789ABCDEF", 15),
            _ => Self::Digits(strings[0], b"0123456789abcdef", 15),
        })
    }

    pub fn has_number(&self) -> bool {
        !matches!(self, Self::Around(..))
    }

    pub fn cell(&self, own: &[u8], number: i64) -> Vec<u8> {
        match *self {
            Self::Around(first, second) => [first, own, second].concat(),
            Self::Number(first, ref picture, third) => {
                [first, &picture.write(number), third].concat()
            }
            Self::Digits(string, digits, most) => {
                let (mut cell, mut magnitude) = (string.to_vec(), number.unsigned_abs());
                let zeros: Vec<_> = cell.iter_mut().filter(|at| **at == b'0').take(most).collect();
                for zero in zeros.into_iter().rev() {
                    *zero = digits[(magnitude % digits.len() as u64) as usize];
                    magnitude /= digits.len() as u64;
                }
                cell
            }
        }
    }
}

impl Picture {
    fn new(string: &[u8]) -> Result<Self> {
        let zeros = |bytes: &[u8]| bytes.iter().take_while(|&&byte| byte == b'0').count();
        let w = zeros(string);
        let (point, places) = (string.get(w).copied(), string.get(w + 1..).unwrap_or_default());
        let (m, p) = (zeros(places), places.len());
        require(matches!(point, None | Some(b'.' | b',')), "no such picture")?;
        require(places[m..].iter().all(|&byte| byte == b'#'), "no such picture")?;
        require(point.is_none() || p >= 1, "point without places")?;
        require(w + p <= 18, "picture too long")?;
        Ok(Self { w, point, m, p })
    }

    fn write(&self, number: i64) -> Vec<u8> {
        let Self { w, point, m, p } = *self;
        let digits = if number == 0 { String::new() } else { number.unsigned_abs().to_string() };
        let mut text = format!("{digits:0>0$}", w + p).into_bytes();
        let mut places = text.split_off(text.len() - p);
        while places.len() > m && places.ends_with(b"0") {
            places.pop();
        }
        text.extend(point.filter(|_| !places.is_empty()));
        [if number < 0 { b"-".to_vec() } else { Vec::new() }, text, places].concat()
    }
}
