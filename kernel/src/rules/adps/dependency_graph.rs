//! The dependency graph processor, for either strategy.
//!
//! An infinite lineage ends up in one component of the graph, so each component can be proved on its own.

use serde::{Deserialize, Serialize};

use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::estimates::require_covered;
use crate::goals::{AdpProblem, Goal};
use crate::rejection::Rejection;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DependencyGraph {
    pub components: Vec<Vec<RuleId>>,
}

/// Each component gives a goal in which only its own ADPs keep their annotations.
pub(crate) fn apply(problem: &AdpProblem, step: &DependencyGraph, work: &Work) -> Result<Vec<Goal>, Rejection> {
    require_covered(&problem.components(work)?, &step.components, |adp| adp.0)?;
    let annotations = |&adp: &RuleId| problem.all.get(adp).map(|_| (adp, problem.annotations_of(adp).to_vec()));
    let goal = |adps: &Vec<RuleId>| {
        Ok(Goal::Adp(problem.with_annotated(adps.iter().map(annotations).collect::<Result<_, _>>()?)))
    };
    step.components.iter().map(goal).collect()
}
