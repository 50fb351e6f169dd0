//! The classical dependency pair framework.

pub mod argument;
pub mod confluence;
pub mod entry;
pub mod graph;
mod size_change;
pub mod transformation;
pub mod uncurrying;
