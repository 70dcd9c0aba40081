//! Models turn a block's bytes into streams, in which how often each byte occurs is all there is
//! to see, and back. They know nothing of tables or lanes.

pub(super) mod numbers;
