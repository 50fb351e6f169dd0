//! Switches between innermost and full rewriting.

use surely_kernel::Strategy;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{Goal, SystemProblem};
use surely_kernel::rules::system::duplicating_chain_criterion::Ranking;
use surely_kernel::rules::system::silent_switch::SilentSwitch;

use super::duplicating_chain_criterion::ranking;
use crate::engine::{Budget, Method, Role};

#[derive(Clone)]
pub(crate) struct SwitchToInnermost;

impl Method for SwitchToInnermost {
    type Subject = SystemProblem;

    fn name(&self) -> &'static str {
        "switch_to_innermost"
    }

    fn find(&mut self, system: &SystemProblem, budget: &Budget) -> Option<Vec<Step>> {
        (system.strategy() == Strategy::Full && strategies_agree(system, budget))
            .then(|| vec![Step::SwitchToInnermost {}])
    }
}

/// A system that copies may have a proof of its own for full rewriting, whose rules are verified. So this can be undone.
#[derive(Clone)]
pub(crate) struct SilentCoins;

impl Method for SilentCoins {
    type Subject = SystemProblem;

    const ROLE: Role = Role::Transform;

    fn name(&self) -> &'static str {
        "silent_switch"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, system: &SystemProblem, budget: &Budget) -> Option<Vec<Step>> {
        let Ranking { copied, ranks, .. } = ranking(system, budget)?;
        let step = Step::SilentSwitch(SilentSwitch { copied, ranks });
        budget.apply(&Goal::System(system.clone()), &step).is_ok().then(|| vec![step])
    }
}

/// The goal gets harder, but rule removal applies only there.
#[derive(Clone)]
pub(crate) struct SwitchToFull;

impl Method for SwitchToFull {
    type Subject = SystemProblem;

    const ROLE: Role = Role::Transform;

    fn name(&self) -> &'static str {
        "switch_to_full"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, system: &SystemProblem, budget: &Budget) -> Option<Vec<Step>> {
        (system.strategy() == Strategy::Innermost && !strategies_agree(system, budget))
            .then(|| vec![Step::SwitchToFull {}])
    }
}

fn strategies_agree(system: &SystemProblem, budget: &Budget) -> bool {
    system.rules().iter().all(|(_, rule)| rule.is_linear())
        && system.rules().require_non_overlapping(&budget.work()).is_ok()
}
