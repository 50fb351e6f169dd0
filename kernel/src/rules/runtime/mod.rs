//! The proof rules that bound the expected number of steps. `docs/rules/runtime.md` has their proofs.

pub mod constants;
pub mod count;
pub mod finite_state;
pub mod follow_calls;
pub mod growth;
pub mod level;
pub mod moments;
pub mod orthogonal_switch;
pub mod propagate;
pub mod reachable_rules;
