//! The one function that applies a step. The search calls it too.

use super::step::{Scope, Step};
use crate::base::limits::Work;
use crate::goals::{
    AdpProblem, DpProblem, EnteredProblem, Goal, ReductProblem, RuntimeProblem, StartProblem, SystemProblem,
};
use crate::rejection::{CertificateFlaw, GoalFlaw, Rejection};
use crate::rules::{adps, pairs, runtime, start, system};
use crate::statement::Rule;

/// Checks a step, and gives the goals that remain. The goal holds if they all do.
pub fn apply(goal: &Goal, step: &Step, scope: Scope, work: &Work) -> Result<Vec<Goal>, Rejection> {
    step.require_in(scope)?;
    goal.pay_for_a_step(work)?;
    let mut goals = match goal {
        Goal::System(problem) => vec![on_system(problem, step, work)?],
        Goal::Adp(problem) => on_adps(problem, step, work)?,
        Goal::Dp(problem) => on_pairs(problem, step, work)?,
        Goal::Runtime(problem) => on_runtime(problem, step, work)?,
        Goal::Reducts(problem) => on_reducts(problem, step, work)?,
        Goal::Start(problem) => on_start(problem, step, work)?,
        Goal::Entered(problem) => on_entered(problem, step, work)?,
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

fn on_runtime(problem: &RuntimeProblem, step: &Step, work: &Work) -> Result<Vec<Goal>, Rejection> {
    problem.all.refuse_any(Rule::has_extra_variable, GoalFlaw::ExtraVariable)?;
    let rest = match step {
        Step::FiniteState(step) => return runtime::finite_state::apply(problem, step, work),
        Step::ReachableRules(step) => runtime::reachable_rules::apply(problem, step, work)?,
        Step::FollowCalls(step) => runtime::follow_calls::apply(problem, step, work)?,
        Step::OrthogonalSwitch(step) => runtime::orthogonal_switch::on_runtime(problem, step, work)?,
        Step::Count(step) => runtime::count::apply(problem, step, work)?,
        Step::Propagate(step) => runtime::propagate::apply(problem, step, work)?,
        _ => return Err(CertificateFlaw::WrongGoal.into()),
    };
    Ok(vec![Goal::Runtime(rest)])
}

/// The three classical rules keep a tail of each infinite chain.
fn on_reducts(problem: &ReductProblem, step: &Step, work: &Work) -> Result<Vec<Goal>, Rejection> {
    let goals = match step {
        Step::Level(step) => return runtime::level::check(problem, step, work).map(|()| Vec::new()),
        Step::ForgetLevels {} => return Ok(vec![Goal::Dp(problem.pairs.clone())]),
        Step::PairGraph(_) | Step::PairUsableRules(_) | Step::RemovePairs(_) => on_pairs(&problem.pairs, step, work)?,
        _ => return Err(CertificateFlaw::WrongGoal.into()),
    };
    let about_reducts = |goal| if let Goal::Dp(pairs) = goal { Goal::Reducts(problem.with_pairs(pairs)) } else { goal };
    Ok(goals.into_iter().map(about_reducts).collect())
}

fn on_start(problem: &StartProblem, step: &Step, work: &Work) -> Result<Vec<Goal>, Rejection> {
    problem.rules.refuse_any(Rule::has_extra_variable, GoalFlaw::ExtraVariable)?;
    Ok(vec![match step {
        Step::Returns(step) => return start::returns::check(problem, step, work).map(|_| Vec::new()),
        Step::ForgetStart {} => start::forget_start::apply(problem, work)?,
        Step::OrthogonalSwitch(step) => Goal::Start(runtime::orthogonal_switch::on_start(problem, step, work)?),
        Step::Specialise(step) => Goal::Start(start::specialise::apply(problem, step, work)?),
        Step::Explore(step) => Goal::Start(start::explore::apply(problem, step, work)?),
        Step::ChainsFromStart {} => Goal::Entered(start::invariant::enter(problem, work)?),
        _ => return Err(CertificateFlaw::WrongGoal.into()),
    }])
}

/// The graph and usable terms change only annotations, so their goals keep the start.
fn on_entered(problem: &EnteredProblem, step: &Step, work: &Work) -> Result<Vec<Goal>, Rejection> {
    let keep_start = |goal| if let Goal::Adp(adps) = goal { Goal::Entered(problem.with_adps(adps)) } else { goal };
    match step {
        Step::ForgetStart {} => Ok(vec![Goal::Adp(problem.adps.clone())]),
        Step::Invariant(step) => Ok(vec![Goal::Entered(start::invariant::apply(problem, step, work)?)]),
        Step::DependencyGraph(_) | Step::UsableTerms(_) => {
            Ok(on_adps(&problem.adps, step, work)?.into_iter().map(keep_start).collect())
        }
        _ => Err(CertificateFlaw::WrongGoal.into()),
    }
}
