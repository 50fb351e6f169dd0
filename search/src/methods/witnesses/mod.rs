//! The methods that look for a witness against the statement. `docs/rules/disproof.md` describes them.

mod counted;
pub(crate) mod counting;
mod doubts;
pub(crate) mod ground;
pub(crate) mod guarded;
pub(crate) mod loops;
pub(crate) mod processes;
mod sequence;
