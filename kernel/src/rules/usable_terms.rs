//! The usable terms processor, for either strategy.

use serde::{Deserialize, Serialize};

use crate::adp::{AdpProblem, AnnotationId};
use crate::limits::Work;
use crate::rejection::{Rejection, require};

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
        require(successors.is_empty(), Rejection::UsableTerm(id))?;
    }
    Ok(problem.without_annotations(&step.drop))
}
