//! If no step copies a call, compares two or takes a choice away, then for the same coins no run is longer than an
//! innermost one. So the runtime and the probability of stopping are those of innermost rewriting, from each term.

use super::follow_calls::Copies;
use crate::base::limits::Work;
use crate::goals::{RuntimeProblem, StartProblem};
use crate::rejection::{GoalFlaw, Rejection};
use crate::statement::{RuleSet, StartTerms, Strategy};

pub(crate) fn on_runtime(problem: &RuntimeProblem, step: &Copies, work: &Work) -> Result<RuntimeProblem, Rejection> {
    require_orthogonal(&problem.live, work)?;
    // (3)
    step.require_no_call(&problem.live, &problem.all, problem.start == StartTerms::Basic)?;
    Ok(RuntimeProblem { strategy: Strategy::Innermost, calls: None, ..problem.clone() })
}

pub(crate) fn on_start(problem: &StartProblem, step: &Copies, work: &Work) -> Result<StartProblem, Rejection> {
    require_orthogonal(&problem.rules, work)?;
    step.require_no_call(&problem.rules, &problem.rules, problem.rules.is_basic(&problem.start))?;
    Ok(StartProblem { strategy: Strategy::Innermost, ..problem.clone() })
}

/// (1) and (2).
fn require_orthogonal(rules: &RuleSet, work: &Work) -> Result<(), Rejection> {
    rules.refuse_any(|rule| !rule.lhs().is_linear(), GoalFlaw::NotLinear)?;
    rules.require_non_overlapping(work)
}
