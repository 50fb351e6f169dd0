//! Usable rules.

use surely_kernel::certificate::Step;
use surely_kernel::estimates::Usability;
use surely_kernel::goals::DpProblem;

use crate::analyses::usable::fewer_rules;
use crate::engine::{Budget, Method};

#[derive(Clone)]
pub(crate) struct Rules;

impl Method for Rules {
    type Subject = DpProblem;

    fn name(&self) -> &'static str {
        "pair_usable_rules"
    }

    fn find(&mut self, problem: &DpProblem, budget: &Budget) -> Option<Vec<Step>> {
        let usable =
            fewer_rules(problem.rewriting(), problem.pairs().values(), Usability::ByUnification, &budget.work())?;
        Some(vec![Step::PairUsableRules(usable)])
    }
}
