//! Strictly monotone interpretations of the rules themselves: the paper's direct order, and rule removal.

use surely_kernel::Strategy;
use surely_kernel::certificate::Step;
use surely_kernel::goals::SystemProblem;
use surely_kernel::rules::system::monotone_order::MonotoneOrder;

use crate::analyses::sorts::Sorts;
use crate::analyses::systems::{RULE_REMOVAL, allows_rule_removal, is_blocked_by_duplication, wants_adps};
use crate::engine::{Budget, Method};
use crate::solvers::lp::Program;
use crate::solvers::sat::Bit;
use crate::templates::interpretation::{Candidates, Family, Template};
use crate::templates::linear::form::Domain;
use crate::templates::linear::functions::{Effort, Functions, LINEAR_PROGRAM, branches};
use crate::templates::linear::ranking::{Candidate, Case, Strictness, make_strict};

/// The paper's way for duplicating systems, which also proves some that the #-sums cannot.
#[derive(Clone)]
pub(crate) struct DirectOrder(pub Family);

impl Method for DirectOrder {
    type Subject = SystemProblem;

    fn name(&self) -> &'static str {
        "monotone_order"
    }

    fn find(&mut self, system: &SystemProblem, budget: &Budget) -> Option<Vec<Step>> {
        // Where rule removal runs, it does all that this does.
        if (allows_rule_removal(budget) && system.strategy() == Strategy::Full) || !wants_adps(system, budget) {
            return None;
        }
        by_sat(system, self.0, true, budget).map(|order| vec![Step::MonotoneOrder(order)])
    }
}

/// Only for full rewriting: for innermost rewriting, the rules that go would take their normal forms along.
#[derive(Clone)]
pub(crate) struct RuleRemoval(pub Family);

impl Method for RuleRemoval {
    type Subject = SystemProblem;

    fn name(&self) -> &'static str {
        RULE_REMOVAL
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, system: &SystemProblem, budget: &Budget) -> Option<Vec<Step>> {
        if system.strategy() != Strategy::Full || !wants_adps(system, budget) {
            return None;
        }
        by_sat(system, self.0, false, budget).map(|order| vec![Step::RuleRemoval(order)])
    }
}

/// For duplicating systems: rule removal or, with the paper's rules, an order in which every rule is strict.
#[derive(Clone)]
pub(crate) struct LinearOrder(pub Effort);

impl Method for LinearOrder {
    type Subject = SystemProblem;

    fn name(&self) -> &'static str {
        LINEAR_PROGRAM
    }

    fn find(&mut self, system: &SystemProblem, budget: &Budget) -> Option<Vec<Step>> {
        by_linear_program(system, self.0, budget).map(|step| vec![step])
    }
}

/// A strictly monotone interpretation in which some rule is strict, or `all` are.
fn by_sat(system: &SystemProblem, family: Family, all: bool, budget: &Budget) -> Option<MonotoneOrder> {
    let mut template = Template::new(family.monotone(), system.rules().iter().map(|(_, rule)| rule), budget);
    let mut candidates = Candidates::new();
    for (id, rule) in system.rules().iter() {
        let (left, branches) = template.require_weak_rule(Bit::TRUE, rule)?;
        let strict: Vec<Bit> = branches.iter().map(|right| template.compare(&left, right).strict).collect();
        if all {
            template.circuit.require_any(strict.iter().copied());
        }
        candidates.push((id, strict));
    }
    let (interpretation, strict) = template.solve(&candidates)?;
    Some(MonotoneOrder { interpretation, strict })
}

fn by_linear_program(system: &SystemProblem, effort: Effort, budget: &Budget) -> Option<Step> {
    let rules = system.rules();
    if !is_blocked_by_duplication(system) || !wants_adps(system, budget) {
        return None;
    }
    budget.admit(rules.size(), effort.size)?;
    let (mut lp, mut functions) = (Program::new(effort.work, budget), Functions::default());
    for symbol in Sorts::new(rules.iter().map(|(_, rule)| rule)).symbols() {
        functions.insert_shape(symbol, lp.non_negative().into(), std::iter::repeat_n(1, symbol.arity()));
    }
    functions.raise_coefficients(rules)?;
    let candidate = |(id, rule)| {
        let case = Case { domain: Domain::default(), drops: functions.drops(rule)?, provisos: Vec::new() };
        Some(Candidate { id, rule, cases: vec![case] })
    };
    let candidates: Vec<Candidate> = rules.iter().map(candidate).collect::<Option<_>>()?;
    let strict = branches(make_strict(&mut lp, &candidates, Strictness::Branch)?);
    let order = MonotoneOrder { interpretation: functions.read(&lp)?, strict };
    if order.strict.len() == rules.len() {
        return Some(Step::MonotoneOrder(order));
    }
    allows_rule_removal(budget).then_some(Step::RuleRemoval(order))
}
