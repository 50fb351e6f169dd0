//! Size-change termination. The kernel computes the graphs, so the search only has to ask.

use surely_kernel::base::ids::PairId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::DpProblem;
use surely_kernel::limits::{MAX_WORK, Work};
use surely_kernel::rules::pairs::remove_pairs::{Argument, RemovePairs};

use crate::engine::{Budget, Method};

/// The closure can be exponential in the arities.
const WORK: usize = 500_000;

/// Tries to remove all pairs, and then each pair that can go on its own.
#[derive(Clone)]
pub(crate) struct SizeChange;

impl Method for SizeChange {
    type Subject = DpProblem;

    fn name(&self) -> &'static str {
        "size_change"
    }

    fn find(&mut self, problem: &DpProblem, budget: &Budget) -> Option<Vec<Step>> {
        let limit = (budget.grown(WORK) as u64).min(MAX_WORK / 4);
        let (argument, work) = (Argument::SizeChange {}, Work::limited_to(limit));
        let holds = |strict: &[PairId]| argument.require_finitely_often(problem, strict, &work).is_ok();
        let mut strict: Vec<PairId> = problem.pairs().keys().copied().collect();
        if !holds(&strict) {
            strict.retain(|&pair| holds(&[pair]));
        }
        if work.left() == 0 && limit < MAX_WORK / 4 {
            budget.run_out();
        }
        (!strict.is_empty()).then(|| vec![Step::RemovePairs(RemovePairs { strict, argument })])
    }
}
