//! The limits of the search for dependency graphs.

use surely_kernel::estimates::Pair;
use surely_kernel::limits::Work;

/// The work for a graph on the pairs. It grows linearly, so a large and dense graph is given up. Such a graph
/// seldom splits, and the orders need none.
pub(crate) fn sparse_work<'a>(pairs: impl Iterator<Item = &'a Pair>) -> Work {
    Work::limited_to(5_000_000 + pairs.map(|pair| 100 * (pair.lhs.size() + pair.rhs.size()) as u64).sum::<u64>())
}

/// Whether each component is smaller than the graph.
pub(crate) fn splits<Id>(components: &[Vec<Id>], nodes: usize) -> bool {
    components.iter().all(|component| component.len() < nodes)
}
