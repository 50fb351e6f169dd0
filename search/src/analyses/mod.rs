//! What several methods need to know of rules and terms.

pub(crate) mod calls;
pub(crate) mod graphs;
pub(crate) mod instances;
pub(crate) mod projection;
pub(crate) mod samples;
pub(crate) mod sorts;
pub(crate) mod systems;
pub(crate) mod usable;
