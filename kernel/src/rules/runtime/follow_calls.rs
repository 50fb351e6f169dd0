//! If no call is ever copied, each step uses up a call of the start term, or one that an earlier step has made.
//! So steps can be counted by annotations.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::limits::Work;
use crate::goals::{CallGraph, RuntimeProblem};
use crate::interpretations::projection::ArgumentOf;
use crate::rejection::{GoalFlaw, Rejection};
use crate::rules::system::duplicating_chain_criterion::require_only_data_copied;
use crate::statement::{Rule, RuleSet, StartTerms, Strategy};

/// Why full rewriting copies no call.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Copies {
    /// The argument positions whose contents may be copied. If there are none, no rule may be duplicating.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub copied: Vec<ArgumentOf>,
}

impl Copies {
    /// The `live` rules are those that may fire. A copied position of a basic term holds no call, and none gets there.
    pub(crate) fn require_no_call(&self, live: &RuleSet, all: &RuleSet, is_basic: bool) -> Result<(), Rejection> {
        if self.copied.is_empty() || !is_basic {
            return live.refuse_any(Rule::is_duplicating, GoalFlaw::Duplicating);
        }
        require_only_data_copied(live, all, &self.copied)
    }
}

pub(crate) fn apply(problem: &RuntimeProblem, step: &Copies, work: &Work) -> Result<RuntimeProblem, Rejection> {
    if problem.strategy != Strategy::Innermost {
        step.require_no_call(&problem.live, &problem.all, problem.start == StartTerms::Basic)?;
    }
    Ok(RuntimeProblem { calls: Some(Arc::new(CallGraph::new(problem, work)?)), ..problem.clone() })
}
