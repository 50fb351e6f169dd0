//! The dependency graph processor for classical pairs.
//!
//! An infinite chain ends up in one component of the graph.

use serde::{Deserialize, Serialize};

use crate::base::ids::PairId;
use crate::base::limits::Work;
use crate::estimates::require_covered;
use crate::goals::{DpProblem, Goal};
use crate::rejection::Rejection;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PairGraph {
    pub components: Vec<Vec<PairId>>,
}

pub(crate) fn apply(problem: &DpProblem, step: &PairGraph, work: &Work) -> Result<Vec<Goal>, Rejection> {
    require_covered(&problem.components(work)?, &step.components, |pair| pair.0)?;
    step.components.iter().map(|pairs| problem.restricted_to(pairs).map(Goal::Dp)).collect()
}
