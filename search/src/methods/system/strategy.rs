//! Switches between innermost and full rewriting.

use surely_kernel::Strategy;
use surely_kernel::certificate::Step;
use surely_kernel::goals::SystemProblem;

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
