//! Arguments that no chain uses some pairs infinitely often. They remove pairs from classical problems, and
//! single annotations from ADP problems.

use serde::{Deserialize, Serialize};

use super::{open_symbols, reduction_pair};
use crate::base::hash::Set;
use crate::base::ids::PairId;
use crate::base::limits::Work;
use crate::goals::DpProblem;
use crate::interpretations::path_order::Order;
use crate::interpretations::projection::{ArgumentOf, Projection};
use crate::interpretations::size_change::{Graph, for_each_composition};
use crate::rejection::{DecreaseFlaw, GoalFlaw, Rejection, require};
use crate::terms::Symbol;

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
    Subterm {
        projection: Vec<ArgumentOf>,
    },
    ReductionPair {
        order: Order,
        /// The symbols for which the order has a measure in the place of a function.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        open: Vec<Symbol>,
    },
}

impl Argument {
    /// The argument may rely on minimality only where `problem` grants it.
    pub fn require_finitely_often(&self, problem: &DpProblem, strict: &[PairId], work: &Work) -> Result<(), Rejection> {
        match self {
            Self::SizeChange {} => size_change(problem, strict, work),
            Self::Subterm { projection } => subterm_criterion(problem, projection, strict, work),
            Self::ReductionPair { order, open } if open.is_empty() => {
                reduction_pair::require_finitely_often(problem, order, strict, work)
            }
            Self::ReductionPair { order, open } => {
                open_symbols::require_finitely_often(problem, (order, open), strict, work)
            }
        }
    }

    pub(crate) fn has_open_symbols(&self) -> bool {
        matches!(self, Self::ReductionPair { open, .. } if !open.is_empty())
    }
}

/// By Ramsey's theorem, an infinite chain ends up repeating one idempotent graph. If that shrinks an argument, the
/// argument does not terminate.
fn size_change(problem: &DpProblem, strict: &[PairId], work: &Work) -> Result<(), Rejection> {
    require(problem.has_terminating_arguments(), GoalFlaw::NotMinimal)?;
    let strict: Set<&PairId> = strict.iter().collect();
    let mut steps = Vec::new();
    for (id, pair) in &problem.pairs {
        steps.extend(Graph::of(pair, strict.contains(id), work)?);
    }
    let descends = |graph: &Graph| {
        let may_repeat = graph.uses_strict_pair && graph.is_idempotent(work)?;
        require(!may_repeat || graph.shrinks_an_argument(), DecreaseFlaw::NoDescent(graph.from.clone()))
    };
    for_each_composition(&steps, descends, work)
}

/// Along a chain, the projected argument is only rewritten or replaced by a subterm. It terminates, so it is replaced
/// by a proper one only finitely often.
fn subterm_criterion(
    problem: &DpProblem,
    projection: &[ArgumentOf],
    strict: &[PairId],
    work: &Work,
) -> Result<(), Rejection> {
    require(problem.has_terminating_arguments(), GoalFlaw::NotMinimal)?;
    let projection = Projection::new(projection, work)?;
    let strict: Set<&PairId> = strict.iter().collect();
    for (id, pair) in &problem.pairs {
        require(projection.is_strict(pair, work)? || !strict.contains(id), DecreaseFlaw::PairNotStrict(*id))?;
    }
    Ok(())
}

pub(crate) fn apply(problem: &DpProblem, step: &RemovePairs, work: &Work) -> Result<DpProblem, Rejection> {
    step.argument.require_finitely_often(problem, &step.strict, work)?;
    problem.without(&step.strict)
}
