//! Certificates, the one function that applies a step, and the theorem that a whole certificate gives.

mod apply;
mod check;
mod format;
mod step;
mod theorem;

pub use apply::apply;
pub use check::check;
#[cfg(test)]
pub(crate) use check::check_within;
pub use format::{Certificate, Claim, Verdict};
pub use step::{Scope, Step};
pub use theorem::{Evidence, Inference, Theorem};
