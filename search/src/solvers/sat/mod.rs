//! Boolean circuits over bounded natural numbers, solved by the embedded CaDiCaL.
//!
//! A [`Circuit`] only records gates. A [`Solver`] turns into clauses the gates that a requirement or an
//! assumption depends on, and only in the polarity in which it does, so unused gates cost next to nothing.

mod binary;
mod circuit;
mod number;
mod solver;
#[cfg(test)]
mod tests;

pub(crate) use circuit::{Bit, Circuit};
pub(crate) use number::Number;
pub(crate) use solver::{Model, Solver};
