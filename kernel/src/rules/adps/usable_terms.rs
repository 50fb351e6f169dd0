//! The usable terms processor, for either strategy.
//!
//! An annotation that has no children with annotations is in no infinite lineage.

use serde::{Deserialize, Serialize};

use crate::base::ids::AnnotationId;
use crate::base::limits::Work;
use crate::goals::AdpProblem;
use crate::rejection::{GraphFlaw, Rejection, require};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct UsableTerms {
    pub drop: Vec<AnnotationId>,
}

/// An annotation may go if its term reaches no left side of an ADP with annotations.
pub(crate) fn apply(problem: &AdpProblem, step: &UsableTerms, work: &Work) -> Result<AdpProblem, Rejection> {
    let pairs = step.drop.iter().map(|&id| Ok(&problem.annotation(id)?.pair));
    let successors = problem.successors(&pairs.collect::<Result<Vec<_>, Rejection>>()?, work)?;
    for (&id, successors) in step.drop.iter().zip(successors) {
        require(successors.is_empty(), GraphFlaw::UsableTerm(id))?;
    }
    Ok(problem.without_annotations(&step.drop))
}
