//! Probability removal: the way from ADPs into the classical framework.
//!
//! Without a coin, an infinite lineage is an infinite chain. That chain need not be minimal.

use crate::base::limits::Work;
use crate::goals::{AdpProblem, DpProblem};
use crate::rejection::{GoalFlaw, Rejection, require};

/// An ADP with no annotation and the flag `false` takes no part in a chain, so it may have several branches.
pub(crate) fn apply(problem: &AdpProblem, work: &Work) -> Result<DpProblem, Rejection> {
    problem.flagged.require_sure(work)?;
    for &adp in problem.annotated.keys() {
        require(problem.all.get(adp)?.is_sure(), GoalFlaw::Probabilistic(adp))?;
    }
    Ok(problem.classical())
}
