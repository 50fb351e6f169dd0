//! The proof rules, one module each. `docs/rules/rules.md` states them, with their proofs or sources.

pub mod chain_criterion;
pub mod classical;
pub mod dependency_graph;
pub mod duplicating;
pub mod filtered_pair;
pub mod instantiation;
pub mod monotone_order;
pub mod reduction_pair;
pub mod rewriting;
pub mod single_annotations;
pub mod subterm;
pub mod switch_to_full;
pub mod switch_to_innermost;
pub mod usable_rules;
pub mod usable_terms;
pub mod wide;
