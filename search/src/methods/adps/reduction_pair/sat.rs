//! Reduction pairs with polynomial and matrix interpretations, found by SAT.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::One;
use surely_kernel::Strategy;
use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::estimates::Usability;
use surely_kernel::goals::{AdpProblem, Goal};
use surely_kernel::rules::adps::reduction_pair::ReductionPair;
use surely_kernel::statement::Rule;

use super::filter;
use crate::engine::{Budget, Method};
use crate::solvers::sat::Bit;
use crate::templates::interpretation::{Candidates, Family, Template};

#[derive(Clone)]
pub(crate) struct PolynomialPair(pub Family);

impl Method for PolynomialPair {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        if self.0.shape.dimension == 1 { "polynomials" } else { "matrices" }
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        reduction_pair(problem, self.0, budget).map(|step| vec![step])
    }
}

fn reduction_pair(problem: &AdpProblem, family: Family, budget: &Budget) -> Option<Step> {
    let annotated = problem.annotated().keys().map(|&adp| Some((adp, problem.all().get(adp).ok()?)));
    let annotated: Vec<(RuleId, &Rule)> = annotated.collect::<Option<_>>()?;
    let rules = annotated.iter().copied().chain(problem.flagged().iter()).map(|(_, rule)| rule);
    let mut template = Template::new(family, rules, budget);
    let may_filter =
        problem.strategy() == Strategy::Innermost && budget.goes_beyond_the_paper() && budget.is_enabled(filter::NAME);
    let usable: BTreeMap<RuleId, Bit> = if may_filter {
        filter::usable(problem, Usability::ByUnification, &mut template, &budget.work())?
    } else {
        problem.flagged().iter().map(|(id, _)| (id, Bit::TRUE)).collect()
    };
    let mut candidates = Candidates::new();
    for (adp, rule) in annotated {
        let left = template.annotated_value(rule.lhs())?;
        let (mut sums, mut strict) = (Vec::new(), Vec::new());
        for (branch, rhs) in rule.right_sides().enumerate() {
            let mut summands = Vec::new();
            for mark in problem.annotations_in(adp, branch) {
                summands.push((BigUint::one(), template.annotated_value(&mark.pair.rhs)?));
            }
            let sum = template.combine(&summands);
            let mut decreases = template.compare(&left, &sum).strict;
            if let Some(&usable) = usable.get(&adp) {
                let (lhs, rhs) = (template.value(rule.lhs())?, template.value(rhs)?);
                let stays = template.compare(&lhs, &rhs).weak;
                let stays = template.circuit.implies(usable, stays);
                decreases = template.circuit.and(decreases, stays);
            }
            sums.push(sum);
            strict.push(decreases);
        }
        template.require_weak(Bit::TRUE, &left, rule, &sums);
        candidates.push((adp, strict));
        template.has_room()?;
    }
    for (&id, &usable) in &usable {
        template.require_weak_rule(usable, problem.flagged().get(id).ok()?)?;
    }
    let (interpretation, strict) = template.solve(&candidates)?;
    let pair = ReductionPair { interpretation, strict, in_expectation: Vec::new() };
    // A proof rests on the paper's rule where that is enough.
    let plain = Step::ReductionPair(pair.clone());
    let needs_filter = may_filter && budget.apply(&Goal::Adp(problem.clone()), &plain).is_err();
    Some(if needs_filter { Step::FilteredReductionPair(pair) } else { plain })
}
