//! The methods that bound the expected number of steps from above.

pub(crate) mod costs;
pub(crate) mod counting;
pub(crate) mod finite_state;
pub(crate) mod grammar;
pub(crate) mod monotone;
pub(crate) mod structure;
pub(crate) mod tuples;
pub(crate) mod wide;
