//! The methods for classical dependency pair problems.

pub(crate) mod dependency_graph;
pub(crate) mod innermost_chains;
pub(crate) mod orders;
pub(crate) mod size_change;
pub(crate) mod subterm;
pub(crate) mod transformation;
pub(crate) mod usable;
