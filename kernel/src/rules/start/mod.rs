//! The proof rules for one start term. `docs/rules/start-terms.md` has their proofs.

pub mod explore;
pub mod forget_start;
pub mod invariant;
pub mod returns;
mod shared_terms;
pub mod specialise;
