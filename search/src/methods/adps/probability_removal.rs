//! The step from ADPs without probabilities to classical pairs.

use surely_kernel::certificate::Step;
use surely_kernel::goals::AdpProblem;

use crate::analyses::sorts::annotated_rules;
use crate::analyses::systems::is_sure;
use crate::engine::{Budget, Method};

#[derive(Clone)]
pub(crate) struct ProbabilityRemoval;

impl Method for ProbabilityRemoval {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        "probability_removal"
    }

    fn find(&mut self, problem: &AdpProblem, _: &Budget) -> Option<Vec<Step>> {
        let applies = annotated_rules(problem).all(|(_, rule)| rule.is_sure()) && is_sure(problem.flagged());
        applies.then(|| vec![Step::ProbabilityRemoval {}])
    }
}
