//! The methods that narrow the interval of a probability. Each gives a proof that ends with `returns`, a witness, or both.

use num_traits::One;
use surely_kernel::arithmetic::{Exact, Rational};
use surely_kernel::base::ids::PatternId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{Goal, StartProblem};
use surely_kernel::rules::start::explore::{Transition, constant};
use surely_kernel::rules::start::returns::{Call, Entry, Returns, opaque};
use surely_kernel::rules::witnesses::witness::check;
use surely_kernel::schedulers::{Case, Move, Pattern, Summand, Witness};
use surely_kernel::terms::Position;
use surely_kernel::{Bounds, Property, Statement};

use super::start::entries::switch;
use super::start::explore::{self, Explored, certain};
use super::start::returns::{self, Table};
use super::witnesses::ground::tight;
use crate::engine::{Budget, Doubt, Method, Standing};
use crate::solvers::equations::Side;
use crate::solvers::equations::rounding::{Aim, above, below};

/// From this age on, a witness would not fit a certificate.
const LAST_AGE: u8 = 10;
/// The most known witnesses that are tried as the frontier.
const MAX_KNOWN: usize = 3;

/// The steps to innermost rewriting, if they apply, and the problem that they leave.
fn prepared(statement: &Statement, budget: &Budget) -> Option<(Vec<Step>, StartProblem)> {
    let Goal::Start(problem) = Goal::initial(&statement.clone().with_property(Property::Ast)) else { return None };
    Some(switch(&problem, budget).map_or((Vec::new(), problem), |(step, left)| (vec![step], left)))
}

/// A method that may find more with a larger budget goes on, whether or not it has found something now.
fn or_more(steps: Vec<Step>, may_grow: bool, budget: &Budget) -> Option<Vec<Step>> {
    if may_grow {
        budget.run_out();
    }
    (!steps.is_empty()).then_some(steps)
}

/// Both bounds from whole terms. They are exact if there are finitely many.
#[derive(Clone)]
pub(crate) struct ByTerms;

impl Method for ByTerms {
    type Subject = Standing;

    fn name(&self) -> &'static str {
        explore::NAME
    }

    fn find(&mut self, Standing { statement, .. }: &Standing, budget: &Budget) -> Option<Vec<Step>> {
        let (before, problem) = prepared(statement, budget)?;
        let explored = Explored::new(&problem, budget)?;
        // Calls are far fewer than terms, so with plain rules a part of the terms is not worth solving.
        let is_plain = problem.strategy() == surely_kernel::Strategy::Innermost
            && problem.rules().require_plain(problem.rules(), &budget.work()).is_ok();
        let mut steps = Vec::new();
        if explored.is_complete() || !is_plain || !budget.is_enabled(returns::NAME) {
            let aim = Aim { precision: budget.precision(), wants_exact: explored.is_complete() };
            if let Some(last) = lower(&explored, &problem, aim, budget) {
                steps = [before, vec![explored.step(), last]].concat();
            }
            let witness = upper(&explored, &problem, aim, budget);
            steps
                .extend(witness.filter(|witness| check(statement, witness, &budget.work()).is_ok()).map(Step::Witness));
        }
        or_more(steps, explored.may_grow, budget)
    }
}

fn lower(explored: &Explored, problem: &StartProblem, aim: Aim, budget: &Budget) -> Option<Step> {
    let numbers = below(&explored.equations(problem, &Side::new())?, aim, budget)?;
    let call = |(number, own): (usize, Option<[Rational; 2]>)| {
        let [low, high] = own.filter(|_| explored.steps.get(number).is_some_and(|steps| !steps.is_empty()))?;
        Some(Call {
            call: constant(number),
            results: vec![Entry { term: opaque(), low: Exact(low), high: Exact(high) }],
        })
    };
    Some(Step::Returns(Returns { calls: numbers.into_iter().enumerate().filter_map(call).collect() }))
}

/// A pattern for each term that the best scheduler reaches, and from which it may run for ever.
fn upper(explored: &Explored, problem: &StartProblem, aim: Aim, budget: &Budget) -> Option<Witness> {
    let mut equations = explored.equations(problem, &certain())?;
    equations.0.iter_mut().for_each(|sides| sides.push(certain()));
    let (bounds, policy) = above(&equations, aim, budget)?;
    let step_of = |number: usize| explored.steps.get(number)?.get(policy[number]);
    let (mut order, mut ids, mut patterns) = (Vec::new(), vec![None; explored.terms.len()], Vec::new());
    let mut go_on = |number: usize, order: &mut Vec<usize>| {
        let id = step_of(number).map(|_| {
            *ids[number].get_or_insert_with(|| {
                order.push(number);
                PatternId(order.len() - 1)
            })
        });
        let call = id.map(|pattern| Move::Call { position: Position::default(), pattern, counters: Vec::new() });
        call.into_iter().chain([Move::End {}]).collect::<Vec<_>>()
    };
    let tree = go_on(0, &mut order);
    while let Some(&number) = order.get(patterns.len()) {
        let Transition { position, rule, results } = step_of(number)?;
        let mut moves = vec![Move::Rewrite { position: position.clone(), rule: *rule, bindings: Vec::new() }];
        results.iter().for_each(|&result| moves.extend(go_on(result, &mut order)));
        let bound = vec![Summand { factor: Exact(bounds[number].clone()), bases: Vec::new() }];
        let term = explored.terms[number].clone();
        patterns.push(Pattern { term, counters: 0, bound, results: Vec::new(), cases: vec![Case::Tree(moves)] });
    }
    let start = problem.start().clone();
    (bounds[0] < Rational::one()).then_some(Witness {
        contexts: Vec::new(),
        families: Vec::new(),
        patterns,
        start,
        tree,
    })
}

/// The lower bound from calls.
#[derive(Clone)]
pub(crate) struct ByReturns;

impl Method for ByReturns {
    type Subject = Standing;

    fn name(&self) -> &'static str {
        returns::NAME
    }

    fn find(&mut self, Standing { statement, .. }: &Standing, budget: &Budget) -> Option<Vec<Step>> {
        let (before, problem) = prepared(statement, budget)?;
        let table = Table::new(&problem, budget)?;
        let steps = table.step(budget).map(|last| [before, vec![last]].concat());
        or_more(steps.unwrap_or_default(), table.may_grow, budget)
    }
}

/// The upper bound from calls.
#[derive(Clone)]
pub(crate) struct ByCalls;

const GROUND_CALLS: &str = "ground_calls";

impl Method for ByCalls {
    type Subject = Standing;

    fn name(&self) -> &'static str {
        GROUND_CALLS
    }

    fn find(&mut self, Standing { statement, bounds, witnesses }: &Standing, budget: &Budget) -> Option<Vec<Step>> {
        let Bounds::Probability { upper, .. } = bounds else { return None };
        let has_counters =
            |witness: &&Witness| witness.patterns.iter().any(|own| own.counters > 0 || own.term.variable_bound() > 0);
        let known = witnesses.iter().filter(has_counters).take(MAX_KNOWN).map(Some);
        let (witness, may_grow) = tightest(statement, known, budget);
        let better = witness.filter(|(survival, _)| Rational::one() - survival < upper.0);
        or_more(Vec::from_iter(better.map(|(_, witness)| Step::Witness(witness))), may_grow, budget)
    }
}

/// The same witness, as a NO.
#[derive(Clone)]
pub(crate) struct CallsFromTheStart;

impl Method for CallsFromTheStart {
    type Subject = Doubt;

    fn name(&self) -> &'static str {
        GROUND_CALLS
    }

    fn find(&mut self, Doubt { statement, .. }: &Doubt, budget: &Budget) -> Option<Vec<Step>> {
        statement.from.as_ref().filter(|from| from.variable_bound() == 0)?;
        let (witness, may_grow) = tightest(statement, std::iter::empty(), budget);
        or_more(Vec::from_iter(witness.map(|(_, witness)| Step::Witness(witness))), may_grow, budget)
    }
}

/// The best witness with its probability of running for ever, and whether a larger budget may find a better one.
fn tightest<'a>(
    statement: &Statement,
    known: impl Iterator<Item = Option<&'a Witness>>,
    budget: &Budget,
) -> (Option<(Rational, Witness)>, bool) {
    let mut best: Option<(Rational, Witness)> = None;
    for (known, has_results) in [None].into_iter().chain(known).flat_map(|known| [(known, false), (known, true)]) {
        let Some((witness, is_complete)) = tight::witness(statement, known, has_results, budget) else { continue };
        if let Ok(disproof) = check(statement, &witness, &budget.work()) {
            best = best.filter(|(survival, _)| *survival >= disproof.survival).or(Some((disproof.survival, witness)));
        }
        if is_complete {
            return (best, false);
        }
    }
    (best, budget.age() < LAST_AGE)
}
