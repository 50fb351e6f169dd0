//! The paper's reduction pair processor.

pub(crate) mod filter;
mod linear_program;
mod returned_constants;
mod sat;

pub(crate) use filter::NAME as ARGUMENT_FILTER;
pub(crate) use linear_program::{CountCalls, LinearPair, RationalPair};
pub(crate) use returned_constants::{ReturnedConstants, returned_constants};
pub(crate) use sat::PolynomialPair;
