//! Weights for the symbols of a large grammar, by iteration. A linear program would take minutes.
//!
//! Each annotated symbol gets a number above the expected sum of those that it calls. Such numbers exist if the
//! expected number of calls is finite.

use rustc_hash::FxHashMap;
use surely_kernel::arithmetic::{Affine, Exact};
use surely_kernel::certificate::Step;
use surely_kernel::goals::{AdpProblem, Goal};
use surely_kernel::interpretations::piecewise::{Function, Tree};
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::piecewise_linear::PiecewiseLinear;
use surely_kernel::terms::Symbol;

use super::piecewise_linear::NAME as PIECEWISE_LINEAR;
use crate::analyses::calls::MANY_RULES;
use crate::analyses::sorts::annotated_rules;
use crate::engine::{Budget, Method};
use crate::solvers::grid::{Grid, float};

/// How often the first round may visit each annotation.
const SWEEPS: usize = 1_000;
/// Up to here, floats hold the weights with room to spare.
const MAX_WEIGHT: f64 = 1e10;

#[derive(Clone)]
pub(crate) struct ExpectedCalls;

impl Method for ExpectedCalls {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        "expected_calls"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        let is_grammar = annotated_rules(problem).all(|(_, rule)| rule.root().arity() == 0);
        if problem.annotated().len() < MANY_RULES || !is_grammar || !budget.is_enabled(PIECEWISE_LINEAR) {
            return None;
        }
        let (symbols, rows) = rows(problem);
        let cost = rows.iter().map(|row| 1 + row.calls.len()).sum();
        let work = Work::limited_to(budget.grown(SWEEPS * cost) as u64);
        let weights = Grid::new(symbols.len(), 1).settle(MAX_WEIGHT, (cost, &work), budget, |weights| {
            for Row { caller, calls } in &rows {
                let expected = calls.iter().map(|&(probability, callee)| probability * weights.values()[callee]).sum();
                weights.raise_above(*caller, expected);
            }
        })?;
        let function = |(place, symbol): (usize, &Symbol)| Function {
            symbol: symbol.clone(),
            annotated: true,
            value: Tree::Linear(Affine(vec![Exact(weights.exact(place))])),
        };
        let functions = symbols.into_iter().enumerate().map(function).collect();
        let strict = problem.annotated().keys().copied().collect();
        let step = Step::PiecewiseLinear(PiecewiseLinear { functions, strict });
        budget.apply(&Goal::Adp(problem.clone()), &step).is_ok().then(|| vec![step])
    }
}

/// An ADP, with symbols by their place.
struct Row {
    caller: usize,
    /// For each annotation, the probability of its branch and its root.
    calls: Vec<(f64, usize)>,
}

fn rows(problem: &AdpProblem) -> (Vec<&Symbol>, Vec<Row>) {
    let (mut symbols, mut places) = (Vec::new(), FxHashMap::default());
    for (_, rule) in annotated_rules(problem) {
        places.entry(rule.root()).or_insert_with(|| {
            symbols.push(rule.root());
            symbols.len() - 1
        });
    }
    let mut rows = Vec::new();
    for (adp, rule) in annotated_rules(problem) {
        let calls = problem.annotations_of(adp).iter().filter_map(|mark| {
            Some((float(&rule.branches()[mark.branch].probability), *places.get(mark.pair.rhs.root()?)?))
        });
        rows.push(Row { caller: places[rule.root()], calls: calls.collect() });
    }
    (symbols, rows)
}
