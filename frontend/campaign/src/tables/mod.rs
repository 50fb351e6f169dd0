//! Tables of answers from outside: the known ones, and those that a prover gave elsewhere.

mod expected;
mod recorded;
mod table;

pub(crate) use self::expected::{Expected, StartRow};
pub(crate) use self::recorded::Recorded;
