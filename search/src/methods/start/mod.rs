//! The methods for one start term, and for a lower bound on its probability of stopping.

pub(crate) mod entries;
pub(crate) mod explore;
pub(crate) mod invariant;
pub(crate) mod returns;
pub(crate) mod specialise;
