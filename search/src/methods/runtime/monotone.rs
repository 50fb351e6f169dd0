//! Strictly monotone measures of whole terms. They bear rules that copy calls, and start terms that nest them.

use std::collections::BTreeSet;

use surely_kernel::arithmetic::{Factor, Rational};
use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::RuntimeProblem;
use surely_kernel::interpretations::multilinear::Interpretation;
use surely_kernel::rules::runtime::count::{Count, Measure};
use surely_kernel::rules::runtime::growth::is_data;
use surely_kernel::terms::Symbol;
use surely_kernel::{Growth, StartTerms};

use super::counting::{Measurer, Part};
use super::tuples::{Degrees, common_weight, growth};
use crate::analyses::sorts::Sorts;
use crate::engine::Budget;
use crate::solvers::lp::Program;
use crate::solvers::sat::Bit;
use crate::templates::interpretation::{Candidates, Family, Template};
use crate::templates::linear::form::Domain;
use crate::templates::linear::functions::{Effort, Functions};
use crate::templates::linear::ranking::{Candidate, Case, Strictness, expectation, make_strict};

const NAME: &str = "monotone_measures";

/// From basic terms, the sums over calls do all that these measures do, if the calls can be followed.
fn open_rules(problem: &RuntimeProblem) -> Vec<BTreeSet<RuleId>> {
    let is_needed = problem.start() != StartTerms::Basic || problem.calls().is_err();
    is_needed.then(|| problem.open().collect()).into_iter().collect()
}

/// The least natural slopes, and constants from a linear program.
#[derive(Clone, Copy)]
pub(crate) struct LinearMeasure(pub Effort);

impl Measurer for LinearMeasure {
    fn name(&self) -> &'static str {
        NAME
    }

    fn growth(&self) -> Growth {
        Growth::Polynomial(1)
    }

    fn parts(&self, problem: &RuntimeProblem) -> Vec<BTreeSet<RuleId>> {
        open_rules(problem)
    }

    fn find(&self, part: &Part, budget: &Budget) -> Option<Count> {
        let rules = part.problem.live();
        budget.admit(rules.size(), self.0.size)?;
        let (mut lp, mut functions) = (Program::new(self.0.work, budget), Functions::default());
        for symbol in Sorts::new(rules.iter().map(|(_, rule)| rule)).symbols() {
            functions.insert_shape(symbol, lp.non_negative().into(), std::iter::repeat_n(1, symbol.arity()));
        }
        functions.raise_coefficients(rules)?;
        let mut candidates = Vec::new();
        for (id, rule) in rules.iter() {
            let case = Case { domain: Domain::default(), drops: functions.drops(rule)?, provisos: Vec::new() };
            if part.wanted.contains(&id) {
                candidates.push(Candidate { id, rule, cases: vec![case] });
            } else {
                case.domain.require(&mut lp, &expectation(rule, &case.drops), &Default::default());
            }
        }
        let counted = make_strict(&mut lp, &candidates, Strictness::Counted)?.into_iter().map(|(id, _)| id).collect();
        scaled_step(part, counted, functions.read(&lp)?, budget)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct PolynomialMeasure(pub Family, pub Option<Degrees>);

impl Measurer for PolynomialMeasure {
    fn name(&self) -> &'static str {
        NAME
    }

    fn growth(&self) -> Growth {
        growth(self.1)
    }

    fn parts(&self, problem: &RuntimeProblem) -> Vec<BTreeSet<RuleId>> {
        open_rules(problem)
    }

    fn find(&self, part: &Part, budget: &Budget) -> Option<Count> {
        let cap = |symbol: &Symbol, _, component, factors: &[Factor]| {
            self.1.map_or(u64::MAX, |own| own.cap(is_data(part.problem, symbol), component == 0, component, factors))
        };
        let rules = part.problem.live();
        let mut template = Template::new(self.0.monotone(), rules.iter().map(|(_, rule)| rule), budget).with_cap(&cap);
        let mut candidates = Candidates::new();
        for (id, rule) in rules.iter() {
            let (left, branches) = template.require_weak_rule(Bit::TRUE, rule)?;
            if part.wanted.contains(&id) {
                candidates.push((id, vec![template.compare_with_mean(&left, rule, &branches).strict]));
            }
        }
        let (interpretation, strict) = template.solve(&candidates)?;
        scaled_step(part, strict.iter().map(|strict| strict.rule).collect(), interpretation, budget)
    }
}

/// Takes values in the naturals. If they fall by less than 1, all of them are scaled up.
fn scaled_step(
    part: &Part,
    counted: BTreeSet<RuleId>,
    mut interpretation: Interpretation,
    budget: &Budget,
) -> Option<Count> {
    part.step(counted.clone(), Measure::Monotone { interpretation: interpretation.clone() }, budget).or_else(|| {
        let scale: Rational = common_weight(part.problem, &counted)?;
        for monomial in
            interpretation.functions.iter_mut().flat_map(|function| function.components.iter_mut().flatten())
        {
            monomial.coefficient.0 *= scale.pow(1 - monomial.factors.len() as i32);
        }
        part.step(counted, Measure::Monotone { interpretation }, budget)
    })
}
