//! Exact linear programming: an incremental, sparse simplex over rationals of any size.
//!
//! Make a [`Program`], ask it for unknowns, require [`Linear`] expressions to be non-negative, and call
//! [`Program::solve`] or [`Program::minimize`]. Constraints can be added and taken back between calls, and each
//! call starts from the basis of the last.

mod linear;
mod number;
mod simplex;
#[cfg(test)]
mod tests;

pub(crate) use linear::{Linear, Unknown};
pub(crate) use number::Number;
pub(crate) use simplex::{Failure, Program};
