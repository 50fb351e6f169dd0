//! The paper's reduction pair processor.

mod filter;
mod linear_program;
mod sat;

pub(crate) use filter::NAME as ARGUMENT_FILTER;
pub(crate) use linear_program::{CountCalls, LinearPair};
pub(crate) use sat::PolynomialPair;
