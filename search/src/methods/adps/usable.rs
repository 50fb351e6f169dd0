//! Usable terms and usable rules.

use surely_kernel::certificate::Step;
use surely_kernel::estimates::Usability;
use surely_kernel::goals::AdpProblem;
use surely_kernel::rules::adps::usable_terms::UsableTerms;

use crate::analyses::graphs::sparse_work;
use crate::analyses::usable::fewer_rules;
use crate::engine::{Budget, Method};

#[derive(Clone)]
pub(crate) struct Terms;

impl Method for Terms {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        "usable_terms"
    }

    fn find(&mut self, problem: &AdpProblem, _: &Budget) -> Option<Vec<Step>> {
        let successors =
            problem.successors(&problem.pairs().collect::<Vec<_>>(), &sparse_work(problem.pairs())).ok()?;
        let unusable = problem.annotations().zip(successors).filter(|(_, successors)| successors.is_empty());
        let drop: Vec<_> = unusable.map(|((id, _), _)| id).collect();
        (!drop.is_empty()).then(|| vec![Step::UsableTerms(UsableTerms { drop })])
    }
}

#[derive(Clone)]
pub(crate) struct Rules;

impl Method for Rules {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        "usable_rules"
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        let usable = fewer_rules(&problem.rewriting(), problem.pairs(), Usability::ByRoot, &budget.work())?;
        Some(vec![Step::UsableRules(usable)])
    }
}
