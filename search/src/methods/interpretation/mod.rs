//! Polynomial and matrix interpretations found by SAT: reduction pairs on ADPs, and monotone orders on rules.

mod filter;
mod template;

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::One;
use surely_kernel::adp::AdpProblem;
use surely_kernel::goal::{Goal, SystemProblem};
use surely_kernel::interpretation::Interpretation;
use surely_kernel::rule::{Rule, RuleId};
use surely_kernel::rules::monotone_order::MonotoneOrder;
use surely_kernel::rules::reduction_pair::{ReductionPair, StrictBranch};
use surely_kernel::step::Step;
use surely_kernel::{Scope, Strategy};

pub(crate) use filter::NAME as FILTER;
pub(crate) use template::Shape;
use template::{Template, Value};

use super::entry::wants_adps;
use crate::context::Context;
use crate::method::{Find, Method};
use crate::sat::{Bit, Solver};

const TINY: Shape = Shape {
    dimension: 1,
    max_coefficient: 1,
    max_constant: 2,
    products: false,
    bits: 3,
    conflicts: 100,
    circuit_size: 100_000,
};
const LINEAR: Shape =
    Shape { max_coefficient: 3, max_constant: 3, bits: 4, conflicts: 1_000, circuit_size: 400_000, ..TINY };
const LARGE: Shape =
    Shape { max_coefficient: 7, max_constant: 15, bits: 6, conflicts: 10_000, circuit_size: 2_000_000, ..TINY };
const PRODUCTS: Shape =
    Shape { max_coefficient: 2, products: true, bits: 4, conflicts: 5_000, circuit_size: 600_000, ..TINY };
const LARGE_PRODUCTS: Shape = Shape { max_constant: 7, products: true, bits: 7, conflicts: 30_000, ..LARGE };
const MATRICES: Shape = Shape { dimension: 2, max_constant: 1, conflicts: 3_000, circuit_size: 600_000, ..TINY };
const LARGE_MATRICES: Shape = Shape { max_coefficient: 2, max_constant: 3, bits: 4, conflicts: 15_000, ..MATRICES };
const WIDE_MATRICES: Shape = Shape { dimension: 3, conflicts: 20_000, circuit_size: 1_000_000, ..MATRICES };

pub(crate) const METHODS: &[Method] = &[
    Method::new("polynomials", 1, Find::Adp(|goal, context| reduction_pair(goal, TINY, context))),
    Method::new("polynomials", 2, Find::Adp(|goal, context| reduction_pair(goal, LINEAR, context))),
    Method::new("matrices", 4, Find::Adp(|goal, context| reduction_pair(goal, MATRICES, context))),
    Method::new("polynomials", 5, Find::Adp(|goal, context| reduction_pair(goal, PRODUCTS, context))),
    Method::new("polynomials", 6, Find::Adp(|goal, context| reduction_pair(goal, LARGE, context))),
    Method::new("matrices", 7, Find::Adp(|goal, context| reduction_pair(goal, LARGE_MATRICES, context))),
    Method::new("matrices", 8, Find::Adp(|goal, context| reduction_pair(goal, WIDE_MATRICES, context))),
    Method::new("monotone_order", 2, Find::System(|goal, context| direct(goal, LINEAR, context))),
    Method::new("monotone_order", 5, Find::System(|goal, context| direct(goal, PRODUCTS, context))),
    Method::new("monotone_order", 5, Find::System(|goal, context| direct(goal, MATRICES, context))),
    Method::new("monotone_order", 6, Find::System(|goal, context| direct(goal, LARGE, context))),
    Method::new("monotone_order", 7, Find::System(|goal, context| direct(goal, LARGE_MATRICES, context))),
    Method::new("monotone_order", 8, Find::System(|goal, context| direct(goal, LARGE_PRODUCTS, context))),
    Method::new("rule_removal", 2, Find::System(|goal, context| removal(goal, LINEAR, context))).beyond_the_paper(),
    Method::new("rule_removal", 5, Find::System(|goal, context| removal(goal, PRODUCTS, context))).beyond_the_paper(),
    Method::new("rule_removal", 5, Find::System(|goal, context| removal(goal, MATRICES, context))).beyond_the_paper(),
    Method::new("rule_removal", 6, Find::System(|goal, context| removal(goal, LARGE, context))).beyond_the_paper(),
];

/// For each rule, a bit for each branch that says that it is strict.
type Candidates = Vec<(RuleId, Vec<Bit>)>;

fn reduction_pair(problem: &AdpProblem, shape: Shape, context: &Context) -> Option<Step> {
    let annotated = problem.annotated().keys().map(|&adp| Some((adp, problem.all().get(adp).ok()?)));
    let annotated: Vec<(RuleId, &Rule)> = annotated.collect::<Option<_>>()?;
    let rules = annotated.iter().copied().chain(problem.flagged().iter()).map(|(_, rule)| rule);
    let mut template = Template::new(shape, false, rules);
    let may_filter =
        problem.strategy() == Strategy::Innermost && context.scope() == Scope::All && context.is_enabled(filter::NAME);
    let usable: BTreeMap<RuleId, Bit> = if may_filter {
        filter::usable(problem, &mut template, &context.work())?
    } else {
        problem.flagged().iter().map(|(id, _)| (id, Bit::TRUE)).collect()
    };
    let mut candidates = Candidates::new();
    for (adp, rule) in annotated {
        let left = template.annotated_value(rule.lhs());
        let (mut sums, mut strict) = (Vec::new(), Vec::new());
        for (branch, rhs) in rule.right_sides().enumerate() {
            let summand =
                |mark: &surely_kernel::adp::Annotation| (BigUint::one(), template.annotated_value(&mark.pair.rhs));
            let summands: Vec<(BigUint, Value)> = problem.annotations_in(adp, branch).iter().map(summand).collect();
            let sum = template.combine(&summands);
            let mut decreases = template.greater(&left, &sum);
            if let Some(&usable) = usable.get(&adp) {
                let (lhs, rhs) = (template.value(rule.lhs()), template.value(rhs));
                let stays = template.at_least(&lhs, &rhs);
                let stays = template.circuit.implies(usable, stays);
                decreases = template.circuit.and(decreases, stays);
            }
            sums.push(sum);
            strict.push(decreases);
        }
        template.require_weak(Bit::TRUE, &left, rule, &sums);
        candidates.push((adp, strict));
        worth_going_on(&template, context)?;
    }
    for (&id, &usable) in &usable {
        require_weak_rule(&mut template, usable, problem.flagged().get(id).ok()?);
        worth_going_on(&template, context)?;
    }
    template.circuit.require_any(candidates.iter().flat_map(|(_, strict)| strict.iter().copied()));
    let (interpretation, strict) = solve(template, &candidates, shape, context)?;
    let pair = ReductionPair { interpretation, strict };
    // A proof rests on the paper's rule where that is enough.
    let plain = Step::ReductionPair(pair.clone());
    let needs_filter = may_filter && context.apply(&Goal::Adp(problem.clone()), &plain).is_err();
    Some(if needs_filter { Step::FilteredReductionPair(pair) } else { plain })
}

/// The paper's way for duplicating systems, which also proves some that the #-sums cannot. Where rule removal
/// runs, it does all that this does.
fn direct(system: &SystemProblem, shape: Shape, context: &Context) -> Option<Step> {
    let has_removal = context.scope() == Scope::All && context.is_enabled("rule_removal");
    if (has_removal && system.strategy() == Strategy::Full) || !wants_adps(system, context) {
        return None;
    }
    monotone_order(system, shape, true, context).map(Step::MonotoneOrder)
}

/// Only for full rewriting: for innermost rewriting, the rules that go would take their normal forms along.
fn removal(system: &SystemProblem, shape: Shape, context: &Context) -> Option<Step> {
    if system.strategy() != Strategy::Full || !wants_adps(system, context) {
        return None;
    }
    monotone_order(system, shape, false, context).map(Step::RuleRemoval)
}

/// A strictly monotone interpretation in which some rule is strict, or `all` are.
pub(crate) fn monotone_order(
    system: &SystemProblem,
    shape: Shape,
    all: bool,
    context: &Context,
) -> Option<MonotoneOrder> {
    let mut template = Template::new(shape, true, system.rules().iter().map(|(_, rule)| rule));
    let mut candidates = Candidates::new();
    for (id, rule) in system.rules().iter() {
        let (left, branches) = require_weak_rule(&mut template, Bit::TRUE, rule);
        let strict: Vec<Bit> = branches.iter().map(|right| template.greater(&left, right)).collect();
        if all {
            template.circuit.require_any(strict.iter().copied());
        }
        candidates.push((id, strict));
        worth_going_on(&template, context)?;
    }
    template.circuit.require_any(candidates.iter().flat_map(|(_, strict)| strict.iter().copied()));
    let (interpretation, strict) = solve(template, &candidates, shape, context)?;
    Some(MonotoneOrder { interpretation, strict })
}

fn worth_going_on(template: &Template, context: &Context) -> Option<()> {
    (!template.circuit.is_too_large() && !context.stopped()).then_some(())
}

/// Gives the values of the left side and of the branches.
fn require_weak_rule(template: &mut Template, condition: Bit, rule: &Rule) -> (Value, Vec<Value>) {
    let left = template.value(rule.lhs());
    let branches: Vec<Value> = rule.right_sides().map(|rhs| template.value(rhs)).collect();
    template.require_weak(condition, &left, rule, &branches);
    (left, branches)
}

/// After a first model, the same solver is briefly asked for one in which every rule is strict. That saves
/// a step for each rule.
fn solve(
    mut template: Template,
    candidates: &Candidates,
    shape: Shape,
    context: &Context,
) -> Option<(Interpretation, Vec<StrictBranch>)> {
    const CONFLICTS_FOR_ALL: u32 = 30;
    let each: Vec<Bit> = candidates.iter().map(|(_, strict)| template.circuit.any(strict.iter().copied())).collect();
    let stop = || context.stopped();
    let mut solver = Solver::new(&stop);
    let mut model = solver.solve(&template.circuit, &[], shape.conflicts).model()?;
    if each.iter().filter(|&&strict| !model.holds(strict)).count() > 1 {
        model = solver.solve(&template.circuit, &each, CONFLICTS_FOR_ALL).model().unwrap_or(model);
    }
    let strict = |(rule, bits): &(RuleId, Vec<Bit>)| {
        bits.iter().position(|&bit| model.holds(bit)).map(|branch| StrictBranch { rule: *rule, branch })
    };
    Some((template.read(&model), candidates.iter().filter_map(strict).collect()))
}
