//! The kernel's own tests, and the notation that they are written in.

mod annotated;
mod certificates;
mod confluence;
mod costs;
mod entering;
mod fractions;
mod full_rewriting;
mod graph;
mod luck;
pub(crate) mod notation;
mod orders;
mod pair_transformations;
mod path_orders;
mod piecewise_and_models;
mod properties;
mod runtime;
mod size_change;
mod terms;
mod transformations;
mod uncurrying;
mod wide_witnesses;
mod witnesses;
