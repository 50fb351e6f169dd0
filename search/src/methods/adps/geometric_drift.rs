//! Walks that multiply their counter: the factor of each branch is read off, and its logarithm rounded up.

use num_traits::{One, Signed, Zero};
use surely_kernel::arithmetic::{Exact, Rational};
use surely_kernel::certificate::Step;
use surely_kernel::goals::{AdpProblem, Goal};
use surely_kernel::rules::adps::geometric_drift::GeometricDrift;

use crate::analyses::sorts::{Sorts, active_size, annotated_rules};
use crate::engine::{Budget, Method};
use crate::solvers::grid::float;
use crate::solvers::lp::{Number, Program};
use crate::templates::linear::form::Form;
use crate::templates::linear::functions::{Effort, Functions};
use crate::templates::linear::slopes::{self, Orientation};

/// The bases that are tried after the factors themselves are `1 + 1/n`, for these `n`.
const FINENESS: [i64; 4] = [1, 4, 16, 128];
/// The most arguments that are tried alone as the counter.
const MAX_ARGUMENTS: usize = 4;

#[derive(Clone)]
pub(crate) struct Factors(pub Effort);

impl Method for Factors {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        "geometric_drift"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        problem.require_single_annotations().ok()?;
        budget.admit(active_size(problem), self.0.size)?;
        let sorts = Sorts::of_problem(problem);
        let helpers = slopes::fit(problem, &sorts, Orientation::InEachBranch, self.0.work, budget)?;
        let arity = annotated_rules(problem).map(|(_, rule)| rule.root().arity()).max()?;
        let counters = (0..arity.min(MAX_ARGUMENTS)).map(Some).chain((arity > 1).then_some(None));
        let mut measures = counters.flat_map(|counter| [(counter, 0), (counter, 1)]);
        measures.find_map(|(counter, constant)| {
            let mut functions = helpers.clone();
            for (_, rule) in annotated_rules(problem) {
                // A symbol with fewer arguments is taken to have the counter last.
                let own = counter.map(|counter| counter.min(rule.root().arity().saturating_sub(1)));
                let coefficients = (0..rule.root().arity()).map(|at| i64::from(own.is_none_or(|own| own == at)));
                let numbers = [constant].into_iter().chain(coefficients);
                functions.insert(rule.root(), true, Form(numbers.map(|number| Number::from(number).into()).collect()));
            }
            step(problem, &functions, budget).map(|step| vec![step])
        })
    }
}

fn step(problem: &AdpProblem, functions: &Functions, budget: &Budget) -> Option<Step> {
    let mut factors: Vec<Vec<Rational>> = Vec::new();
    for (adp, rule) in annotated_rules(problem) {
        let left = numbers(&functions.value(rule.lhs(), true)?)?;
        // A branch without an annotation may have any exponent.
        let mut own = vec![Rational::new(1.into(), 2.into()); rule.branches().len()];
        for mark in problem.annotations_of(adp) {
            let least = least_factor(&left, &numbers(&functions.value(&mark.pair.rhs, true)?)?)?;
            own[mark.branch] = Some(least).filter(Signed::is_positive).unwrap_or_else(|| own[mark.branch].clone());
        }
        factors.push(own);
    }
    let least_growth = factors.iter().flatten().filter(|factor| **factor > Rational::one()).min()?;
    let finer = FINENESS.into_iter().map(|n| Rational::new((n + 1).into(), n.into()));
    let interpretation = functions.read(&Program::new(0, budget))?;
    [least_growth.clone()].into_iter().chain(finer).find_map(|base| {
        let exponents: Vec<Vec<i32>> =
            factors.iter().map(|own| own.iter().map(|factor| exponent(&base, factor)).collect()).collect();
        exponents.iter().flatten().any(|exponent| exponent.is_negative()).then_some(())?;
        let step = GeometricDrift { interpretation: interpretation.clone(), base: Exact(base), exponents };
        Some(Step::GeometricDrift(step)).filter(|step| budget.apply(&Goal::Adp(problem.clone()), step).is_ok())
    })
}

fn numbers(form: &Form) -> Option<Vec<Rational>> {
    form.0.iter().map(|linear| Some(linear.as_constant()?.to_rational())).collect()
}

/// The least number by which the coefficients on the left must be multiplied to reach those on the right.
fn least_factor(left: &[Rational], right: &[Rational]) -> Option<Rational> {
    let mut needed = right.iter().enumerate().filter(|(_, number)| !number.is_zero());
    needed.try_fold(Rational::zero(), |factor, (place, number)| {
        Some(factor.max(number / left.get(place).filter(|number| !number.is_zero())?))
    })
}

/// The logarithm of the factor, rounded up.
fn exponent(base: &Rational, factor: &Rational) -> i32 {
    const NOISE: f64 = 1e-9;
    (float(factor).log(float(base)) - NOISE).ceil() as i32
}
