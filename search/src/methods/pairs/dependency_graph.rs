//! Splits a problem into the components of its dependency graph.

use surely_kernel::certificate::Step;
use surely_kernel::goals::DpProblem;
use surely_kernel::rules::pairs::dependency_graph::PairGraph;

use crate::analyses::graphs::{sparse_work, splits};
use crate::engine::{Budget, Method};

#[derive(Clone)]
pub(crate) struct Components;

impl Method for Components {
    type Subject = DpProblem;

    fn name(&self) -> &'static str {
        "pair_graph"
    }

    fn find(&mut self, problem: &DpProblem, _: &Budget) -> Option<Vec<Step>> {
        let components = problem.components(&sparse_work(problem.pairs().values())).ok()?;
        splits(&components, problem.pairs().len()).then(|| vec![Step::PairGraph(PairGraph { components })])
    }
}
