//! Splits a problem into the components of its dependency graph.

use surely_kernel::Strategy;
use surely_kernel::certificate::Step;
use surely_kernel::goals::AdpProblem;
use surely_kernel::rules::adps::dependency_graph::DependencyGraph;

use crate::analyses::graphs::{sparse_work, splits};
use crate::engine::{Budget, Method};

/// In full rewriting, the order of each component has to orient all rules. Beyond this many symbols in all
/// those copies, the components stay together, and one order serves them all.
const MAX_COPIED_SIZE: usize = 1_000_000;

#[derive(Clone)]
pub(crate) struct Components;

impl Method for Components {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        "dependency_graph"
    }

    fn find(&mut self, problem: &AdpProblem, _: &Budget) -> Option<Vec<Step>> {
        let mut components = problem.components(&sparse_work(problem.pairs())).ok()?;
        if problem.strategy() == Strategy::Full && components.len() * problem.flagged().size() > MAX_COPIED_SIZE {
            components = vec![components.concat()];
        }
        splits(&components, problem.annotated().len())
            .then(|| vec![Step::DependencyGraph(DependencyGraph { components })])
    }
}
