//! Reduction pairs with linear interpretations, found by exact linear programming.

use surely_kernel::arithmetic::{Affine, Exact, Rational};
use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::AdpProblem;
use surely_kernel::interpretations::multilinear::{Function, Interpretation};
use surely_kernel::interpretations::piecewise;
use surely_kernel::rules::adps::piecewise_linear::PiecewiseLinear;
use surely_kernel::rules::adps::reduction_pair::ReductionPair;

use crate::analyses::sorts::{Sorts, active_size, annotated_rules};
use crate::engine::{Budget, Method};
use crate::methods::adps::piecewise_linear::NAME as PIECEWISE_LINEAR;
use crate::solvers::lp::{Linear, Number, Program};
use crate::templates::linear::form::{Domain, Form};
use crate::templates::linear::functions::{Effort, Functions, LINEAR_PROGRAM, branches};
use crate::templates::linear::ranking::{Candidate, Case, Strictness, expectation, make_strict};
use crate::templates::linear::slopes::{self, Orientation};

/// Every annotated symbol is 1. This needs no program, and settles all systems of tail calls that it can.
#[derive(Clone)]
pub(crate) struct CountCalls;

impl Method for CountCalls {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        LINEAR_PROGRAM
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        count_calls(problem, budget).map(|step| vec![step])
    }
}

#[derive(Clone)]
pub(crate) struct LinearPair(pub Effort);

impl Method for LinearPair {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        LINEAR_PROGRAM
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        budget.admit(active_size(problem), self.0.size)?;
        let sorts = Sorts::of_problem(problem);
        let has_arguments = annotated_rules(problem).any(|(_, rule)| rule.root().arity() > 0);
        let attempts = [Unknowns::Calls, Unknowns::Coefficients, Unknowns::Constants];
        let mut attempts = attempts.into_iter().take(if has_arguments { 3 } else { 1 });
        attempts.find_map(|unknowns| attempt(problem, &sorts, unknowns, self.0, budget)).map(|step| vec![step])
    }
}

/// Helpers get their least functions, whose coefficients may be fractions.
#[derive(Clone)]
pub(crate) struct RationalPair(pub Effort);

impl Method for RationalPair {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        "rational_slopes"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        budget.admit(active_size(problem), self.0.size)?;
        let sorts = Sorts::of_problem(problem);
        let functions = slopes::fit(problem, &sorts, Orientation::InExpectation, self.0.work, budget)?;
        let lp = Program::new(self.0.work, budget);
        rank(problem, (lp, functions), Unknowns::Coefficients, false, budget).map(|step| vec![step])
    }
}

fn count_calls(problem: &AdpProblem, budget: &Budget) -> Option<Step> {
    let (mut strict, mut functions) = (Vec::new(), Functions::default());
    for (adp, rule) in annotated_rules(problem) {
        let calls = |branch| problem.annotations_in(adp, branch).len();
        let weighted = rule.branches().iter().enumerate();
        let mean: Rational =
            weighted.map(|(at, branch)| &branch.probability * Rational::from_integer(calls(at).into())).sum();
        if Number::from(mean) > Number::ONE {
            return None;
        }
        strict.extend((0..rule.branches().len()).find(|&at| calls(at) == 0).map(|branch| (adp, branch)));
        functions.insert(rule.root(), true, Form(vec![Number::ONE.into()]));
    }
    let interpretation = functions.read(&Program::new(0, budget))?;
    if strict.is_empty() { None } else { constant_step(problem, interpretation, strict, budget) }
}

/// The step for constants of annotated symbols. All other symbols are 0, which a rule with a variable as a
/// branch does not allow in the paper's processor. The wider one asks nothing of such rules.
fn constant_step(
    problem: &AdpProblem,
    interpretation: Interpretation,
    strict: Vec<(RuleId, usize)>,
    budget: &Budget,
) -> Option<Step> {
    if !is_collapsing(problem) {
        return Some(Step::ReductionPair(ReductionPair {
            interpretation,
            strict: branches(strict),
            in_expectation: Vec::new(),
        }));
    }
    let function = |Function { symbol, annotated, components }: Function| {
        let mut numbers = vec![Exact(Rational::default()); symbol.arity() + 1];
        numbers[0] = components[0][0].coefficient.clone();
        piecewise::Function { symbol, annotated, value: piecewise::Tree::Linear(Affine(numbers)) }
    };
    let functions = interpretation.functions.into_iter().map(function).collect();
    let strict = strict.into_iter().map(|(adp, _)| adp).collect();
    allows_wide_steps(budget).then_some(Step::PiecewiseLinear(PiecewiseLinear { functions, strict }))
}

fn is_collapsing(problem: &AdpProblem) -> bool {
    problem.flagged().iter().flat_map(|(_, rule)| rule.right_sides()).any(|rhs| rhs.as_var().is_some())
}

fn allows_wide_steps(budget: &Budget) -> bool {
    budget.goes_beyond_the_paper() && budget.is_enabled(PIECEWISE_LINEAR)
}

/// What an attempt solves for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unknowns {
    /// The constants of annotated symbols. Their coefficients are 0.
    Calls,
    /// The functions of annotated symbols. Terms are measured by their size.
    Coefficients,
    /// All constants. The coefficients of annotated symbols are 1.
    Constants,
}

fn attempt(problem: &AdpProblem, sorts: &Sorts, unknowns: Unknowns, effort: Effort, budget: &Budget) -> Option<Step> {
    let (mut lp, mut functions) = (Program::new(effort.work, budget), Functions::default());
    let is_constant = unknowns == Unknowns::Calls && (allows_wide_steps(budget) || !is_collapsing(problem));
    if !is_constant {
        let is_measured = |symbol| sorts.is_matched(symbol) && !problem.flagged().defines(symbol);
        for symbol in sorts.symbols() {
            let counted = sorts.size_arguments(symbol).into_iter().map(|counts| counts && is_measured(symbol));
            let is_step = unknowns == Unknowns::Coefficients && is_measured(symbol) && symbol.arity() > 0;
            let constant = lp.unknown(Some(i64::from(is_step).into()), None);
            functions.insert_shape(symbol, constant.into(), counted.map(i64::from));
        }
        functions.raise_coefficients(problem.flagged())?;
        for (_, rule) in problem.flagged().iter() {
            Domain::default().require(&mut lp, &expectation(rule, &functions.drops(rule)?), &Linear::default());
        }
    }
    if unknowns == Unknowns::Coefficients {
        functions.fix_least_constants(&mut lp)?;
        lp = Program::new(effort.work, budget);
    }
    rank(problem, (lp, functions), unknowns, is_constant, budget)
}

/// Solves for the functions of the annotated symbols. If `is_constant`, no other symbol has one.
fn rank<'a>(
    problem: &'a AdpProblem,
    (mut lp, mut functions): (Program, Functions<'a>),
    unknowns: Unknowns,
    is_constant: bool,
    budget: &Budget,
) -> Option<Step> {
    for (_, rule) in annotated_rules(problem) {
        let coefficient = |place| match unknowns {
            Unknowns::Calls if place > 0 => Linear::default(),
            Unknowns::Constants if place > 0 => Number::ONE.into(),
            _ => lp.non_negative().into(),
        };
        if !functions.has(rule.root(), true) {
            functions.insert(rule.root(), true, Form((0..=rule.root().arity()).map(coefficient).collect()));
        }
    }
    let mut candidates = Vec::new();
    for (id, rule) in annotated_rules(problem) {
        let mut drops = vec![functions.value(rule.lhs(), true)?; rule.branches().len()];
        for mark in problem.annotations_of(id) {
            drops[mark.branch].add_scaled(&Number::from(-1), &functions.value(&mark.pair.rhs, true)?);
        }
        let provisos = if !is_constant && problem.flagged().contains(id) { functions.drops(rule)? } else { Vec::new() };
        candidates.push(Candidate { id, rule, cases: vec![Case { domain: Domain::default(), drops, provisos }] });
    }
    let strict = make_strict(&mut lp, &candidates, Strictness::Branch)?;
    let interpretation = functions.read(&lp)?;
    if is_constant {
        return constant_step(problem, interpretation, strict, budget);
    }
    Some(Step::ReductionPair(ReductionPair { interpretation, strict: branches(strict), in_expectation: Vec::new() }))
}
