//! Size-change termination (Lee, Jones and Ben-Amram) with the subterm order.

use std::collections::BTreeMap;

use crate::dp::{DpProblem, Pair, PairId};
use crate::hash::Set;
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::term::Symbol;

/// What a sequence of pairs does to the sizes of the arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Graph<'a> {
    from: &'a Symbol,
    to: &'a Symbol,
    /// `(i, j)` is present if argument `j` at the end stems from argument `i` at the start, and maps to whether
    /// a proper subterm was taken on the way.
    arcs: BTreeMap<(usize, usize), bool>,
    uses_strict_pair: bool,
}

impl<'a> Graph<'a> {
    fn of(pair: &'a Pair, uses_strict_pair: bool, work: &Work) -> Result<Option<Self>, Rejection> {
        work.spend(pair.lhs.size().saturating_mul(pair.rhs.size()))?;
        work.keep(pair.lhs.args().len().saturating_mul(pair.rhs.args().len()))?;
        let mut arcs = BTreeMap::new();
        for (i, before) in pair.lhs.args().iter().enumerate() {
            for (j, after) in pair.rhs.args().iter().enumerate() {
                arcs.extend(before.subterms().position(|term| term == after).map(|place| ((i, j), place > 0)));
            }
        }
        Ok(pair.lhs.root().zip(pair.rhs.root()).map(|(from, to)| Self { from, to, arcs, uses_strict_pair }))
    }

    fn then(&self, next: &Self, work: &Work) -> Result<Self, Rejection> {
        work.spend((2 + self.arcs.len()).saturating_mul(2 + next.arcs.len()).saturating_mul(4))?;
        let mut arcs = BTreeMap::new();
        for (&(i, j), first) in &self.arcs {
            for (&(_, k), second) in next.arcs.range((j, 0)..=(j, usize::MAX)) {
                *arcs.entry((i, k)).or_default() |= first | second;
            }
        }
        Ok(Self {
            from: self.from,
            to: next.to,
            arcs,
            uses_strict_pair: self.uses_strict_pair || next.uses_strict_pair,
        })
    }
}

/// Each idempotent graph of a cycle through a strict pair must shrink some argument.
pub(super) fn require_descent(problem: &DpProblem, strict: &[PairId], work: &Work) -> Result<(), Rejection> {
    require(problem.has_terminating_arguments(), Rejection::NotMinimal)?;
    let strict: Set<&PairId> = strict.iter().collect();
    let mut steps = Vec::new();
    for (id, pair) in &problem.pairs {
        steps.extend(Graph::of(pair, strict.contains(id), work)?);
    }
    let (mut pending, mut seen) = (steps.clone(), Set::default());
    while let Some(graph) = pending.pop() {
        if !seen.insert(graph.clone()) {
            continue;
        }
        work.spend(steps.len())?;
        if graph.uses_strict_pair && graph.from == graph.to && graph.then(&graph, work)? == graph {
            let descends = graph.arcs.iter().any(|(&(i, j), &shrinks)| i == j && shrinks);
            require(descends, Rejection::NoDescent(graph.from.clone()))?;
        }
        for step in steps.iter().filter(|step| step.from == graph.to) {
            pending.push(graph.then(step, work)?);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests;
