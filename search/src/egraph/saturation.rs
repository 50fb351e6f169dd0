//! Applies rules to an e-graph, with bounded work.
//!
//! A left side with `k` arguments can match a class in `nᵏ` ways. The matcher of `egg` lists them all before any
//! limit applies, so this one counts its steps.

use egg::Id;
use surely_kernel::statement::Rule;
use surely_kernel::terms::Term;

use super::language::{Graph, Head, Node};

const MAX_ITERATIONS: usize = 32;
/// The steps that the matches of one rule may take in one iteration.
const MATCHING_FUEL: usize = 10_000;

/// A class for each variable of a rule.
type Bindings = Vec<Option<Id>>;

/// Makes each instance of a left side equal to that of the rule's first branch, until nothing changes or the graph
/// has more than `max_nodes` nodes.
pub(crate) fn saturate(graph: &mut Graph, rules: &[&Rule], max_nodes: usize) {
    graph.rebuild();
    for _ in 0..MAX_ITERATIONS {
        let found: Vec<Vec<(Id, Bindings)>> = rules.iter().map(|rule| matches(graph, rule.lhs())).collect();
        let mut has_changed = false;
        for (rule, found) in rules.iter().zip(found) {
            for (class, bindings) in found {
                if graph.total_size() <= max_nodes
                    && let Some(result) = add_instance(graph, &rule.branches()[0].rhs, &bindings)
                {
                    has_changed |= graph.union(class, result);
                }
            }
        }
        graph.rebuild();
        if !has_changed || graph.total_size() > max_nodes {
            return;
        }
    }
}

fn add_instance(graph: &mut Graph, term: &Term, bindings: &Bindings) -> Option<Id> {
    if let Some(var) = term.as_var() {
        return *bindings.get(var.0 as usize)?;
    }
    let children = term.args().iter().map(|arg| add_instance(graph, arg, bindings)).collect::<Option<_>>()?;
    Some(graph.add(Node { head: Head::of(term), children }))
}

fn matches(graph: &Graph, pattern: &Term) -> Vec<(Id, Bindings)> {
    let bindings = vec![None; pattern.variable_bound() as usize];
    let mut matcher = Matcher { graph, pending: Vec::new(), bindings, fuel: MATCHING_FUEL, found: Vec::new() };
    for class in graph.classes_for_op(&Head::of(pattern)).into_iter().flatten() {
        matcher.pending = vec![(pattern, class)];
        matcher.extend(class);
    }
    matcher.found
}

struct Matcher<'a> {
    graph: &'a Graph,
    /// The parts of the pattern that are still to match, each with its class.
    pending: Vec<(&'a Term, Id)>,
    bindings: Bindings,
    fuel: usize,
    found: Vec<(Id, Bindings)>,
}

impl Matcher<'_> {
    /// Finds all ways to match what is pending, and leaves that as it was.
    fn extend(&mut self, root: Id) {
        let Some(fuel) = self.fuel.checked_sub(1) else { return };
        self.fuel = fuel;
        let Some((pattern, class)) = self.pending.pop() else {
            return self.found.push((root, self.bindings.clone()));
        };
        if let Some(var) = pattern.as_var() {
            let earlier = self.bindings[var.0 as usize].replace(class);
            if earlier.is_none_or(|earlier| earlier == class) {
                self.extend(root);
            }
            self.bindings[var.0 as usize] = earlier;
        } else {
            let (head, depth) = (Head::of(pattern), self.pending.len());
            for node in self.graph[class].nodes.iter().filter(|node| node.head == head) {
                self.pending.extend(pattern.args().iter().zip(node.children.iter().copied()));
                self.extend(root);
                self.pending.truncate(depth);
            }
        }
        self.pending.push((pattern, class));
    }
}
