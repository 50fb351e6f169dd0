//! A reduction pair for calls that return constants at random, which decide what is called next.
//!
//! There is one component for each constant. It bounds the probability that a term returns this constant. An
//! annotated symbol bounds the expected number of calls.

use std::collections::BTreeMap;

use surely_kernel::arithmetic::{Exact, Factor, Monomial, Rational};
use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{AdpProblem, Goal};
use surely_kernel::interpretations::multilinear::{Function, Interpretation};
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::reduction_pair::ReductionPair;
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Symbol, Term};

use crate::analyses::sorts::{active_size, annotated_rules};
use crate::engine::{Budget, Method};
use crate::solvers::grid::{DENOMINATORS, Grid, float};

const MAX_CONSTANTS: usize = 16;
/// The limits of the first round.
const MAX_SIZE: usize = 1_000;
const WORK: usize = 200_000;
/// Several rules for one call can lift a bound above 1. One that passes this will not come to rest.
const MAX_PROBABILITY: f64 = 2.0;
const MAX_CALLS: f64 = 1e9;

#[derive(Clone)]
pub(crate) struct ReturnedConstants;

impl Method for ReturnedConstants {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        "returned_constants"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        returned_constants(problem, budget, |interpretation| {
            let in_expectation = problem.annotated().keys().copied().collect();
            let step = Step::ReductionPair(ReductionPair { interpretation, strict: Vec::new(), in_expectation });
            budget.apply(&Goal::Adp(problem.clone()), &step).is_ok().then(|| vec![step])
        })
    }
}

/// Hands interpretations with ever finer fractions to `accepts`. Each ADP with annotations is meant to fall in expectation.
pub(crate) fn returned_constants<T>(
    problem: &AdpProblem,
    budget: &Budget,
    accepts: impl Fn(Interpretation) -> Option<T>,
) -> Option<T> {
    let table = Table::new(problem)?;
    budget.admit(active_size(problem), MAX_SIZE)?;
    let work = Work::limited_to(budget.grown(WORK) as u64);
    let effort = (active_size(problem), &work);
    DENOMINATORS.into_iter().find_map(|denominator| {
        let returns = Grid::new(table.cases.len() * table.constants.len(), denominator);
        let returns = returns.settle(MAX_PROBABILITY, effort, budget, |grid| table.raise_returns(grid))?;
        let calls = Grid::new(table.cases.len(), 1);
        let calls = calls.settle(MAX_CALLS, effort, budget, |grid| table.raise_calls(grid, returns.values()))?;
        accepts(table.interpretation(&returns, &calls))
    })
}

/// A left side: its root, and the constant that it asks of some arguments.
type Case<'a> = (&'a Symbol, Vec<Factor>);

struct Table<'a> {
    problem: &'a AdpProblem,
    constants: Vec<&'a Symbol>,
    cases: Vec<Case<'a>>,
    /// The ADPs that are annotated or true, each with the place of its case.
    rules: BTreeMap<RuleId, (&'a Rule, usize)>,
}

impl<'a> Table<'a> {
    /// Each argument of a left side must be a constant or a variable.
    fn new(problem: &'a AdpProblem) -> Option<Self> {
        let mut table = Self { problem, constants: Vec::new(), cases: Vec::new(), rules: BTreeMap::new() };
        for (id, rule) in annotated_rules(problem).chain(problem.flagged().iter()) {
            let mut factors = Vec::new();
            for (index, argument) in rule.lhs().args().iter().enumerate() {
                argument.args().is_empty().then_some(())?;
                factors.extend(argument.root().map(|constant| Factor(index, place(&mut table.constants, constant))));
            }
            table.rules.insert(id, (rule, place(&mut table.cases, (rule.root(), factors))));
        }
        (1..=MAX_CONSTANTS).contains(&table.constants.len()).then_some(table)
    }

    /// Each case of the term's root, with the weight that the term's arguments give it.
    fn weighted_cases(&self, term: &Term, returns: &[f64]) -> Vec<(usize, f64)> {
        let arguments: Vec<Vec<f64>> = term.args().iter().map(|argument| self.value(argument, returns)).collect();
        let weight = |factors: &[Factor]| factors.iter().map(|factor| arguments[factor.0][factor.1]).product();
        let own = self.cases.iter().enumerate().filter(|(_, (root, _))| term.root() == Some(root));
        own.map(|(case, (_, factors))| (case, weight(factors))).collect()
    }

    fn value(&self, term: &Term, returns: &[f64]) -> Vec<f64> {
        let mut value: Vec<f64> =
            self.constants.iter().map(|&constant| f64::from(term.root() == Some(constant))).collect();
        for (case, weight) in self.weighted_cases(term, returns) {
            let own = &returns[case * self.constants.len()..];
            value.iter_mut().zip(own).for_each(|(sum, probability)| *sum += weight * probability);
        }
        value
    }

    fn raise_returns(&self, returns: &mut Grid) {
        for (_, &(rule, case)) in self.rules.iter().filter(|(id, _)| self.problem.flagged().contains(**id)) {
            let values: Vec<Vec<f64>> = rule.right_sides().map(|rhs| self.value(rhs, returns.values())).collect();
            for constant in 0..self.constants.len() {
                let weighted = rule.branches().iter().zip(&values);
                let expected = weighted.map(|(branch, value)| float(&branch.probability) * value[constant]).sum();
                returns.raise_to(case * self.constants.len() + constant, expected);
            }
        }
    }

    fn raise_calls(&self, calls: &mut Grid, returns: &[f64]) {
        for (adp, marks) in self.problem.annotated() {
            let (rule, case) = self.rules[adp];
            let mut expected = 0.0;
            for mark in marks {
                let probability = float(&rule.branches()[mark.branch].probability);
                for (callee, weight) in self.weighted_cases(&mark.pair.rhs, returns) {
                    expected += probability * weight * calls.values()[callee];
                }
            }
            calls.raise_above(case, expected);
        }
    }

    fn interpretation(&self, returns: &Grid, calls: &Grid) -> Interpretation {
        let dimension = self.constants.len();
        let mut functions: BTreeMap<(bool, &Symbol), Vec<Vec<Monomial>>> = BTreeMap::new();
        let mut add = |key, component: usize, coefficient: Rational, factors: &[Factor]| {
            if coefficient != Rational::default() {
                let components = functions.entry(key).or_insert_with(|| vec![Vec::new(); dimension]);
                components[component].push(Monomial { coefficient: Exact(coefficient), factors: factors.to_vec() });
            }
        };
        for (component, &constant) in self.constants.iter().enumerate() {
            add((false, constant), component, Rational::from_integer(1.into()), &[]);
        }
        for (case, (root, factors)) in self.cases.iter().enumerate() {
            (0..dimension).for_each(|at| add((false, *root), at, returns.exact(case * dimension + at), factors));
            add((true, *root), 0, calls.exact(case), factors);
        }
        let function = |((annotated, symbol), components): ((bool, &Symbol), _)| Function {
            symbol: symbol.clone(),
            annotated,
            components,
        };
        Interpretation { dimension, functions: functions.into_iter().map(function).collect() }
    }
}

/// The place of the item in the list, to which it is added if it is new.
fn place<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
