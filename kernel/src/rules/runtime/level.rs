//! Along a chain whose calls never grow, only finitely many of them occur. If each is a whole branch, no context
//! piles up around them either.

use serde::{Deserialize, Serialize};

use crate::base::hash::Set;
use crate::base::limits::Work;
use crate::goals::ReductProblem;
use crate::interpretations::demand::{Demand, demands_below};
use crate::interpretations::piecewise::{Algebra, Function, Piece};
use crate::rejection::{DecreaseFlaw, Rejection, RuntimeFlaw, require};
use crate::rules::adps::piecewise_linear::Conditions;
use crate::rules::adps::region::require_above_arguments;
use crate::statement::Strategy;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Level {
    pub functions: Vec<Function>,
}

pub(crate) fn check(problem: &ReductProblem, step: &Level, work: &Work) -> Result<(), Rejection> {
    let (algebra, pairs) = (Algebra::new(&step.functions, work)?, &problem.pairs.pairs);
    let mut roots = Set::default();
    for (&id, pair) in pairs {
        // (1)
        require(!problem.is_nested(id), RuntimeFlaw::Nested(id))?;
        // (2)
        let left = algebra.push(&pair.lhs, true, vec![Piece::default()], work)?;
        for (region, values) in algebra.push(&pair.rhs, true, left, work)? {
            require(region.implies(&values[0].minus(&values[1], work)?, work)?, DecreaseFlaw::PairIncreases(id))?;
        }
        // (4)
        if let Some(root) = pair.lhs.root().filter(|&root| roots.insert(root)) {
            require_above_arguments(&algebra, root, true, 0, work)?;
        }
    }
    // (3)
    let rewriting = &problem.pairs.rewriting;
    let strategy = if rewriting.normal.is_some() { Strategy::Innermost } else { Strategy::Full };
    let calls = pairs.values().map(|pair| (&pair.rhs, Demand::Sure));
    let demands = demands_below(calls, &rewriting.rules, strategy, &algebra.needs, work)?;
    Conditions { algebra: &algebra, invariant: None, work }.require_demands(&rewriting.rules, &demands)?;
    // (5)
    let mut with_arguments = work.over(problem.visible.iter())?.filter(|symbol| symbol.arity() > 0);
    with_arguments.try_for_each(|symbol| require_above_arguments(&algebra, symbol, false, 1, work))
}
