//! A rule is used no more often than calls for it are made.

use serde::{Deserialize, Serialize};

use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::goals::RuntimeProblem;
use crate::rejection::Rejection;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Propagate {
    /// Each may be called only by rules that have a bound, from an earlier step or an earlier place in this list.
    pub rules: Vec<RuleId>,
}

pub(crate) fn apply(problem: &RuntimeProblem, step: &Propagate, work: &Work) -> Result<RuntimeProblem, Rejection> {
    let (graph, mut rest) = (problem.calls()?, problem.clone());
    for &rule in work.over(&step.rules)? {
        let mut growth = problem.calls_at_the_start();
        for call in work.over(graph.callers(rule))? {
            growth = growth.max(rest.bound_of(call.adp)?);
        }
        rest.count(rule, growth)?;
    }
    Ok(rest)
}
