//! The subterm criterion for ADPs: sound for innermost rewriting only.
//!
//! With at most one annotation in a branch, the calls form a line. Its projected argument is a normal form that
//! never grows, so it cannot shrink for ever.

use serde::{Deserialize, Serialize};

use crate::base::hash::Set;
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::goals::AdpProblem;
use crate::interpretations::projection::{ArgumentOf, Projection};
use crate::rejection::{DecreaseFlaw, Rejection, require};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SubtermCriterion {
    pub projection: Vec<ArgumentOf>,
    pub strict: Vec<RuleId>,
}

pub(crate) fn apply(problem: &AdpProblem, step: &SubtermCriterion, work: &Work) -> Result<AdpProblem, Rejection> {
    problem.require_innermost()?;
    problem.require_single_annotations()?;
    let shrinking = no_projection_grows(problem, &Projection::new(&step.projection, work)?, work)?;
    for adp in &step.strict {
        require(shrinking.contains(adp), DecreaseFlaw::NotStrict(*adp))?;
    }
    Ok(problem.without_annotations_of(step.strict.iter().copied()))
}

/// Gives the ADPs in which some projection shrinks.
fn no_projection_grows(problem: &AdpProblem, projection: &Projection, work: &Work) -> Result<Set<RuleId>, Rejection> {
    let mut shrinking = Set::default();
    for (id, annotation) in problem.annotations() {
        if projection.is_strict(&annotation.pair, work)? {
            shrinking.insert(id.adp);
        }
    }
    Ok(shrinking)
}
