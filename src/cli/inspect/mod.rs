//! The commands that look at a compressed file and write no other.

mod info;
mod list;
mod test;

pub use info::info;
pub use list::list;
pub use test::{Checker, test};
