//! The goal that each term has finitely many reducts.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::adp::AdpProblem;
use super::dp::DpProblem;
use crate::base::ids::PairId;
use crate::terms::Symbol;

/// The claim that each infinite chain of the pairs ends among finitely many calls, and in whole branches only.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ReductProblem {
    /// Its chains are not minimal.
    pub(crate) pairs: DpProblem,
    /// The ADPs whose annotations gave the first pairs, in their order.
    pub(crate) origin: Arc<AdpProblem>,
    /// The pairs whose call stands below the root of its branch.
    pub(crate) nested: Arc<BTreeSet<PairId>>,
    /// The symbols that tell normal forms apart. All that have another root count as one term.
    pub(crate) visible: Arc<BTreeSet<Symbol>>,
}

impl ReductProblem {
    pub fn pairs(&self) -> &DpProblem {
        &self.pairs
    }

    pub fn is_nested(&self, pair: PairId) -> bool {
        self.nested.contains(&pair)
    }

    pub fn visible(&self) -> &BTreeSet<Symbol> {
        &self.visible
    }

    /// The pairs as annotations, for the search.
    pub fn as_adps(&self) -> AdpProblem {
        let numbered = (0..).map(PairId).zip(self.origin.annotations());
        let gone = numbered.filter(|(pair, _)| !self.pairs.pairs.contains_key(pair)).map(|(_, (call, _))| call);
        let adps = self.origin.without_annotations(&gone.collect::<Vec<_>>());
        AdpProblem { flagged: self.pairs.rewriting.rules.clone(), ..adps }
    }

    /// The same claim about what a step has left of the pairs.
    pub(crate) fn with_pairs(&self, pairs: DpProblem) -> Self {
        Self { pairs, origin: self.origin.clone(), nested: self.nested.clone(), visible: self.visible.clone() }
    }
}
