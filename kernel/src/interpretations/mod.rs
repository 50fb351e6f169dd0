//! The ways to measure a term. Each is checked to be well-formed when it is made, and then evaluates and compares.
//!
//! Those on numbers share their table of [functions](Functions), and their [sums](crate::arithmetic::Summable).

pub mod demand;
pub mod finite_model;
mod functions;
pub mod moments;
pub mod multilinear;
pub mod path_order;
pub mod piecewise;
pub mod projection;
pub mod size_change;
pub mod tables;
pub mod weights;

pub use functions::Functions;
pub(crate) use functions::require_strictly_monotone;
