//! The proof rules that exhibit a scheduler: one that may not stop, or one that is slow.

mod moves;
pub mod slow_witness;
pub mod witness;
