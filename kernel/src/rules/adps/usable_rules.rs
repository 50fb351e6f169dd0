//! The usable rules processor: sound for innermost rewriting only.
//!
//! Variables hold normal forms. So below an annotation, only the rules of the symbols that are written there can
//! fire, and those that these lead to.

use crate::base::limits::Work;
use crate::estimates::{Usability, UsableRules};
use crate::goals::AdpProblem;
use crate::rejection::Rejection;

/// The other ADPs get the flag `false`.
pub(crate) fn apply(problem: &AdpProblem, step: &UsableRules, work: &Work) -> Result<AdpProblem, Rejection> {
    problem.require_innermost()?;
    let flagged = problem.rewriting().keeping(&step.keep, problem.pairs(), Usability::ByRoot, work)?;
    Ok(AdpProblem { flagged, ..problem.clone() })
}
