//! The cycles of a directed graph.

/// The strongly connected components that hold a cycle, each sorted, in the order of their least nodes.
/// `edges[i]` lists the successors of node `i`. The method is Kosaraju's, without recursion.
pub fn cyclic_components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (from, successors) in edges.iter().enumerate() {
        successors.iter().for_each(|&to| reversed[to].push(from));
    }
    let mut seen = vec![false; edges.len()];
    let finished: Vec<usize> = (0..edges.len()).flat_map(|node| postorder(edges, node, &mut seen)).collect();
    seen.fill(false);
    let mut components: Vec<Vec<usize>> =
        finished.into_iter().rev().map(|node| postorder(&reversed, node, &mut seen)).collect();
    components.retain(|nodes| nodes.len() > 1 || nodes.iter().any(|node| edges[*node].contains(node)));
    components.iter_mut().for_each(|nodes| nodes.sort_unstable());
    components.sort_unstable();
    components
}

/// The nodes not seen before that `start` reaches, in the order in which a depth-first search leaves them.
fn postorder(edges: &[Vec<usize>], start: usize, seen: &mut [bool]) -> Vec<usize> {
    let (mut order, mut path) = (Vec::new(), Vec::new());
    if !std::mem::replace(&mut seen[start], true) {
        path.push((start, edges[start].iter()));
    }
    while let Some((node, successors)) = path.last_mut() {
        if let Some(&next) = successors.find(|&&next| !seen[next]) {
            seen[next] = true;
            path.push((next, edges[next].iter()));
        } else {
            order.push(*node);
            path.pop();
        }
    }
    order
}
