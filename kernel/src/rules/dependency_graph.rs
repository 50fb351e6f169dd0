//! The dependency graph processor, for either strategy.

use serde::{Deserialize, Serialize};

use crate::adp::AdpProblem;
use crate::goal::Goal;
use crate::graph::require_covered;
use crate::limits::Work;
use crate::rejection::Rejection;
use crate::rule::RuleId;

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
