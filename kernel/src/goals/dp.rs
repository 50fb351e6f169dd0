//! Classical dependency pair problems.

use std::collections::BTreeMap;

use crate::base::graph::cyclic_components;
use crate::base::ids::PairId;
use crate::base::limits::{Limit, Work};
use crate::estimates::{Pair, Rewriting};
use crate::rejection::{Missing, Rejection, TransformationFlaw, require};

/// The claim that there is no infinite chain of the pairs, or no infinite minimal one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DpProblem {
    pub(crate) pairs: BTreeMap<PairId, Pair>,
    pub(crate) rewriting: Rewriting,
    /// Whether only those chains count in which each instance of a right side terminates.
    pub(crate) minimal: bool,
}

impl DpProblem {
    pub fn pairs(&self) -> &BTreeMap<PairId, Pair> {
        &self.pairs
    }

    pub fn pair(&self, id: PairId) -> Result<&Pair, Rejection> {
        Ok(self.pairs.get(&id).ok_or(Missing::NoSuchPair(id))?)
    }

    pub fn rewriting(&self) -> &Rewriting {
        &self.rewriting
    }

    pub fn is_minimal(&self) -> bool {
        self.minimal
    }

    /// Whether the terms that a chain binds to variables terminate: they are normal, or the chain is minimal.
    pub fn has_terminating_arguments(&self) -> bool {
        self.minimal || self.rewriting.normal.is_some()
    }

    /// The estimated dependency graph. Its nodes are the pairs, by their places in [`Self::pairs`].
    pub fn edges(&self, work: &Work) -> Result<Vec<Vec<usize>>, Rejection> {
        let pairs: Vec<&Pair> = self.pairs.values().collect();
        self.rewriting.edges(&pairs, &pairs.iter().map(|pair| &pair.lhs).collect::<Vec<_>>(), work)
    }

    /// The components of the estimated graph that hold a cycle.
    pub fn components(&self, work: &Work) -> Result<Vec<Vec<PairId>>, Rejection> {
        let ids: Vec<PairId> = self.pairs.keys().copied().collect();
        let named = |nodes: Vec<usize>| nodes.into_iter().map(|node| ids[node]).collect();
        Ok(cyclic_components(&self.edges(work)?).into_iter().map(named).collect())
    }

    /// The problem with only the given pairs.
    pub fn restricted_to(&self, ids: &[PairId]) -> Result<Self, Rejection> {
        let pairs = ids.iter().map(|&id| Ok((id, self.pair(id)?.clone()))).collect::<Result<_, Rejection>>()?;
        Ok(Self { pairs, rewriting: self.rewriting.clone(), minimal: self.minimal })
    }

    /// Whether the pair is an instance of one of the problem's.
    pub(crate) fn covers(&self, pair: &Pair, work: &Work) -> Result<bool, Limit> {
        work.spend(self.pairs.len().saturating_mul(pair.size()))?;
        Ok(self.pairs.values().any(|general| general.subsumes(pair)))
    }

    /// Puts the pairs `by` in the place of `old`. They get the numbers after the largest one so far.
    pub(crate) fn replacing(&self, old: PairId, by: &[Pair], work: &Work) -> Result<Self, Rejection> {
        let first = self.pairs.keys().next_back().map_or(0, |last| last.0 + 1);
        let mut rest = self.without(&[old])?;
        for (id, pair) in (first..).map(PairId).zip(by) {
            let pair = pair.renumbered(work)?;
            let has_roots = pair.lhs.root().is_some() && pair.rhs.root().is_some();
            require(
                has_roots && pair.rhs.variable_bound() <= pair.lhs.variable_bound(),
                TransformationFlaw::IllFormedPair(id),
            )?;
            rest.pairs.insert(id, pair);
        }
        Ok(rest)
    }

    pub(crate) fn without(&self, ids: &[PairId]) -> Result<Self, Rejection> {
        let mut rest = self.clone();
        for &id in ids {
            rest.pairs.remove(&id).ok_or(Missing::NoSuchPair(id))?;
        }
        Ok(rest)
    }
}
