//! One explanation for each proof rule. It says what the step found; what is left is added for it.
//!
//! Explanations recompute their details with the kernel's functions, so a reader sees what was checked.

mod count;
mod entry;
mod finite_model;
mod geometric_drift;
mod graph;
mod interpretation;
mod luck;
mod model_tables;
mod order;
mod pairs;
mod piecewise;
mod runtime;
mod start;
mod subterm;
mod transformation;
mod usable;

use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::{Inference, Step};
use surely_kernel::goals::Goal;
use surely_kernel::limits::Work;
use surely_kernel::rejection::CertificateFlaw;
use surely_kernel::rejection::Rejection;
use surely_kernel::terms::Symbol;

use super::document::Block;
use super::goals;
use super::inline::{Text, literal};
use super::notation::Notation;
use super::writer::Writer;

/// The title of a step. The only failure is a limit on the work.
type Explained = Result<&'static str, Rejection>;

/// The title of a step of `proof`, and its text.
pub(super) fn explain(notation: &Notation, proof: &[Inference], inference: &Inference) -> (Text, Vec<Block>) {
    let Inference { goal, step, premises } = inference;
    let mut out = Writer::new(notation);
    let title = describe(&mut out, inference);
    match premises.as_slice() {
        [] => out.say(text!["Nothing is left of this goal."]),
        &[only] => show_rest(&mut out, goal, step, &proof[only].goal),
        several => out.say(text!["This leaves ", several.len(), " goals, which are proved one by one."]),
    }
    (title, out.blocks)
}

/// Says what a step does, but not what it leaves, and returns its title.
pub(super) fn describe(out: &mut Writer, Inference { goal, step, .. }: &Inference) -> Text {
    match dispatch(out, goal, step, &Work::default()) {
        Ok(title) => text![title],
        Err(_) => {
            out.say(text!["The certificate has the details of this step."]);
            text![literal(step.name())]
        }
    }
}

fn show_rest(out: &mut Writer, before: &Goal, step: &Step, after: &Goal) {
    match step {
        // These keep every entry, and have said what they change.
        Step::SwitchToInnermost {}
        | Step::SwitchToFull {}
        | Step::SilentSwitch(_)
        | Step::InnermostChains(_)
        | Step::FollowCalls(_)
        | Step::OrthogonalSwitch(_)
        | Step::UsableRules(_)
        | Step::PairUsableRules(_) => {}
        Step::ReachableRules(_) | Step::Count(_) | Step::Propagate(_) => {
            out.say(text!["This leaves ", goals::size(after), ": ", Text::labels(goals::entries(after)), "."]);
        }
        Step::ForgetStart {} if goals::entries(before) == goals::entries(after) => {}
        _ if std::mem::discriminant(before) != std::mem::discriminant(after)
            || matches!(
                step,
                Step::Uncurrying(_) | Step::ForgetProbabilities {} | Step::Specialise(_) | Step::Explore(_)
            ) =>
        {
            out.say(text!["This gives ", goals::size(after), ":"]);
            goals::show(out, after);
        }
        _ => goals::show_changes(out, before, after),
    }
}

fn dispatch(out: &mut Writer, goal: &Goal, step: &Step, work: &Work) -> Explained {
    match (step, goal) {
        (Step::ChainCriterion {}, Goal::System(system)) => Ok(entry::chain_criterion(out, system)),
        (Step::DuplicatingChainCriterion(step), _) => Ok(entry::duplicating(out, step)),
        (Step::SwitchToInnermost {}, _) => Ok(entry::switch_to_innermost(out)),
        (Step::SwitchToFull {}, _) => Ok(entry::switch_to_full(out)),
        (Step::SilentSwitch(step), _) => Ok(entry::silent_switch(out, step)),
        (Step::ForgetProbabilities {}, _) => Ok(entry::forget_probabilities(out)),
        (Step::DependencyPairs {}, _) => Ok(entry::dependency_pairs(out)),
        (Step::ProbabilityRemoval {}, _) => Ok(entry::probability_removal(out)),
        (Step::Uncurrying(step), _) => Ok(entry::uncurrying(out, step)),
        (Step::MonotoneOrder(step) | Step::RuleRemoval(step), Goal::System(system)) => {
            interpretation::on_rules(out, system, step, work)
        }

        (Step::DependencyGraph(step), Goal::Adp(adps)) => graph::of_adps(out, adps, &step.components, work),
        (Step::UsableTerms(step), Goal::Adp(adps)) => usable::terms(out, adps, step),
        (Step::UsableRules(step), Goal::Adp(_)) => Ok(usable::rules_of_adps(out, step)),
        (Step::ReductionPair(step), Goal::Adp(adps)) => interpretation::on_adps(out, adps, step, work),
        (Step::FilteredReductionPair(step), Goal::Adp(adps)) => interpretation::filtered(out, adps, step, work),
        (Step::SubtermCriterion(step), Goal::Adp(adps)) => Ok(subterm::on_adps(out, adps, step)),
        (Step::SingleAnnotations(step), Goal::Adp(adps)) => pairs::single_annotations(out, adps, step, work),
        (Step::Rewriting(step), Goal::Adp(adps)) => transformation::rewriting(out, adps, step),
        (Step::Instantiation(step), Goal::Adp(adps)) => transformation::instantiation(out, adps, step),
        (Step::ForwardInstantiation(step), Goal::Adp(adps)) => transformation::forward_instantiation(out, adps, step),
        (Step::RuleOverlap(step), Goal::Adp(adps)) => transformation::rule_overlap(out, adps, step),

        (Step::PiecewiseLinear(step), Goal::Adp(adps)) => piecewise::on_adps(out, adps, step, work),
        (Step::ChosenBranches(step), Goal::Adp(adps)) => luck::chosen_branches(out, adps, step, work),
        (Step::GeometricDrift(step), Goal::Adp(adps)) => geometric_drift::on_adps(out, adps, step, work),
        (Step::FiniteModel(step), _) => Ok(finite_model::on_adps(out, step)),
        (Step::FiniteModelRemoval(step), _) => Ok(finite_model::on_rules(out, step)),

        (Step::PairGraph(step), Goal::Dp(pairs)) => graph::of_pairs(out, pairs, &step.components, work),
        (Step::PairUsableRules(step), Goal::Dp(_)) => Ok(usable::rules_of_pairs(out, step)),
        (Step::RemovePairs(step), Goal::Dp(pairs)) => pairs::argument(out, pairs, &step.argument, &step.strict, work),
        (Step::PairRuleRemoval(step), Goal::Dp(pairs)) => order::rule_removal(out, pairs, step, work),
        (Step::InnermostChains(step), _) => Ok(pairs::innermost_chains(out, step)),
        (Step::PairRewriting(step), Goal::Dp(pairs)) => pairs::rewriting(out, pairs, step),
        (Step::PairNarrowing(step), Goal::Dp(pairs)) => pairs::narrowing(out, pairs, step),
        (Step::PairInstantiation(step), _) => Ok(pairs::instantiation(out, step)),
        (Step::PairForwardInstantiation(step), _) => Ok(pairs::forward_instantiation(out, step)),

        (Step::ReachableRules(step), _) => Ok(runtime::reachable_rules(out, step)),
        (Step::FollowCalls(step), Goal::Runtime(problem)) => Ok(runtime::follow_calls(out, problem, step)),
        (Step::OrthogonalSwitch(step), _) => Ok(runtime::orthogonal_switch(out, step)),
        (Step::Count(step), Goal::Runtime(problem)) => count::explain(out, problem, step, work),
        (Step::Propagate(step), _) => Ok(runtime::propagate(out, step)),
        (Step::FiniteState(step), _) => Ok(runtime::finite_state(out, step)),
        (Step::Level(step), _) => runtime::level(out, step, work),
        (Step::ForgetLevels {}, _) => Ok(runtime::forget_levels(out)),

        (Step::ForgetStart {}, _) => Ok(start::forget(out, goal, work)),
        (Step::Specialise(step), _) => Ok(start::specialise(out, step)),
        (Step::Explore(step), Goal::Start(problem)) => start::explore(out, problem, step, work),
        (Step::Returns(step), Goal::Start(problem)) => start::returns(out, problem, step, work),
        (Step::ChainsFromStart {}, _) => Ok(entry::chains_from_start(out)),
        (Step::Invariant(step), Goal::Entered(problem)) => start::invariant(out, problem, step, work),
        (_, Goal::Entered(problem)) => dispatch(out, &Goal::Adp(problem.adps().clone()), step, work),
        (_, Goal::Reducts(problem)) => dispatch(out, &Goal::Dp(problem.pairs().clone()), step, work),
        _ => Err(CertificateFlaw::WrongGoal.into()),
    }
}

/// The symbols that a step adds to the signature.
pub(super) fn new_symbols(step: &Step) -> Vec<&Symbol> {
    match step {
        Step::Uncurrying(step) => step.fusions.iter().map(|(_, fused)| fused).collect(),
        Step::ChosenBranches(step) => step.copies.iter().map(|(_, copy)| copy).collect(),
        _ => Vec::new(),
    }
}

/// Concludes that the `strict` ADPs lose their annotations, since each has the stated property.
fn lose_annotations(strict: impl ExactSizeIterator<Item = RuleId>, property: &'static str) -> Text {
    let [has, loses] = match strict.len() {
        1 => [" has ", ", so it loses its annotations."],
        _ => [" have ", ", so they lose their annotations."],
    };
    text![Text::labels(strict), has, property, loses]
}
