//! The kernel's own tests, and the notation that they are written in.

pub(crate) mod notation;
