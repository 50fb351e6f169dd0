//! The classical dependency pair framework.

pub mod argument;
pub mod confluence;
pub mod entry;
pub mod graph;
pub mod order;
pub mod reduction_pair;
mod size_change;
pub mod transformation;
pub mod uncurrying;
