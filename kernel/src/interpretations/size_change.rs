//! Size-change graphs (Lee, Jones and Ben-Amram) for the subterm order.

use std::collections::BTreeMap;

use crate::base::hash::Set;
use crate::base::limits::Work;
use crate::estimates::Pair;
use crate::rejection::Rejection;
use crate::terms::Symbol;

/// What a sequence of pairs does to the sizes of the arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Graph<'a> {
    pub from: &'a Symbol,
    to: &'a Symbol,
    /// `(i, j)` is present if argument `j` at the end stems from argument `i` at the start, and maps to whether
    /// a proper subterm was taken on the way.
    arcs: BTreeMap<(usize, usize), bool>,
    pub uses_strict_pair: bool,
}

impl<'a> Graph<'a> {
    pub(crate) fn of(pair: &'a Pair, uses_strict_pair: bool, work: &Work) -> Result<Option<Self>, Rejection> {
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

    /// Whether it is a cycle that stays the same when it is run twice.
    pub(crate) fn is_idempotent(&self, work: &Work) -> Result<bool, Rejection> {
        Ok(self.from == self.to && self.then(self, work)? == *self)
    }

    pub(crate) fn shrinks_an_argument(&self) -> bool {
        self.arcs.iter().any(|(&(i, j), &shrinks)| i == j && shrinks)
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

/// Shows each composition of the `steps` to `visit`, once.
pub(crate) fn for_each_composition<'a>(
    steps: &[Graph<'a>],
    visit: impl Fn(&Graph<'a>) -> Result<(), Rejection>,
    work: &Work,
) -> Result<(), Rejection> {
    let (mut pending, mut seen) = (steps.to_vec(), Set::default());
    while let Some(graph) = pending.pop() {
        if seen.insert(graph.clone()) {
            visit(&graph)?;
            for step in work.over(steps)?.filter(|step| step.from == graph.to) {
                pending.push(graph.then(step, work)?);
            }
        }
    }
    Ok(())
}
