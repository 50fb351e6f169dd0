//! Splits a problem into the components of its dependency graph.

use surely_kernel::Strategy;
use surely_kernel::adp::AdpProblem;
use surely_kernel::dp::{DpProblem, Pair};
use surely_kernel::limits::Work;
use surely_kernel::rules::classical::graph::PairGraph;
use surely_kernel::rules::dependency_graph::DependencyGraph;
use surely_kernel::step::Step;

use crate::context::Context;

/// In full rewriting, the order of each component has to orient all rules. Beyond this many symbols in all
/// those copies, the components stay together, and one order serves them all.
const MAX_COPIED_SIZE: usize = 1_000_000;

pub(super) fn on_adps(problem: &AdpProblem, _: &Context) -> Option<Step> {
    let mut components = problem.components(&sparse_budget(problem.pairs())).ok()?;
    if problem.strategy() == Strategy::Full && components.len() * problem.flagged().size() > MAX_COPIED_SIZE {
        components = vec![components.concat()];
    }
    splits(&components, problem.annotated().len()).then_some(Step::DependencyGraph(DependencyGraph { components }))
}

pub(super) fn on_pairs(problem: &DpProblem, _: &Context) -> Option<Step> {
    let components = problem.components(&sparse_budget(problem.pairs().values())).ok()?;
    splits(&components, problem.pairs().len()).then_some(Step::PairGraph(PairGraph { components }))
}

/// The work for a graph on the pairs. It grows linearly, so a large and dense graph is given up. Such a graph
/// seldom splits, and the orders need none.
pub(super) fn sparse_budget<'a>(pairs: impl Iterator<Item = &'a Pair>) -> Work {
    Work::limited_to(5_000_000 + pairs.map(|pair| 100 * (pair.lhs.size() + pair.rhs.size()) as u64).sum::<u64>())
}

fn splits<Id>(components: &[Vec<Id>], nodes: usize) -> bool {
    components.iter().all(|component| component.len() < nodes)
}
