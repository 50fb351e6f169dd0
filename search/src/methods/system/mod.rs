//! The methods for a system as a whole.

pub(crate) mod duplicating_chain_criterion;
pub(crate) mod entries;
pub(crate) mod finite_model;
pub(crate) mod forget_probabilities;
pub(crate) mod monotone_order;
pub(crate) mod strategy;
pub(crate) mod uncurrying;
