//! Exact numbers, polynomials, affine forms and regions. Each operation pays for the length of its numbers.

mod number;
mod polynomial;
mod region;
mod summable;

pub(crate) use number::words;
pub use number::{Exact, Rational, power, product, sum};
pub use polynomial::{Factor, Monomial, Polynomial};
pub use region::{Affine, Region};
pub use summable::{Summable, drops, weighted_sum};
