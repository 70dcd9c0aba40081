//! Cheap measurements that say what deserves a trial. Each is a function of the block alone.

pub(super) mod census;
pub(super) mod frame;
pub(super) mod period;
pub(super) mod placement;
pub(super) mod row;
