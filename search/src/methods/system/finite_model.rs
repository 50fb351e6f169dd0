//! Rule removal with a finite model.

use surely_kernel::certificate::Step;
use surely_kernel::goals::SystemProblem;

use crate::analyses::systems::allows_rule_removal;
use crate::engine::{Budget, Method};
use crate::templates::finite_model::{Effort, FINITE_MODELS, removal};

#[derive(Clone)]
pub(crate) struct ModelRemoval(pub Effort);

impl Method for ModelRemoval {
    type Subject = SystemProblem;

    fn name(&self) -> &'static str {
        FINITE_MODELS
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, system: &SystemProblem, budget: &Budget) -> Option<Vec<Step>> {
        allows_rule_removal(budget).then(|| removal(system, self.0.grown(budget), budget))?.map(|step| vec![step])
    }
}
