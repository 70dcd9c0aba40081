//! Working memory for the kernels.

/// A vector that straddles two cache lines takes twice as long to load or store.
const CACHE_LINE: usize = 64;

/// Bytes that begin at a cache line, and hold whatever they held last.
#[derive(Default)]
pub(crate) struct Scratch(Vec<u8>);

impl Scratch {
    /// Room for `count` bytes. What it holds is lost only if it has to grow.
    pub fn room(&mut self, count: usize) -> &mut [u8] {
        if count + CACHE_LINE > self.0.len() {
            // Pages cost nothing until they are touched, and growing would copy them.
            let generous = if count > 64 << 10 { count.next_power_of_two() } else { count };
            self.0 = vec![0; generous + CACHE_LINE];
        }
        let start = self.start();
        &mut self.0[start..start + count]
    }

    /// The first `count` bytes of the last [`room`](Self::room).
    pub fn bytes(&self, count: usize) -> &[u8] {
        &self.0[self.start()..][..count]
    }

    fn start(&self) -> usize {
        self.0.as_ptr().addr().wrapping_neg() % CACHE_LINE
    }
}
