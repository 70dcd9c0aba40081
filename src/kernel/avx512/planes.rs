//! Byte planes with AVX-512: one shuffle per vector for each halving.

use std::arch::x86_64::*;

use super::{EVEN_BYTES, INTERLEAVED, ODD_BYTES, load, store};
use crate::kernel::zip;

with_features!(
    pub fn split<const W: usize>(groups: &[[u8; W]], planes: &mut [&mut [u8]; W]) -> usize {
        let picks = [load(&EVEN_BYTES), load(&ODD_BYTES)];
        zip::split(
            groups,
            planes,
            |from| load(from),
            |to, v| store(to, v),
            |a, b| shuffle_twice(a, b, picks),
        )
    }

    pub fn merge<const W: usize>(planes: [&[u8]; W], groups: &mut [[u8; W]]) -> usize {
        let picks = [load(&INTERLEAVED[0]), load(&INTERLEAVED[1])];
        zip::merge(
            planes,
            groups,
            |from| load(from),
            |to, v| store(to, v),
            |a, b| shuffle_twice(a, b, picks),
        )
    }

    #[inline]
    fn shuffle_twice(a: __m512i, b: __m512i, picks: [__m512i; 2]) -> (__m512i, __m512i) {
        (_mm512_permutex2var_epi8(a, picks[0], b), _mm512_permutex2var_epi8(a, picks[1], b))
    }
);
