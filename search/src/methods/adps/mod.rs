//! The methods for ADP problems.

pub(crate) mod dependency_graph;
pub(crate) mod expected_calls;
pub(crate) mod finite_model;
pub(crate) mod geometric_drift;
pub(crate) mod luck;
pub(crate) mod piecewise_linear;
pub(crate) mod probability_removal;
pub(crate) mod reduction_pair;
pub(crate) mod single_annotations;
pub(crate) mod subterm;
pub(crate) mod transformation;
pub(crate) mod usable;
