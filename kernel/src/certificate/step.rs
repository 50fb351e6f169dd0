//! The steps of a certificate.

use serde::{Deserialize, Serialize};

use crate::estimates::UsableRules;
use crate::rejection::{CertificateFlaw, Rejection, require};
use crate::rules::adps::chosen_branches::ChosenBranches;
use crate::rules::adps::dependency_graph::DependencyGraph;
use crate::rules::adps::finite_model::FiniteModel;
use crate::rules::adps::geometric_drift::GeometricDrift;
use crate::rules::adps::instantiation::{Instances, RuleOverlap};
use crate::rules::adps::piecewise_linear::PiecewiseLinear;
use crate::rules::adps::reduction_pair::ReductionPair;
use crate::rules::adps::rewriting::Rewrite;
use crate::rules::adps::single_annotations::SingleAnnotations;
use crate::rules::adps::subterm_criterion::SubtermCriterion;
use crate::rules::adps::usable_terms::UsableTerms;
use crate::rules::pairs::dependency_graph::PairGraph;
use crate::rules::pairs::innermost_chains::InnermostChains;
use crate::rules::pairs::reduction_pair::PairRuleRemoval;
use crate::rules::pairs::remove_pairs::RemovePairs;
use crate::rules::pairs::rewriting::RewritePair;
use crate::rules::pairs::transformation::{Instantiate, Narrow};
use crate::rules::runtime::count::Count;
use crate::rules::runtime::finite_state::FiniteState;
use crate::rules::runtime::follow_calls::Copies;
use crate::rules::runtime::level::Level;
use crate::rules::runtime::propagate::Propagate;
use crate::rules::runtime::reachable_rules::ReachableRules;
use crate::rules::start::explore::Explore;
use crate::rules::start::invariant::Invariant;
use crate::rules::start::returns::Returns;
use crate::rules::start::specialise::Specialise;
use crate::rules::system::duplicating_chain_criterion::Ranking;
use crate::rules::system::finite_model_removal::FiniteModelRemoval;
use crate::rules::system::monotone_order::MonotoneOrder;
use crate::rules::system::silent_switch::SilentSwitch;
use crate::rules::system::uncurrying::Uncurrying;
use crate::schedulers::{SlowWitness, Witness};

/// Which proof rules may be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scope {
    /// The rules of Kassing and Giesl's paper, and the classical DP framework. They give no NO.
    Paper,
    /// Every rule.
    All,
    /// The rules that `surely-verified` has, whose soundness is a theorem in Lean. They include the paper's.
    Verified,
}

/// A proof rule with what it claims.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "snake_case", deny_unknown_fields)]
pub enum Step {
    ChainCriterion {},
    SwitchToInnermost {},
    MonotoneOrder(MonotoneOrder),
    DependencyGraph(DependencyGraph),
    UsableTerms(UsableTerms),
    UsableRules(UsableRules),
    ReductionPair(ReductionPair),
    SubtermCriterion(SubtermCriterion),
    ProbabilityRemoval {},
    Rewriting(Rewrite),
    Instantiation(Instances),
    ForwardInstantiation(Instances),
    RuleOverlap(RuleOverlap),

    DependencyPairs {},
    PairGraph(PairGraph),
    PairUsableRules(UsableRules),
    RemovePairs(RemovePairs),
    InnermostChains(InnermostChains),
    PairRewriting(RewritePair),
    PairNarrowing(Narrow),
    PairInstantiation(Instantiate),
    PairForwardInstantiation(Instantiate),
    Uncurrying(Uncurrying),
    PairRuleRemoval(PairRuleRemoval),

    SwitchToFull {},
    RuleRemoval(MonotoneOrder),
    DuplicatingChainCriterion(Ranking),
    SingleAnnotations(SingleAnnotations),
    FilteredReductionPair(ReductionPair),
    PiecewiseLinear(PiecewiseLinear),
    FiniteModel(FiniteModel),
    FiniteModelRemoval(FiniteModelRemoval),
    Witness(Witness),

    ForgetProbabilities {},
    SilentSwitch(SilentSwitch),
    ChosenBranches(ChosenBranches),
    GeometricDrift(GeometricDrift),
    ReachableRules(ReachableRules),
    FollowCalls(Copies),
    OrthogonalSwitch(Copies),
    Count(Count),
    Propagate(Propagate),
    FiniteState(FiniteState),
    Level(Level),
    ForgetLevels {},
    SlowWitness(SlowWitness),
    ForgetStart {},
    Specialise(Specialise),
    Explore(Explore),
    Returns(Returns),
    ChainsFromStart {},
    Invariant(Invariant),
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
            Self::Uncurrying(_) => ("uncurrying", Scope::Verified),
            Self::PairRuleRemoval(_) => ("pair_rule_removal", Scope::Paper),

            Self::SwitchToFull {} => ("switch_to_full", Scope::Verified),
            Self::RuleRemoval(_) => ("rule_removal", Scope::Verified),
            Self::DuplicatingChainCriterion(_) => ("duplicating_chain_criterion", Scope::Verified),
            Self::SingleAnnotations(_) => ("single_annotations", Scope::Verified),
            Self::FilteredReductionPair(_) => ("filtered_reduction_pair", Scope::Verified),
            Self::PiecewiseLinear(_) => ("piecewise_linear", Scope::Verified),
            Self::FiniteModel(_) => ("finite_model", Scope::Verified),
            Self::FiniteModelRemoval(_) => ("finite_model_removal", Scope::Verified),
            Self::Witness(_) => ("witness", Scope::Verified),

            Self::ForgetProbabilities {} => ("forget_probabilities", Scope::Verified),
            Self::SilentSwitch(_) => ("silent_switch", Scope::Verified),
            Self::ChosenBranches(_) => ("chosen_branches", Scope::Verified),
            Self::GeometricDrift(_) => ("geometric_drift", Scope::Verified),
            Self::ReachableRules(_) => ("reachable_rules", Scope::Verified),
            Self::FollowCalls(_) => ("follow_calls", Scope::Verified),
            Self::OrthogonalSwitch(_) => ("orthogonal_switch", Scope::Verified),
            Self::Count(_) => ("count", Scope::Verified),
            Self::Propagate(_) => ("propagate", Scope::Verified),
            Self::FiniteState(_) => ("finite_state", Scope::Verified),
            Self::Level(_) => ("level", Scope::Verified),
            Self::ForgetLevels {} => ("forget_levels", Scope::Verified),
            Self::SlowWitness(_) => ("slow_witness", Scope::Verified),
            Self::ForgetStart {} => ("forget_start", Scope::Verified),
            Self::Specialise(_) => ("specialise", Scope::Verified),
            Self::Explore(_) => ("explore", Scope::Verified),
            Self::Returns(_) => ("returns", Scope::Verified),
            Self::ChainsFromStart {} => ("chains_from_start", Scope::Verified),
            Self::Invariant(_) => ("invariant", Scope::Verified),
        }
    }

    /// Whether the step uses a wider form of its rule, which the paper does not have.
    fn is_widened(&self) -> bool {
        match self {
            Self::ReductionPair(step) | Self::FilteredReductionPair(step) => !step.is_natural(),
            Self::MonotoneOrder(step) | Self::RuleRemoval(step) => !step.interpretation.is_natural(),
            Self::RemovePairs(step) => step.argument.has_open_symbols(),
            Self::SingleAnnotations(step) => step.argument.iter().any(|argument| argument.has_open_symbols()),
            _ => false,
        }
    }

    /// Whether a proof that begins with this step is about the start term, and not about all terms.
    pub(super) fn is_about_the_start(&self) -> bool {
        matches!(
            self,
            Self::ForgetStart {}
                | Self::OrthogonalSwitch(_)
                | Self::Specialise(_)
                | Self::Explore(_)
                | Self::Returns(_)
                | Self::ChainsFromStart {}
        )
    }

    pub fn name(&self) -> &'static str {
        self.describe().0
    }

    pub fn is_in(&self, scope: Scope) -> bool {
        let least = self.describe().1;
        match scope {
            Scope::Paper => least == Scope::Paper && !self.is_widened(),
            Scope::Verified => least != Scope::All,
            Scope::All => true,
        }
    }

    pub(super) fn require_in(&self, scope: Scope) -> Result<(), Rejection> {
        let flaw = if scope == Scope::Verified { CertificateFlaw::NotVerified } else { CertificateFlaw::OutOfScope };
        require(self.is_in(scope), flaw)
    }
}
