//! The usable rules processor for classical pairs: sound for innermost rewriting only.
//!
//! Variables hold normal forms, so no other rule fires in a chain.

use crate::base::limits::Work;
use crate::estimates::{Rewriting, Usability, UsableRules};
use crate::goals::DpProblem;
use crate::rejection::Rejection;

/// The other rules go, and the normal forms stay.
pub(crate) fn apply(problem: &DpProblem, step: &UsableRules, work: &Work) -> Result<DpProblem, Rejection> {
    problem.rewriting.require_innermost()?;
    let rules = problem.rewriting.keeping(&step.keep, problem.pairs.values(), Usability::ByUnification, work)?;
    Ok(DpProblem { rewriting: Rewriting { rules, ..problem.rewriting.clone() }, ..problem.clone() })
}
