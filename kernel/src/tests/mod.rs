//! The kernel's own tests, and the notation that they are written in.

mod annotated;
mod bounds;
mod certificates;
mod confluence;
mod costs;
mod entering;
mod fractions;
mod full_rewriting;
mod graph;
mod invariants;
mod luck;
pub(crate) mod notation;
mod orders;
mod pair_transformations;
mod path_orders;
mod piecewise_and_models;
mod properties;
mod questions;
mod returns;
mod size_change;
mod slow_witnesses;
mod start_terms;
mod terms;
mod transformations;
mod uncurrying;
mod wide_witnesses;
mod witnesses;
