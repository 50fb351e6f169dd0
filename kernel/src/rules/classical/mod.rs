//! The classical dependency pair framework.

pub mod argument;
pub mod entry;
pub mod graph;
