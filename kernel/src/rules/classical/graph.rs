//! The dependency graph processor for classical pairs.

use serde::{Deserialize, Serialize};

use crate::dp::{DpProblem, PairId};
use crate::goal::Goal;
use crate::graph::require_covered;
use crate::limits::Work;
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
