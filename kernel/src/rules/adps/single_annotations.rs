//! Classical arguments on single annotations: one may go if no chain of `(dp(P), np(P))` uses its pair
//! infinitely often. Sound for either strategy, since that problem is not minimal.

use serde::{Deserialize, Serialize};

use crate::base::hash::Map;
use crate::base::ids::{AnnotationId, PairId};
use crate::base::limits::Work;
use crate::goals::AdpProblem;
use crate::rejection::{GraphFlaw, Missing, Rejection};
use crate::rules::pairs::remove_pairs::Argument;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SingleAnnotations {
    pub drop: Vec<AnnotationId>,
    /// For the components of the graph on pairs that hold a dropped annotation, if there are any.
    pub argument: Option<Argument>,
}

pub(crate) fn apply(problem: &AdpProblem, step: &SingleAnnotations, work: &Work) -> Result<AdpProblem, Rejection> {
    let numbers: Map<AnnotationId, PairId> = problem.annotations().map(|(id, _)| id).zip((0..).map(PairId)).collect();
    let numbered = |&id: &AnnotationId| Ok((*numbers.get(&id).ok_or(Missing::NoSuchAnnotation(id))?, id));
    let dropped: Map<PairId, AnnotationId> = step.drop.iter().map(numbered).collect::<Result<_, Rejection>>()?;
    let classical = problem.classical();
    for component in classical.components(work)? {
        let strict: Vec<PairId> = component.iter().copied().filter(|pair| dropped.contains_key(pair)).collect();
        if let Some(pair) = strict.first() {
            let argument = step.argument.as_ref().ok_or(GraphFlaw::NoArgument(dropped[pair]))?;
            argument.require_finitely_often(&classical.restricted_to(&component)?, &strict, work)?;
        }
    }
    Ok(problem.without_annotations(&step.drop))
}
