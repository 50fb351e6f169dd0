//! The subterm criterion, for innermost problems with at most one annotation in each branch.

use surely_kernel::Strategy;
use surely_kernel::certificate::Step;
use surely_kernel::goals::AdpProblem;
use surely_kernel::rules::adps::subterm_criterion::SubtermCriterion;

use crate::analyses::projection::project;
use crate::engine::{Budget, Method};

#[derive(Clone)]
pub(crate) struct Subterm;

impl Method for Subterm {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        "subterm_criterion"
    }

    fn find(&mut self, problem: &AdpProblem, _: &Budget) -> Option<Vec<Step>> {
        let alone = problem.annotations().all(|(id, mark)| problem.annotations_in(id.adp, mark.branch).len() == 1);
        if problem.strategy() != Strategy::Innermost || !alone {
            return None;
        }
        let (projection, strict) = project(&problem.pairs().collect::<Vec<_>>(), &|_, _| true)?;
        let mut strict: Vec<_> =
            problem.annotations().zip(strict).filter_map(|((id, _), strict)| strict.then_some(id.adp)).collect();
        strict.dedup();
        Some(vec![Step::SubtermCriterion(SubtermCriterion { projection, strict })])
    }
}
