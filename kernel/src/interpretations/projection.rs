//! Simple projections, which measure an annotated term by one of its arguments.

use serde::{Deserialize, Serialize};

use crate::base::hash::Map;
use crate::base::limits::Work;
use crate::estimates::Pair;
use crate::rejection::{DecreaseFlaw, FunctionFlaw, Rejection, require};
use crate::terms::{Symbol, Term};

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
    pub(crate) fn new(entries: &'a [ArgumentOf], work: &Work) -> Result<Self, Rejection> {
        let mut arguments = Map::default();
        for ArgumentOf { symbol, argument } in work.over(entries)? {
            require(arguments.insert(symbol, *argument).is_none(), FunctionFlaw::NoProjection(symbol.clone()))?;
        }
        Ok(Self(arguments))
    }

    /// The projected argument, or `None` for an annotated constant.
    pub(crate) fn argument<'t>(&self, term: &'t Term) -> Result<Option<&'t Term>, Rejection> {
        let Some(root) = term.root().filter(|root| root.arity() > 0) else { return Ok(None) };
        let argument = self.0.get(root).and_then(|&index| term.args().get(index));
        Ok(Some(argument.ok_or_else(|| FunctionFlaw::NoProjection(root.clone()))?))
    }

    /// Requires a weak decrease, and says if it is strict. An annotated constant projects to itself, so it is
    /// comparable only with itself.
    pub(crate) fn is_strict(&self, Pair { lhs, rhs }: &Pair, work: &Work) -> Result<bool, Rejection> {
        work.spend(lhs.size())?;
        match (self.argument(lhs)?, self.argument(rhs)?) {
            (Some(left), Some(right)) if left.subterms().any(|subterm| subterm == right) => Ok(left != right),
            (None, None) if lhs == rhs => Ok(false),
            _ => Err(DecreaseFlaw::NotSubterm(lhs.clone(), rhs.clone()).into()),
        }
    }
}
