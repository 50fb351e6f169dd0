//! A region: piecewise-linear functions whose #-sum never rises in expectation, and is at least the number of
//! annotations. So almost every run stays below some bound.

use super::piecewise_linear::Conditions;
use crate::arithmetic::{Affine, Exact, Rational};
use crate::base::hash::Set;
use crate::base::limits::Work;
use crate::goals::AdpProblem;
use crate::interpretations::demand::demands;
use crate::interpretations::piecewise::{Algebra, Function, Piece};
use crate::rejection::{LuckFlaw, Rejection, require};
use crate::terms::{Symbol, Term};

pub(crate) fn check<'a>(
    problem: &AdpProblem,
    functions: &'a [Function],
    work: &Work,
) -> Result<Algebra<'a>, Rejection> {
    let algebra = Algebra::new(functions, work)?;
    let conditions = Conditions { algebra: &algebra, invariant: None, work };
    conditions.require_decrease(problem, &demands(problem, &algebra.needs, work)?, &Default::default())?;
    let mut seen = Set::default();
    for symbol in problem.pairs().filter_map(|pair| pair.rhs.root()).filter(|&symbol| seen.insert(symbol)) {
        require(is_above(&algebra, symbol, true, &constant(1), work)?, LuckFlaw::BelowOne(symbol.clone()))?;
    }
    Ok(algebra)
}

/// The symbol's function must exceed each of its arguments by at least `margin`.
pub(crate) fn require_above_arguments(
    algebra: &Algebra,
    symbol: &Symbol,
    annotated: bool,
    margin: i64,
    work: &Work,
) -> Result<(), Rejection> {
    for argument in 0..symbol.arity() {
        let least = Affine::variable(argument).minus(&constant(-margin), work)?;
        require(is_above(algebra, symbol, annotated, &least, work)?, LuckFlaw::Unbounded(symbol.clone(), argument))?;
    }
    Ok(())
}

fn is_above(
    algebra: &Algebra,
    symbol: &Symbol,
    annotated: bool,
    least: &Affine,
    work: &Work,
) -> Result<bool, Rejection> {
    let generic = Term::build(symbol, Term::fresh_variables(0, symbol.arity(), work)?, work)?;
    for (region, values) in algebra.push(&generic, annotated, vec![Piece::default()], work)? {
        if !region.implies(&values[0].minus(least, work)?, work)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn constant(value: i64) -> Affine {
    Affine(vec![Exact(Rational::from_integer(value.into()))])
}
