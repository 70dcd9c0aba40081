//! Comparing strings, which is what a search for repeats spends its time on.

use super::dispatch::dispatch;
use super::select::Kernel;

/// The bytes that are compared at a time.
pub(crate) const SPAN: usize = 32;

/// Proves that the CPU has the instructions for its way to compare.
pub(crate) trait Compare: Copy {
    /// How many bytes are equal before the first that differ.
    fn common(self, a: &[u8; SPAN], b: &[u8; SPAN]) -> usize;

    /// How many bytes from `at` on repeat those `distance` before them.
    #[inline(always)]
    fn match_len(self, bytes: &[u8], at: usize, distance: usize) -> usize {
        let (here, there) = (&bytes[at..], &bytes[at - distance..]);
        let mut len = 0;
        for (here, there) in here.as_chunks().0.iter().zip(there.as_chunks().0) {
            let common = self.common(here, there);
            len += common;
            if common < SPAN {
                return len;
            }
        }
        len + here[len..].iter().zip(&there[len..]).take_while(|(a, b)| a == b).count()
    }
}

/// Work that is compiled once for each way to compare. Only code that is inlined into it gains.
pub(crate) trait Comparing {
    type Output;

    fn run(self, cpu: impl Compare) -> Self::Output;
}

impl Kernel {
    pub(crate) fn comparing<W: Comparing>(self, work: W) -> W::Output {
        dispatch!(self, comparing(work))
    }
}
