//! Steps, and the one function that applies them.

use serde::{Deserialize, Serialize};

use crate::goal::Goal;
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::rule::Rule;
use crate::rules::{self, classical};

/// Which proof rules may be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scope {
    /// The rules of Kassing and Giesl's paper, and the classical DP framework. They give no NO.
    Paper,
    /// Every rule.
    All,
    /// The rules that the checker in Lean has, whose soundness is a theorem there.
    Verified,
}

/// A proof rule with what it claims.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "snake_case", deny_unknown_fields)]
pub enum Step {
    ChainCriterion {},
    SwitchToInnermost {},
    MonotoneOrder(rules::monotone_order::MonotoneOrder),
    DependencyGraph(rules::dependency_graph::DependencyGraph),
    UsableTerms(rules::usable_terms::UsableTerms),
    UsableRules(rules::usable_rules::UsableRules),
    ReductionPair(rules::reduction_pair::ReductionPair),
    SubtermCriterion(rules::subterm::SubtermCriterion),
    ProbabilityRemoval {},
    Rewriting(rules::rewriting::Rewrite),
    Instantiation(rules::instantiation::Instances),
    ForwardInstantiation(rules::instantiation::Instances),
    RuleOverlap(rules::instantiation::RuleOverlap),

    DependencyPairs {},
    PairGraph(classical::graph::PairGraph),
    PairUsableRules(rules::usable_rules::UsableRules),
    RemovePairs(classical::argument::RemovePairs),
    InnermostChains(classical::confluence::InnermostChains),
    PairRewriting(classical::confluence::RewritePair),
    PairNarrowing(classical::transformation::Narrow),
    PairInstantiation(classical::transformation::Instantiate),
    PairForwardInstantiation(classical::transformation::Instantiate),
    Uncurrying(classical::uncurrying::Uncurrying),
    PairRuleRemoval(classical::reduction_pair::PairRuleRemoval),

    SwitchToFull {},
    RuleRemoval(rules::monotone_order::MonotoneOrder),
    DuplicatingChainCriterion(rules::duplicating::Ranking),
    SingleAnnotations(rules::single_annotations::SingleAnnotations),
    FilteredReductionPair(rules::reduction_pair::ReductionPair),
    PiecewiseLinear(rules::wide::piecewise::PiecewiseLinear),
    FiniteModel(rules::wide::finite_model::FiniteModel),
    FiniteModelRemoval(rules::wide::removal::FiniteModelRemoval),
    Witness(crate::disproof::Witness),
}

impl Step {
    /// The name of the rule in a certificate, and the least scope that holds it.
    fn describe(&self) -> (&'static str, Scope) {
        match self {
            Self::ChainCriterion {} => ("chain_criterion", Scope::Paper),
            Self::SwitchToInnermost {} => ("switch_to_innermost", Scope::Paper),
            Self::MonotoneOrder(_) => ("monotone_order", Scope::Paper),
            Self::DependencyGraph(_) => ("dependency_graph", Scope::Paper),
            Self::UsableTerms(_) => ("usable_terms", Scope::Paper),
            Self::UsableRules(_) => ("usable_rules", Scope::Paper),
            Self::ReductionPair(_) => ("reduction_pair", Scope::Paper),
            Self::SubtermCriterion(_) => ("subterm_criterion", Scope::Paper),
            Self::ProbabilityRemoval {} => ("probability_removal", Scope::Paper),
            Self::Rewriting(_) => ("rewriting", Scope::Paper),
            Self::Instantiation(_) => ("instantiation", Scope::Paper),
            Self::ForwardInstantiation(_) => ("forward_instantiation", Scope::Paper),
            Self::RuleOverlap(_) => ("rule_overlap", Scope::Paper),

            Self::DependencyPairs {} => ("dependency_pairs", Scope::Paper),
            Self::PairGraph(_) => ("pair_graph", Scope::Paper),
            Self::PairUsableRules(_) => ("pair_usable_rules", Scope::Paper),
            Self::RemovePairs(_) => ("remove_pairs", Scope::Paper),
            Self::InnermostChains(_) => ("innermost_chains", Scope::Paper),
            Self::PairRewriting(_) => ("pair_rewriting", Scope::Paper),
            Self::PairNarrowing(_) => ("pair_narrowing", Scope::Paper),
            Self::PairInstantiation(_) => ("pair_instantiation", Scope::Paper),
            Self::PairForwardInstantiation(_) => ("pair_forward_instantiation", Scope::Paper),
            Self::Uncurrying(_) => ("uncurrying", Scope::All),
            Self::PairRuleRemoval(_) => ("pair_rule_removal", Scope::Paper),

            Self::SwitchToFull {} => ("switch_to_full", Scope::All),
            Self::RuleRemoval(_) => ("rule_removal", Scope::All),
            Self::DuplicatingChainCriterion(_) => ("duplicating_chain_criterion", Scope::All),
            Self::SingleAnnotations(_) => ("single_annotations", Scope::All),
            Self::FilteredReductionPair(_) => ("filtered_reduction_pair", Scope::All),
            Self::PiecewiseLinear(_) => ("piecewise_linear", Scope::All),
            Self::FiniteModel(_) => ("finite_model", Scope::All),
            Self::FiniteModelRemoval(_) => ("finite_model_removal", Scope::All),
            Self::Witness(_) => ("witness", Scope::All),
        }
    }

    pub fn name(&self) -> &'static str {
        self.describe().0
    }

    pub fn is_in(&self, scope: Scope) -> bool {
        self.require_in(scope).is_ok()
    }

    /// Whether the Lean checker has this rule, with the argument and the order that the step gives it.
    pub fn is_verified(&self) -> bool {
        self.is_in(Scope::Verified)
    }

    pub(crate) fn require_in(&self, scope: Scope) -> Result<(), Rejection> {
        match scope {
            Scope::All => Ok(()),
            Scope::Paper => require(self.describe().1 == Scope::Paper, Rejection::OutOfScope),
            Scope::Verified => crate::verified::missing(self).map_or(Ok(()), |part| Err(Rejection::NotVerified(part))),
        }
    }
}

/// Checks a step, and gives the goals that remain. The goal holds if they all do.
pub fn apply(goal: &Goal, step: &Step, scope: Scope, work: &Work) -> Result<Vec<Goal>, Rejection> {
    step.require_in(scope)?;
    work.keep(8 + 2 * goal.weight())?;
    let mut goals = match goal {
        Goal::System(system) => {
            work.spend(8 * system.rules.size())?;
            system.rules.refuse_any(Rule::has_extra_variable, Rejection::ExtraVariable)?;
            vec![match step {
                Step::ChainCriterion {} => Goal::Adp(rules::chain_criterion::apply(system, work)?),
                Step::SwitchToInnermost {} => Goal::System(rules::switch_to_innermost::apply(system, work)?),
                Step::SwitchToFull {} => Goal::System(rules::switch_to_full::apply(system)),
                Step::MonotoneOrder(step) => Goal::System(rules::monotone_order::direct(system, step, work)?),
                Step::DependencyPairs {} => Goal::Dp(classical::entry::dependency_pairs(system, work)?),
                Step::Uncurrying(step) => Goal::System(classical::uncurrying::apply(system, step, work)?),
                Step::FiniteModelRemoval(step) => Goal::System(rules::wide::removal::apply(system, step, work)?),
                Step::RuleRemoval(step) => Goal::System(rules::monotone_order::remove(system, step, work)?),
                Step::DuplicatingChainCriterion(step) => Goal::Adp(rules::duplicating::apply(system, step, work)?),
                _ => return Err(Rejection::WrongGoal),
            }]
        }
        Goal::Adp(adps) => match step {
            Step::DependencyGraph(step) => rules::dependency_graph::apply(adps, step, work)?,
            Step::ProbabilityRemoval {} => vec![Goal::Dp(classical::entry::remove_probability(adps, work)?)],
            _ => vec![Goal::Adp(match step {
                Step::UsableTerms(step) => rules::usable_terms::apply(adps, step, work)?,
                Step::UsableRules(step) => rules::usable_rules::on_adps(adps, step, work)?,
                Step::ReductionPair(step) => rules::reduction_pair::apply(adps, step, work)?,
                Step::SubtermCriterion(step) => rules::subterm::apply(adps, step, work)?,
                Step::Rewriting(step) => rules::rewriting::apply(adps, step, work)?,
                Step::Instantiation(step) => rules::instantiation::backward(adps, step, work)?,
                Step::ForwardInstantiation(step) => rules::instantiation::forward(adps, step, work)?,
                Step::RuleOverlap(step) => rules::instantiation::rule_overlap(adps, step, work)?,
                Step::SingleAnnotations(step) => rules::single_annotations::apply(adps, step, work)?,
                Step::FilteredReductionPair(step) => rules::filtered_pair::apply(adps, step, work)?,
                Step::PiecewiseLinear(step) => rules::wide::piecewise::apply(adps, step, work)?,
                Step::FiniteModel(step) => rules::wide::finite_model::apply(adps, step, work)?,
                _ => return Err(Rejection::WrongGoal),
            })],
        },
        Goal::Dp(pairs) => match step {
            Step::PairGraph(step) => classical::graph::apply(pairs, step, work)?,
            _ => vec![Goal::Dp(match step {
                Step::PairUsableRules(step) => rules::usable_rules::on_pairs(pairs, step, work)?,
                Step::InnermostChains(step) => classical::confluence::switch(pairs, step, work)?,
                Step::PairRewriting(step) => classical::confluence::rewrite_pair(pairs, step, work)?,
                Step::PairNarrowing(step) => classical::transformation::narrow(pairs, step, work)?,
                Step::PairInstantiation(step) => classical::transformation::backward(pairs, step, work)?,
                Step::PairForwardInstantiation(step) => classical::transformation::forward(pairs, step, work)?,
                Step::RemovePairs(step) => classical::argument::apply(pairs, step, work)?,
                Step::PairRuleRemoval(step) => classical::reduction_pair::remove_rules(pairs, step, work)?,
                _ => return Err(Rejection::WrongGoal),
            })],
        },
    };
    goals.retain(|goal| goal.weight() > 0);
    Ok(goals)
}
