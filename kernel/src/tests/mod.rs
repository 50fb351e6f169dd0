//! The kernel's own tests, and the notation that they are written in.

mod annotated;
mod certificates;
mod costs;
mod entering;
mod graph;
pub(crate) mod notation;
mod orders;
mod properties;
mod terms;
mod transformations;
