//! The weighted path order over vectors of maxima of polynomials. Its instances include LPO, KBO, and
//! polynomial, matrix, max-plus and arctic interpretations, each with an argument filter.
//! `docs/rules/classical-orders.md` has the proof that it is a reduction pair.

mod comparison;
mod maximum;
mod order;
mod reduction_pair;

pub use comparison::Comparison;
pub(crate) use maximum::Relation;
pub use order::{Entry, Maximum, Meaning, Order};
pub use reduction_pair::ReductionPair;
