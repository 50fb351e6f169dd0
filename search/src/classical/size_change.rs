//! Size-change termination. The kernel computes the graphs, so the search only has to ask.

use surely_kernel::dp::{DpProblem, PairId};
use surely_kernel::limits::Work;
use surely_kernel::rules::classical::argument::{Argument, RemovePairs};
use surely_kernel::step::Step;

use crate::context::Context;

/// The closure can be exponential in the arities.
const WORK: u64 = 500_000;

/// Tries to remove all pairs, and then each pair that can go on its own.
pub(super) fn find(problem: &DpProblem, _: &Context) -> Option<Step> {
    let (argument, work) = (Argument::SizeChange {}, Work::limited_to(WORK));
    let holds = |strict: &[PairId]| argument.require_finitely_often(problem, strict, &work).is_ok();
    let mut strict: Vec<PairId> = problem.pairs().keys().copied().collect();
    if !holds(&strict) {
        strict.retain(|&pair| holds(&[pair]));
    }
    (!strict.is_empty()).then_some(Step::RemovePairs(RemovePairs { strict, argument }))
}
