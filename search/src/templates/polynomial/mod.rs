//! Polynomials whose coefficients are the unknowns of a SAT circuit. The interpretations of ADPs and the classical
//! orders are both built from them.

mod comparison;
mod form;
mod function;

pub(crate) use comparison::Comparison;
pub(crate) use form::Form;
pub(crate) use function::{Extra, Function, Shape, polynomial};
