//! Settings for a call.

use std::num::NonZero;

use super::Totals;
use crate::block::{Base, BlockDecoder, BlockEncoder, Level};
use crate::kernel::Kernel;

const MOST_THREADS: usize = 256;

/// Enough work for each thread to outweigh starting it.
const BLOCKS_PER_THREAD: usize = 4;

/// The level, thread count and kernel. Only the level changes the output.
///
/// ```
/// let options = huff::Options::new().level(huff::Level::Best).threads(4);
/// let mut packed = Vec::new();
/// huff::compress_into(b"some bytes", &mut packed, options);
/// assert_eq!(huff::decompress(&packed, 10)?, b"some bytes");
/// # Ok::<(), huff::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    level: Level,
    threads: usize,
    kernel: Kernel,
}

impl Options {
    /// The default level, on the calling thread, with the fastest kernel.
    pub fn new() -> Self {
        Self { level: Level::Default, threads: 1, kernel: Kernel::default() }
    }

    /// Sets how hard to compress.
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets the most threads to use, up to 256. Zero means one per core, up to 8, or up
    /// to 32 at [`Level::Best`]. On `wasm32-unknown-unknown` there is only the calling thread.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Sets the kernel, for tests and benchmarks.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    pub(super) fn thread_count(self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        match self.threads {
            // There is no clock either, and the pipeline would trap when it asks for the time.
            _ if cfg!(all(target_family = "wasm", target_os = "unknown")) => 1,
            0 => cores().min(self.level.effort().useful_threads),
            threads => threads.min(MOST_THREADS),
        }
    }

    /// How many blocks an adapter gathers before its threads start.
    pub(super) fn batch_len(self) -> usize {
        match self.thread_count() {
            1 => 1,
            threads => BLOCKS_PER_THREAD * threads,
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// What each thread's coder is made from.
#[derive(Clone, Default)]
pub(super) struct Setup<'a> {
    pub options: Options,
    pub base: Option<Base<'a>>,
}

impl<'a> Setup<'a> {
    /// For an adapter, which counts its threads once and not for each batch.
    pub fn lasting(options: Options) -> Self {
        Self { options: options.threads(options.thread_count()), base: None }
    }

    pub fn totals(&self, original: u64, compressed: u64) -> Totals {
        Totals { original, compressed, needs_base: self.base.as_ref().is_some_and(Base::is_needed) }
    }

    pub fn block_encoder(&self) -> BlockEncoder<'a> {
        BlockEncoder::new(self.options.kernel, self.options.level, self.base.clone())
    }

    pub fn block_decoder(&self) -> BlockDecoder<'a> {
        BlockDecoder::new(self.options.kernel, self.base.clone())
    }
}

#[cfg(all(test, target_family = "wasm"))]
mod tests {
    use super::*;
    use crate::block::MAX_BLOCK;

    #[test]
    fn threads_may_be_asked_for_where_there_are_none() {
        let (data, options) = (vec![7; 3 * MAX_BLOCK], Options::new().threads(4));
        let (mut packed, mut back) = (Vec::new(), Vec::new());
        crate::compress_into(&data, &mut packed, options);
        crate::decompress_into(&packed, &mut back, data.len(), options).unwrap();
        assert!(back == data);
    }
}
