//! The methods, in the same folders as the kernel's proof rules. Each finds what the rule of its name checks.

pub(crate) mod adps;
pub(crate) mod pairs;
pub(crate) mod probability;
pub(crate) mod runtime;
pub(crate) mod start;
pub(crate) mod system;
pub(crate) mod witnesses;
