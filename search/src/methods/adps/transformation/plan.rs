//! Plans on ADP problems.

use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::AdpProblem;

use crate::engine::{self, Budget};

/// Larger problems are not transformed: their copies would only slow the other methods down.
const MAX_ANNOTATED: usize = 48;
const MAX_ADPS: usize = 600;

/// The steps that one pass may take on one ADP.
pub(super) const MAX_STEPS: usize = 40;

pub(super) type Plan<'a> = engine::Plan<'a, AdpProblem>;

pub(super) fn start<'a>(problem: &AdpProblem, budget: &'a Budget) -> Option<Plan<'a>> {
    let has_room = |problem: &AdpProblem| problem.annotated().len() <= MAX_ANNOTATED && problem.all().len() <= MAX_ADPS;
    has_room(problem).then(|| Plan::new(problem, has_room, budget.work(), budget))
}

impl Plan<'_> {
    pub(super) fn annotated(&self) -> Vec<RuleId> {
        self.problem.annotated().keys().copied().collect()
    }

    /// The ADP that the last step has added.
    pub(super) fn newest(&self) -> Option<RuleId> {
        self.problem.all().iter().next_back().map(|(id, _)| id)
    }
}
