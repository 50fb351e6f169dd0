//! Splits a problem into the components of its dependency graph.

use surely_kernel::adp::AdpProblem;
use surely_kernel::dp::DpProblem;
use surely_kernel::rules::classical::graph::PairGraph;
use surely_kernel::rules::dependency_graph::DependencyGraph;
use surely_kernel::step::Step;

use crate::context::Context;

pub(super) fn on_adps(problem: &AdpProblem, context: &Context) -> Option<Step> {
    let components = problem.components(&context.work()).ok()?;
    splits(&components, problem.annotated().len()).then_some(Step::DependencyGraph(DependencyGraph { components }))
}

pub(super) fn on_pairs(problem: &DpProblem, context: &Context) -> Option<Step> {
    let components = problem.components(&context.work()).ok()?;
    splits(&components, problem.pairs().len()).then_some(Step::PairGraph(PairGraph { components }))
}

fn splits<Id>(components: &[Vec<Id>], nodes: usize) -> bool {
    components.iter().all(|component| component.len() < nodes)
}
