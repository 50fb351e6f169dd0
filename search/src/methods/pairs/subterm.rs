//! The subterm criterion.

use surely_kernel::certificate::Step;
use surely_kernel::goals::DpProblem;
use surely_kernel::rules::pairs::remove_pairs::{Argument, RemovePairs};

use crate::analyses::projection::project;
use crate::engine::{Budget, Method};

#[derive(Clone)]
pub(crate) struct Subterm;

impl Method for Subterm {
    type Subject = DpProblem;

    fn name(&self) -> &'static str {
        "pair_subterm_criterion"
    }

    fn find(&mut self, problem: &DpProblem, _: &Budget) -> Option<Vec<Step>> {
        if !problem.has_terminating_arguments() {
            return None;
        }
        let (projection, strict) = project(&problem.pairs().values().collect::<Vec<_>>(), &|_, _| true)?;
        let strict = problem.pairs().keys().zip(strict).filter_map(|(&id, strict)| strict.then_some(id)).collect();
        Some(vec![Step::RemovePairs(RemovePairs { strict, argument: Argument::Subterm { projection } })])
    }
}
