//! Reduction pairs with finite models.

use surely_kernel::certificate::Step;
use surely_kernel::goals::AdpProblem;

use crate::engine::{Budget, Method};
use crate::templates::finite_model::{Effort, FINITE_MODELS, by_folding, by_patterns};

/// The states are the patterns of the rules.
#[derive(Clone)]
pub(crate) struct PatternModel(pub Effort);

impl Method for PatternModel {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        FINITE_MODELS
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        by_patterns(problem, self.0.grown(budget), budget).map(|step| vec![step])
    }
}

/// The states are the classes of an e-graph.
#[derive(Clone)]
pub(crate) struct FoldedModel(pub Effort);

impl Method for FoldedModel {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        "egraph_models"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        by_folding(problem, self.0.grown(budget), budget).map(|step| vec![step])
    }
}
