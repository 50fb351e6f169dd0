//! Reduction pairs beyond the paper's: piecewise-linear functions and finite models.
//! `docs/rules/wide-reduction-pairs.md` has the rules and their proofs.

pub mod demand;
pub mod finite_model;
pub mod function;
pub mod piecewise;
pub mod region;
pub mod removal;
pub mod tables;
#[cfg(test)]
mod tests;
