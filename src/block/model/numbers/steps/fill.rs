//! The bitmap that tells the kept elements from the fill. The kernels do the moving.

use crate::block::Damage;
use crate::kernel::Kernel;

pub(in crate::block) fn count_kept(kernel: Kernel, bitmap: &[u8]) -> usize {
    let (words, rest) = bitmap.as_chunks();
    kernel.vectorized(
        #[inline(always)]
        || {
            let ones = words.iter().map(|&word| u64::from_le_bytes(word).count_ones());
            ones.chain(rest.iter().map(|byte| byte.count_ones())).sum::<u32>() as usize
        },
    )
}

/// Makes sure that `bitmap` keeps `kept` of its first `places`, and nothing after them.
pub(super) fn check(
    kernel: Kernel,
    bitmap: &[u8],
    places: usize,
    kept: usize,
) -> Result<(), Damage> {
    let is_padded = bitmap.get(places / 8).is_none_or(|last| last >> (places % 8) == 0);
    if is_padded && count_kept(kernel, bitmap) == kept { Ok(()) } else { Err(Damage::Bitmap) }
}
