//! Arguments that no chain uses some pairs infinitely often. They remove pairs from classical problems, and
//! single annotations from ADP problems.

use serde::{Deserialize, Serialize};

use super::order::Order;
use super::reduction_pair;
use crate::dp::{DpProblem, PairId};
use crate::hash::Set;
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::rules::subterm::{ArgumentOf, Projection};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RemovePairs {
    pub strict: Vec<PairId>,
    pub argument: Argument,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum Argument {
    SizeChange {},
    Subterm { projection: Vec<ArgumentOf> },
    ReductionPair { order: Order },
}

impl Argument {
    /// The argument may rely on minimality only where `problem` grants it.
    pub fn require_finitely_often(&self, problem: &DpProblem, strict: &[PairId], work: &Work) -> Result<(), Rejection> {
        match self {
            Self::SizeChange {} => super::size_change::require_descent(problem, strict, work),
            Self::Subterm { projection } => subterm_criterion(problem, projection, strict, work),
            Self::ReductionPair { order } => reduction_pair::require_finitely_often(problem, order, strict, work),
        }
    }
}

fn subterm_criterion(
    problem: &DpProblem,
    projection: &[ArgumentOf],
    strict: &[PairId],
    work: &Work,
) -> Result<(), Rejection> {
    require(problem.has_terminating_arguments(), Rejection::NotMinimal)?;
    work.spend(projection.len())?;
    let projection = Projection::new(projection)?;
    let strict: Set<&PairId> = strict.iter().collect();
    for (id, pair) in &problem.pairs {
        require(projection.is_strict(pair, work)? || !strict.contains(id), Rejection::PairNotStrict(*id))?;
    }
    Ok(())
}

pub(crate) fn apply(problem: &DpProblem, step: &RemovePairs, work: &Work) -> Result<DpProblem, Rejection> {
    step.argument.require_finitely_often(problem, &step.strict, work)?;
    problem.without(&step.strict)
}
