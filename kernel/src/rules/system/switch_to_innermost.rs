//! For a linear, non-overlapping system, innermost AST implies AST. This does not hold for ADP problems.
//!
//! No step copies a redex, compares two or takes a choice away. So a scheduler loses nothing by rewriting the
//! arguments first.

use crate::base::limits::Work;
use crate::goals::SystemProblem;
use crate::rejection::{GoalFlaw, Rejection};
use crate::statement::Strategy;

pub(crate) fn apply(system: &SystemProblem, work: &Work) -> Result<SystemProblem, Rejection> {
    system.rules.refuse_any(|rule| !rule.is_linear(), GoalFlaw::NotLinear)?;
    system.rules.require_non_overlapping(work)?;
    Ok(SystemProblem { rules: system.rules.clone(), strategy: Strategy::Innermost })
}
