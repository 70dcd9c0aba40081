//! The library as a WebAssembly module.
//!
//! The data stays with the host, and passes through here a block at a time. A module's memory
//! never shrinks and ends at 4 GiB, so it is no place for whole files.

// SAFETY, for each `no_mangle`: nothing else that is linked into the module has these names.

mod host;

use host::{Output, Reader, Source};
use huff::{Blocks, Error, Input, Level, Options};

/// In the order of `LEVELS` in `js/src/engine.ts`.
const LEVELS: [Level; 4] = [Level::HuffmanOnly, Level::Fast, Level::Default, Level::Best];

fn input(has_base: bool) -> Input<'static> {
    let input = Input::at(Source::Input);
    if has_base { input.base(Source::Base) } else { input }
}

#[unsafe(no_mangle)]
extern "C" fn compress(level: usize, has_base: bool) {
    host::report(input(has_base).options(Options::new().level(LEVELS[level])).compress(Output));
}

#[unsafe(no_mangle)]
extern "C" fn decompress(has_base: bool) {
    host::report(input(has_base).decompress(Output));
}

/// Shows the host each block before the first fault in the headers, which is left to
/// [`decompress`] to report. Returns whether the input begins as a huff file.
#[unsafe(no_mangle)]
extern "C" fn list() -> bool {
    let end = Blocks::new(Reader::default())
        .try_for_each(|block| block.map(|block| host::show_block(&block)));
    !matches!(end, Err(Error::Empty | Error::NotHuff { .. }))
}
