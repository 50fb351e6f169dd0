//! Certificates, the one function that applies a step, and the theorem that a whole certificate gives.

mod apply;
mod format;
mod step;
mod theorem;

pub use apply::apply;
pub use format::{Certificate, Verdict};
pub use step::{Scope, Step};
#[cfg(test)]
pub(crate) use theorem::check_within;
pub use theorem::{Evidence, Inference, Theorem, check};
