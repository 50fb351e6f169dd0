//! The proof rules for a system as a whole.

pub mod chain_criterion;
pub mod dependency_pairs;
pub mod duplicating_chain_criterion;
pub mod finite_model_removal;
pub mod forget_probabilities;
pub mod monotone_order;
pub mod silent_switch;
pub mod switch_to_full;
pub mod switch_to_innermost;
pub mod uncurrying;
