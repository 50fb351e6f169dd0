//! From a basic term, the first step has a basic left side, and each later one descends from a call in a branch.
//! The rules that these do not reach never fire. They still define the normal forms.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::goals::{CallGraph, RuntimeProblem};
use crate::rejection::{Rejection, RuntimeFlaw, require};
use crate::statement::StartTerms;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ReachableRules {
    pub keep: Vec<RuleId>,
}

pub(crate) fn apply(problem: &RuntimeProblem, step: &ReachableRules, work: &Work) -> Result<RuntimeProblem, Rejection> {
    // (1)
    require(problem.start == StartTerms::Basic, RuntimeFlaw::NotBasic)?;
    let (live, graph) = (problem.live.subset(step.keep.iter().copied(), work)?, CallGraph::new(problem, work)?);
    // (2)
    for (id, rule) in problem.live.iter().filter(|(id, _)| !live.contains(*id)) {
        let is_called = graph.callers(id).iter().any(|call| live.contains(call.adp));
        require(!is_called && !problem.all.is_basic(rule.lhs()), RuntimeFlaw::Reachable(id))?;
    }
    let mut counted = problem.counted.clone();
    counted.retain(|&id, _| live.contains(id));
    Ok(RuntimeProblem { live: Arc::new(live), counted, calls: None, ..problem.clone() })
}
