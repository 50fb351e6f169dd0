//! The one proof rule that gives a NO.

mod moves;
pub mod witness;
