//! Classical dependency pair problems.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::estimate::Rewriting;
use crate::graph::cyclic_components;
use crate::limits::Work;
use crate::rejection::Rejection;
use crate::term::Term;

/// The number of a pair. Later steps keep it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PairId(pub usize);

/// `lhs# → rhs#`. Neither side is a variable, and `rhs` has only variables of `lhs`. The mark on the two
/// roots is understood, not stored.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pair {
    pub lhs: Term,
    pub rhs: Term,
}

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
        self.pairs.get(&id).ok_or(Rejection::NoSuchPair(id))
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

    pub(crate) fn without(&self, ids: &[PairId]) -> Result<Self, Rejection> {
        let mut rest = self.clone();
        for &id in ids {
            rest.pairs.remove(&id).ok_or(Rejection::NoSuchPair(id))?;
        }
        Ok(rest)
    }
}
