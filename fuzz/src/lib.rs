//! What the `round_trip` target shares with the programs that seed and tally its corpus.

mod case;
mod tally;

pub use case::{Case, MAX_INPUT_LEN};
pub use tally::Tally;

/// Says which kernels a target compares, since that depends on the CPU.
pub fn announce_kernels() {
    let names: Vec<_> = huff::Kernel::available().map(huff::Kernel::name).collect();
    eprintln!("kernels: {}", names.join(", "));
}
