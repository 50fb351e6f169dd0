//! The search for a witness against a probabilistic system.

mod sequence;

pub(crate) use sequence::loop_witness;
