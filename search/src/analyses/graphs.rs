//! Dependency graphs and call graphs.

use surely_kernel::base::graph::cyclic_components;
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

/// The components of a call graph, each sorted and after all that it calls.
pub(crate) fn callees_first(mut edges: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    // With a loop on each symbol, every component counts as cyclic.
    edges.iter_mut().enumerate().for_each(|(caller, callees)| callees.push(caller));
    let components = cyclic_components(&edges);
    let mut component_of = vec![0; edges.len()];
    for (index, component) in components.iter().enumerate() {
        component.iter().for_each(|&symbol| component_of[symbol] = index);
    }
    let (mut callers, mut waiting) = (vec![Vec::new(); components.len()], vec![0; components.len()]);
    for (caller, callees) in edges.iter().enumerate() {
        for &callee in callees.iter().filter(|&&callee| component_of[callee] != component_of[caller]) {
            callers[component_of[callee]].push(component_of[caller]);
            waiting[component_of[caller]] += 1;
        }
    }
    let mut ready: Vec<usize> = (0..components.len()).filter(|&index| waiting[index] == 0).collect();
    let mut order = Vec::new();
    while let Some(index) = ready.pop() {
        order.push(components[index].clone());
        for &caller in &callers[index] {
            waiting[caller] -= 1;
            ready.extend((waiting[caller] == 0).then_some(caller));
        }
    }
    order
}
