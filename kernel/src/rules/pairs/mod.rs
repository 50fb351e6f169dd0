//! The proof rules of the classical dependency pair framework.

pub mod dependency_graph;
pub mod innermost_chains;
pub mod open_symbols;
pub mod reduction_pair;
pub mod remove_pairs;
pub mod rewriting;
pub mod transformation;
pub mod usable_rules;
