//! A tree of moves that has been played.

use super::bound::Bound;
use super::witness::Move;
use crate::base::limits::{Limit, Work};
use crate::terms::Term;

/// A checked tree. Its nodes are listed depth first.
#[derive(Clone, Debug)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// An upper bound on the probability that the tree and all its calls stop.
    pub value: Bound,
    /// The same for returning each result of its pattern, which does not count as stopping.
    pub returns: Vec<Bound>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub term: Term,
    pub action: Move,
    /// The nodes that follow: one for each branch of a step or a call, none after an end or a return, and else one.
    pub next: Vec<usize>,
}

impl Tree {
    /// Adds a node, and pays for it and for a weight with so many counters.
    pub(crate) fn grow(
        &mut self,
        parent: Option<usize>,
        term: Term,
        action: &Move,
        counters: usize,
        work: &Work,
    ) -> Result<usize, Limit> {
        work.keep(4 + counters)?;
        let index = self.nodes.len();
        if let Some(parent) = parent {
            self.nodes[parent].next.push(index);
        }
        self.nodes.push(Node { term, action: action.clone(), next: Vec::new() });
        Ok(index)
    }
}
