//! The search for reduction pairs beyond the paper's: piecewise-linear functions and finite models.

mod counters;
mod finite;
pub(crate) mod sorts;

use crate::method::{Find, Method};

pub(crate) const PIECEWISE: &str = "piecewise_linear";
const FINITE: &str = "finite_models";
const FOLDED: &str = "egraph_models";

pub(crate) const METHODS: &[Method] = &[
    Method::new(PIECEWISE, 2, Find::Adp(|goal, context| counters::find(goal, counters::COARSE, context)))
        .beyond_the_paper(),
    Method::new(FINITE, 2, Find::Adp(|goal, context| finite::by_patterns(goal, finite::SMALL, context)))
        .beyond_the_paper(),
    Method::new(FOLDED, 2, Find::Adp(|goal, context| finite::by_folding(goal, finite::SMALL, context)))
        .beyond_the_paper(),
    Method::new(FINITE, 3, Find::System(|goal, context| finite::removal(goal, finite::LARGE, context)))
        .beyond_the_paper(),
    Method::new(PIECEWISE, 4, Find::Adp(|goal, context| counters::find(goal, counters::FINE, context)))
        .beyond_the_paper(),
    Method::new(FINITE, 4, Find::Adp(|goal, context| finite::by_patterns(goal, finite::LARGE, context)))
        .beyond_the_paper(),
    Method::new(FOLDED, 5, Find::Adp(|goal, context| finite::by_folding(goal, finite::LARGE, context)))
        .beyond_the_paper(),
    Method::new(PIECEWISE, 6, Find::Adp(|goal, context| counters::find(goal, counters::FINEST, context)))
        .beyond_the_paper(),
];
