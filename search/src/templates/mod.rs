//! Interpretations and models with unknown parts, for a solver to fill in.

pub(crate) mod finite_model;
pub(crate) mod interpretation;
pub(crate) mod linear;
pub(crate) mod polynomial;
pub(crate) mod sizes;
