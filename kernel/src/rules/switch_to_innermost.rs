//! For a linear, non-overlapping system, innermost AST implies AST. This does not hold for ADP problems.

use crate::goal::SystemProblem;
use crate::limits::Work;
use crate::rejection::Rejection;
use crate::statement::Strategy;

pub(crate) fn apply(system: &SystemProblem, work: &Work) -> Result<SystemProblem, Rejection> {
    system.rules.refuse_any(|rule| !rule.is_linear(), Rejection::NotLinear)?;
    system.rules.require_non_overlapping(work)?;
    Ok(SystemProblem { rules: system.rules.clone(), strategy: Strategy::Innermost })
}
