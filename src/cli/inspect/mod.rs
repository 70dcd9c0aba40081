//! The commands that look at a compressed file and write no other.

mod info;
mod test;

pub use info::info;
pub use test::test;
