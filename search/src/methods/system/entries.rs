//! The steps that lead from a system to ADPs or to classical pairs.

use surely_kernel::certificate::Step;
use surely_kernel::goals::SystemProblem;

use crate::analyses::systems::{DEPENDENCY_PAIRS, is_blocked_by_duplication, is_sure, wants_adps};
use crate::engine::{Budget, Method, Role};

#[derive(Clone)]
pub(crate) struct DependencyPairs;

impl Method for DependencyPairs {
    type Subject = SystemProblem;

    const ROLE: Role = Role::Enter;

    fn name(&self) -> &'static str {
        DEPENDENCY_PAIRS
    }

    fn find(&mut self, system: &SystemProblem, _: &Budget) -> Option<Vec<Step>> {
        is_sure(system.rules()).then(|| vec![Step::DependencyPairs {}])
    }
}

#[derive(Clone)]
pub(crate) struct ChainCriterion;

impl Method for ChainCriterion {
    type Subject = SystemProblem;

    const ROLE: Role = Role::Enter;

    fn name(&self) -> &'static str {
        "chain_criterion"
    }

    fn find(&mut self, system: &SystemProblem, budget: &Budget) -> Option<Vec<Step>> {
        (wants_adps(system, budget) && !is_blocked_by_duplication(system)).then(|| vec![Step::ChainCriterion {}])
    }
}
