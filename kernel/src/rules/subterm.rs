//! The subterm criterion for ADPs, which is sound for innermost rewriting only, and simple projections.

use serde::{Deserialize, Serialize};

use crate::adp::AdpProblem;
use crate::dp::Pair;
use crate::hash::{Map, Set};
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::rule::RuleId;
use crate::term::{Symbol, Term};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SubtermCriterion {
    pub projection: Vec<ArgumentOf>,
    pub strict: Vec<RuleId>,
}

/// An argument position of a symbol, from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ArgumentOf {
    pub symbol: Symbol,
    pub argument: usize,
}

/// One argument for each annotated symbol that has any.
pub(crate) struct Projection<'a>(Map<&'a Symbol, usize>);

impl<'a> Projection<'a> {
    pub(crate) fn new(entries: &'a [ArgumentOf]) -> Result<Self, Rejection> {
        let mut arguments = Map::default();
        for ArgumentOf { symbol, argument } in entries {
            require(arguments.insert(symbol, *argument).is_none(), Rejection::NoProjection(symbol.clone()))?;
        }
        Ok(Self(arguments))
    }

    /// The projected argument, or `None` for an annotated constant.
    pub(crate) fn argument<'t>(&self, term: &'t Term) -> Result<Option<&'t Term>, Rejection> {
        let Some(root) = term.root().filter(|root| root.arity() > 0) else { return Ok(None) };
        let argument = self.0.get(root).and_then(|&index| term.args().get(index));
        argument.map(Some).ok_or_else(|| Rejection::NoProjection(root.clone()))
    }

    /// Requires a weak decrease, and says if it is strict. An annotated constant projects to itself, so it is
    /// comparable only with itself.
    pub(crate) fn is_strict(&self, Pair { lhs, rhs }: &Pair, work: &Work) -> Result<bool, Rejection> {
        work.spend(lhs.size())?;
        match (self.argument(lhs)?, self.argument(rhs)?) {
            (Some(left), Some(right)) if left.subterms().any(|subterm| subterm == right) => Ok(left != right),
            (None, None) if lhs == rhs => Ok(false),
            _ => Err(Rejection::NotSubterm(lhs.clone(), rhs.clone())),
        }
    }
}

pub(crate) fn apply(problem: &AdpProblem, step: &SubtermCriterion, work: &Work) -> Result<AdpProblem, Rejection> {
    problem.require_innermost()?;
    let projection = Projection::new(&step.projection)?;
    let mut decreasing = Set::default();
    for (id, annotation) in problem.annotations() {
        let alone = problem.annotations_in(id.adp, annotation.branch).len() == 1;
        require(alone, Rejection::SeveralAnnotations(id.adp))?;
        if projection.is_strict(&annotation.pair, work)? {
            decreasing.insert(id.adp);
        }
    }
    for adp in &step.strict {
        require(decreasing.contains(adp), Rejection::NotStrict(*adp))?;
    }
    Ok(problem.without_annotations_of(step.strict.iter().copied()))
}
