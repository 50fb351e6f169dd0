//! The steps that lead from a system to ADPs or classical pairs, and from ADPs to classical pairs.

use surely_kernel::Strategy;
use surely_kernel::adp::AdpProblem;
use surely_kernel::goal::SystemProblem;
use surely_kernel::rule_set::RuleSet;
use surely_kernel::step::Step;

use crate::context::Context;

fn is_sure(rules: &RuleSet) -> bool {
    rules.iter().all(|(_, rule)| rule.is_sure())
}

/// The classical framework is the stronger one where it applies.
pub(super) fn wants_adps(system: &SystemProblem, context: &Context) -> bool {
    !is_sure(system.rules()) || !context.is_enabled("dependency_pairs")
}

pub(super) fn is_blocked_by_duplication(system: &SystemProblem) -> bool {
    system.strategy() == Strategy::Full && system.rules().iter().any(|(_, rule)| rule.is_duplicating())
}

pub(super) fn switch_to_innermost(system: &SystemProblem, context: &Context) -> Option<Step> {
    let applies = system.strategy() == Strategy::Full
        && system.rules().iter().all(|(_, rule)| rule.is_linear())
        && system.rules().require_non_overlapping(&context.work()).is_ok();
    applies.then_some(Step::SwitchToInnermost {})
}

pub(super) fn dependency_pairs(system: &SystemProblem, _: &Context) -> Option<Step> {
    is_sure(system.rules()).then_some(Step::DependencyPairs {})
}

pub(super) fn chain_criterion(system: &SystemProblem, context: &Context) -> Option<Step> {
    (wants_adps(system, context) && !is_blocked_by_duplication(system)).then_some(Step::ChainCriterion {})
}

pub(super) fn probability_removal(problem: &AdpProblem, _: &Context) -> Option<Step> {
    let annotated_are_sure =
        problem.annotated().keys().all(|&adp| problem.all().get(adp).is_ok_and(|rule| rule.is_sure()));
    (annotated_are_sure && is_sure(problem.flagged())).then_some(Step::ProbabilityRemoval {})
}
