//! The usable rules processor, for ADPs and for classical pairs: sound for innermost rewriting only.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::adp::AdpProblem;
use crate::dp::{DpProblem, Pair};
use crate::estimate::{Rewriting, Usability};
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::rule::RuleId;
use crate::rule_set::RuleSet;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct UsableRules {
    pub keep: Vec<RuleId>,
}

/// The other ADPs get the flag `false`.
pub(crate) fn on_adps(problem: &AdpProblem, step: &UsableRules, work: &Work) -> Result<AdpProblem, Rejection> {
    let flagged = kept(&problem.rewriting(), problem.pairs(), Usability::ByRoot, step, work)?;
    Ok(AdpProblem { flagged, ..problem.clone() })
}

/// The other rules go, and the normal forms stay.
pub(crate) fn on_pairs(problem: &DpProblem, step: &UsableRules, work: &Work) -> Result<DpProblem, Rejection> {
    let rules = kept(&problem.rewriting, problem.pairs.values(), Usability::ByUnification, step, work)?;
    Ok(DpProblem { rewriting: Rewriting { rules, ..problem.rewriting.clone() }, ..problem.clone() })
}

fn kept<'a>(
    rewriting: &'a Rewriting,
    pairs: impl Iterator<Item = &'a Pair>,
    usability: Usability,
    step: &UsableRules,
    work: &Work,
) -> Result<Arc<RuleSet>, Rejection> {
    rewriting.require_innermost()?;
    let kept = rewriting.rules.subset(step.keep.iter().copied(), work)?;
    for id in rewriting.usable_below(pairs, usability, work)? {
        require(kept.contains(id), Rejection::UsableRule(id))?;
    }
    Ok(Arc::new(kept))
}
