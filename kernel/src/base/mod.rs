//! What every layer needs: the limits with the meter of work, numbers that name things, hash tables and cycles.

pub mod graph;
pub mod hash;
pub mod ids;
pub mod limits;
