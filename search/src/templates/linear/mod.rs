//! Affine functions whose coefficients are the unknowns of a linear program.

pub(crate) mod form;
pub(crate) mod functions;
pub(crate) mod ranking;
pub(crate) mod slopes;
