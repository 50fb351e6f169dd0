//! Transformations of ADPs. Each method makes one pass over all ADPs and evaluates the sure calls in what it
//! gets. The driver combines passes, one round behind for each, and backs out of those that do not help.

mod egraph;
mod instantiation;
mod places;
mod plan;
mod rewriting;

use surely_kernel::certificate::Step;
use surely_kernel::goals::AdpProblem;

use crate::engine::{Budget, Method, Role};

#[derive(Clone, Copy)]
pub(crate) enum Transformation {
    SureCalls,
    Coins,
    GroundCalls,
    RuleOverlap,
    Instantiation,
    ForwardInstantiation,
}

impl Method for Transformation {
    type Subject = AdpProblem;

    const ROLE: Role = Role::Transform;

    fn name(&self) -> &'static str {
        match self {
            Self::SureCalls => egraph::NAME,
            Self::Coins | Self::GroundCalls => rewriting::NAME,
            Self::RuleOverlap => "rule_overlap",
            Self::Instantiation => "instantiation",
            Self::ForwardInstantiation => "forward_instantiation",
        }
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        let mut plan = plan::start(problem, budget)?;
        rewriting::evaluate_sure_calls(&mut plan);
        let before = plan.length();
        match self {
            Self::SureCalls => {}
            Self::Coins => rewriting::flip_each_coin(&mut plan),
            Self::GroundCalls => rewriting::evaluate_ground_calls(&mut plan),
            Self::RuleOverlap => instantiation::rule_overlap(&mut plan),
            Self::Instantiation => instantiation::backward(&mut plan),
            Self::ForwardInstantiation => instantiation::forward(&mut plan),
        }
        if plan.length() > before {
            rewriting::evaluate_sure_calls(&mut plan);
        }
        Some(plan.into_steps())
    }
}
