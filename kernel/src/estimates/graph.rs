//! The estimated dependency graph.

use super::cap::cap_inverse;
use super::pair::Pair;
use super::rewriting::Rewriting;
use crate::base::hash::Map;
use crate::base::limits::Work;
use crate::rejection::{GraphFlaw, Rejection};
use crate::terms::{Index, Term};

/// Beyond this many rules the graph does without Cap⁻¹, which may go through all of them for each pair.
const CAP_INVERSE_RULES: usize = 400;

impl Rewriting {
    /// For each pair, the indices of the `targets` that its right side may reach. The targets are left sides.
    /// An edge must pass the test with Cap and, unless there are many rules, the test with Cap⁻¹.
    pub fn edges(&self, pairs: &[&Pair], targets: &[&Term], work: &Work) -> Result<Vec<Vec<usize>>, Rejection> {
        work.spend(targets.iter().map(|target| 8 * target.size()).sum())?;
        let index = Index::new(targets.iter().copied().enumerate());
        let apart: Vec<Term> = targets.iter().map(|target| target.apart()).collect();
        let successors = |pair: &&Pair| {
            let capped = self.cap_arguments(&pair.rhs, &pair.lhs, work)?;
            let (mut found, mut below) = (Vec::new(), None);
            for target in index.candidates(&capped, work)? {
                if !self.may_meet((&capped, &apart[target]), [&pair.lhs, &apart[target]], work)? {
                    continue;
                }
                if capped != pair.rhs && self.rules.len() <= CAP_INVERSE_RULES {
                    let rules = below.take().map_or_else(|| self.rules_below(pair, work), Ok)?;
                    let source = cap_inverse(targets[target], below.insert(rules), work)?;
                    if !self.may_meet((&pair.rhs, &source), [&pair.lhs, &apart[target]], work)? {
                        continue;
                    }
                }
                work.spend(8)?;
                found.push(target);
            }
            Ok(found)
        };
        pairs.iter().map(successors).collect()
    }
}

/// Each of the `cyclic` components must lie inside one of the `listed` ones, which must be disjoint.
pub(crate) fn require_covered<Id: Copy>(
    cyclic: &[Vec<Id>],
    listed: &[Vec<Id>],
    number: fn(Id) -> usize,
) -> Result<(), Rejection> {
    let mut component_of = Map::default();
    for (component, nodes) in listed.iter().enumerate() {
        if let Some(&node) = nodes.iter().find(|&&node| component_of.insert(number(node), component).is_some()) {
            return Err(GraphFlaw::ListedTwice(number(node)).into());
        }
    }
    for nodes in cyclic {
        let first = nodes.first().and_then(|&node| component_of.get(&number(node)));
        if first.is_none() || nodes.iter().any(|&node| component_of.get(&number(node)) != first) {
            return Err(GraphFlaw::CycleNotListed(nodes.iter().map(|&node| number(node)).collect()).into());
        }
    }
    Ok(())
}
