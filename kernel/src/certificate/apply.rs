//! The one function that applies a step. The search calls it too.

use super::step::{Scope, Step};
use crate::base::limits::Work;
use crate::goals::{AdpProblem, DpProblem, Goal, SystemProblem};
use crate::rejection::{CertificateFlaw, GoalFlaw, Rejection};
use crate::rules::{adps, pairs, system};
use crate::statement::Rule;

/// Checks a step, and gives the goals that remain. The goal holds if they all do.
pub fn apply(goal: &Goal, step: &Step, scope: Scope, work: &Work) -> Result<Vec<Goal>, Rejection> {
    step.require_in(scope)?;
    goal.pay_for_a_step(work)?;
    let mut goals = match goal {
        Goal::System(problem) => vec![on_system(problem, step, work)?],
        Goal::Adp(problem) => on_adps(problem, step, work)?,
        Goal::Dp(problem) => on_pairs(problem, step, work)?,
    };
    goals.retain(|goal| goal.weight() > 0);
    Ok(goals)
}

fn on_system(problem: &SystemProblem, step: &Step, work: &Work) -> Result<Goal, Rejection> {
    problem.rules.refuse_any(Rule::has_extra_variable, GoalFlaw::ExtraVariable)?;
    Ok(match step {
        Step::ChainCriterion {} => Goal::Adp(system::chain_criterion::apply(problem, work)?),
        Step::DuplicatingChainCriterion(step) => {
            Goal::Adp(system::duplicating_chain_criterion::apply(problem, step, work)?)
        }
        Step::DependencyPairs {} => Goal::Dp(system::dependency_pairs::apply(problem, work)?),
        Step::SwitchToInnermost {} => Goal::System(system::switch_to_innermost::apply(problem, work)?),
        Step::SwitchToFull {} => Goal::System(system::switch_to_full::apply(problem)),
        Step::SilentSwitch(step) => Goal::System(system::silent_switch::apply(problem, step, work)?),
        Step::ForgetProbabilities {} => Goal::System(system::forget_probabilities::apply(problem)),
        Step::MonotoneOrder(step) => Goal::System(system::monotone_order::direct(problem, step, work)?),
        Step::RuleRemoval(step) => Goal::System(system::monotone_order::remove(problem, step, work)?),
        Step::FiniteModelRemoval(step) => Goal::System(system::finite_model_removal::apply(problem, step, work)?),
        Step::Uncurrying(step) => Goal::System(system::uncurrying::apply(problem, step, work)?),
        _ => return Err(CertificateFlaw::WrongGoal.into()),
    })
}

fn on_adps(problem: &AdpProblem, step: &Step, work: &Work) -> Result<Vec<Goal>, Rejection> {
    let rest = match step {
        Step::DependencyGraph(step) => return adps::dependency_graph::apply(problem, step, work),
        Step::ProbabilityRemoval {} => return Ok(vec![Goal::Dp(adps::probability_removal::apply(problem, work)?)]),
        Step::ChosenBranches(step) => {
            return Ok(vec![Goal::System(adps::chosen_branches::apply(problem, step, work)?)]);
        }
        Step::GeometricDrift(step) => adps::geometric_drift::apply(problem, step, work)?,
        Step::UsableTerms(step) => adps::usable_terms::apply(problem, step, work)?,
        Step::UsableRules(step) => adps::usable_rules::apply(problem, step, work)?,
        Step::ReductionPair(step) => adps::reduction_pair::apply(problem, step, work)?,
        Step::SubtermCriterion(step) => adps::subterm_criterion::apply(problem, step, work)?,
        Step::Rewriting(step) => adps::rewriting::apply(problem, step, work)?,
        Step::Instantiation(step) => adps::instantiation::backward(problem, step, work)?,
        Step::ForwardInstantiation(step) => adps::instantiation::forward(problem, step, work)?,
        Step::RuleOverlap(step) => adps::instantiation::rule_overlap(problem, step, work)?,
        Step::SingleAnnotations(step) => adps::single_annotations::apply(problem, step, work)?,
        Step::FilteredReductionPair(step) => adps::filtered_reduction_pair::apply(problem, step, work)?,
        Step::PiecewiseLinear(step) => adps::piecewise_linear::apply(problem, step, work)?,
        Step::FiniteModel(step) => adps::finite_model::apply(problem, step, work)?,
        _ => return Err(CertificateFlaw::WrongGoal.into()),
    };
    Ok(vec![Goal::Adp(rest)])
}

fn on_pairs(problem: &DpProblem, step: &Step, work: &Work) -> Result<Vec<Goal>, Rejection> {
    let rest = match step {
        Step::PairGraph(step) => return pairs::dependency_graph::apply(problem, step, work),
        Step::PairUsableRules(step) => pairs::usable_rules::apply(problem, step, work)?,
        Step::InnermostChains(step) => pairs::innermost_chains::apply(problem, step, work)?,
        Step::PairRewriting(step) => pairs::rewriting::apply(problem, step, work)?,
        Step::PairNarrowing(step) => pairs::transformation::narrow(problem, step, work)?,
        Step::PairInstantiation(step) => pairs::transformation::backward(problem, step, work)?,
        Step::PairForwardInstantiation(step) => pairs::transformation::forward(problem, step, work)?,
        Step::RemovePairs(step) => pairs::remove_pairs::apply(problem, step, work)?,
        Step::PairRuleRemoval(step) => pairs::reduction_pair::remove_rules(problem, step, work)?,
        _ => return Err(CertificateFlaw::WrongGoal.into()),
    };
    Ok(vec![Goal::Dp(rest)])
}
