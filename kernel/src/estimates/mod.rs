//! What may happen between two steps of a chain: Cap, the edges of the dependency graph, and usable rules.
//!
//! ADP problems and classical problems share these estimates. The root of a pair's side is never rewritten.
//! `docs/rules/rules.md` defines them.

mod cap;
mod graph;
mod pair;
mod rewriting;
mod usable;

pub use cap::cap_inverse;
pub(crate) use graph::require_covered;
pub use pair::Pair;
pub use rewriting::Rewriting;
pub use usable::{Usability, UsableRules};
