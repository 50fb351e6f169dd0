//! A discrimination tree: it narrows down which of many terms may unify with a given one.

use super::symbol::Symbol;
use super::term::Term;
use crate::base::hash::Map;
use crate::base::limits::{Limit, Work};

/// How many symbols of each term, in preorder, the tree tells apart.
const KEY_LENGTH: usize = 24;

/// A symbol, or `None` for any variable.
type Key = Option<Symbol>;

#[derive(Debug)]
pub struct Index<T> {
    nodes: Vec<Node<T>>,
    edges: Map<(usize, Key), usize>,
}

#[derive(Debug)]
struct Node<T> {
    /// Only leaves have entries, since no key is a prefix of another.
    entries: Vec<T>,
    /// Each child, with the arity of its key.
    children: Vec<(usize, usize)>,
}

impl<T: Copy + Ord> Index<T> {
    pub fn new<'a>(terms: impl IntoIterator<Item = (T, &'a Term)>) -> Self {
        let leaf = || Node { entries: Vec::new(), children: Vec::new() };
        let (mut nodes, mut edges) = (vec![leaf()], Map::default());
        for (entry, term) in terms {
            let mut node = 0;
            for subterm in term.subterms().take(KEY_LENGTH) {
                node = *edges.entry((node, subterm.root().cloned())).or_insert_with(|| {
                    let child = nodes.len();
                    nodes[node].children.push((child, subterm.args().len()));
                    nodes.push(leaf());
                    child
                });
            }
            nodes[node].entries.push(entry);
        }
        Self { nodes, edges }
    }

    /// In order, a superset of the entries whose terms unify with `term` when renamed apart.
    pub fn candidates(&self, term: &Term, work: &Work) -> Result<Vec<T>, Limit> {
        let mut found = Vec::new();
        self.visit(0, 0, &mut vec![term], &mut found, work)?;
        found.sort_unstable();
        Ok(found)
    }

    /// Passes over `skip` whole subterms of the keys below `node`, then compares the rest with `pending`.
    fn visit(
        &self,
        node: usize,
        skip: usize,
        pending: &mut Vec<&Term>,
        found: &mut Vec<T>,
        work: &Work,
    ) -> Result<(), Limit> {
        let Node { entries, children } = &self.nodes[node];
        work.spend(1 + entries.len())?;
        if children.is_empty() {
            found.extend(entries);
        } else if skip > 0 {
            for &(child, arity) in children {
                self.visit(child, skip - 1 + arity, pending, found, work)?;
            }
        } else if let Some(term) = pending.pop() {
            if term.as_var().is_some() {
                self.visit(node, 1, pending, found, work)?;
            } else {
                if let Some(&child) = self.edges.get(&(node, None)) {
                    self.visit(child, 0, pending, found, work)?;
                }
                if let Some(&child) = self.edges.get(&(node, term.root().cloned())) {
                    let before = pending.len();
                    pending.extend(term.args().iter().take(KEY_LENGTH).rev());
                    self.visit(child, 0, pending, found, work)?;
                    pending.truncate(before);
                }
            }
            pending.push(term);
        }
        Ok(())
    }
}
