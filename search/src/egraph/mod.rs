//! The term engine: terms in an e-graph of `egg`, their evaluation, and their saturation under sure rules.
//!
//! An e-graph's equalities are symmetric and rewriting is not, so what it shows is only ever a hint.

mod evaluation;
mod guessing;
mod language;
mod saturation;

pub(crate) use evaluation::{EGRAPH, Evaluator, Unfinished};
pub(crate) use guessing::guess_result;
pub(crate) use language::{Graph, Head, Node, add, class_of};
pub(crate) use saturation::saturate;
