//! The proof rules for ADP problems.

pub mod chosen_branches;
pub mod dependency_graph;
pub mod filtered_reduction_pair;
pub mod finite_model;
pub mod geometric_drift;
pub mod instantiation;
pub mod piecewise_linear;
pub mod probability_removal;
pub mod reduction_pair;
pub(crate) mod region;
pub mod rewriting;
pub mod single_annotations;
pub mod subterm_criterion;
pub mod usable_rules;
pub mod usable_terms;
