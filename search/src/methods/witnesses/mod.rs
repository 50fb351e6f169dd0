//! The methods that look for a witness against the statement. `docs/rules/disproof.md` describes them.

pub(crate) mod anchored;
mod arguments;
mod counted;
pub(crate) mod counting;
mod doubts;
pub(crate) mod ground;
pub(crate) mod guarded;
mod instances;
pub(crate) mod loops;
pub(crate) mod processes;
mod sequence;
pub(crate) mod slow;
mod ways;
