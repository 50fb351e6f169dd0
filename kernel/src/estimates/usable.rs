//! The rules that can be used below the root of a pair.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::pair::Pair;
use super::rewriting::Rewriting;
use crate::base::hash::Set;
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::rejection::{GraphFlaw, Rejection, require};
use crate::statement::RuleSet;
use crate::terms::{Symbol, Term};

/// The step that keeps only some rules.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct UsableRules {
    pub keep: Vec<RuleId>,
}

/// How to tell which rules may rewrite a subterm at its root.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usability {
    /// All rules of its root symbol, as in the paper.
    ByRoot,
    /// Those that [`Rewriting::rules_at`] leaves.
    ByUnification,
}

impl Rewriting {
    /// The rules that are usable from the given terms, each with the left side of its pair. The closure
    /// enters every branch, and the arguments that are `regarded`.
    pub fn usable_rules<'a>(
        &'a self,
        terms: impl IntoIterator<Item = (&'a Term, &'a Term)>,
        usability: Usability,
        regarded: &dyn Fn(&Symbol, usize) -> bool,
        work: &Work,
    ) -> Result<BTreeSet<RuleId>, Rejection> {
        let (mut usable, mut seen, mut seen_roots) = (BTreeSet::new(), Set::default(), Set::default());
        let mut pending: Vec<(&Term, &Term)> = terms.into_iter().collect();
        while let Some((term, lhs)) = pending.pop() {
            work.spend(2 + term.args().len())?;
            let Some(root) = term.root().filter(|_| seen.insert((term, lhs))) else { continue };
            let args = term.args().iter().enumerate().filter(|(index, _)| regarded(root, *index));
            pending.extend(args.map(|(_, arg)| (arg, lhs)));
            let found = match usability {
                Usability::ByRoot if !seen_roots.insert(root) => continue,
                Usability::ByRoot => self.rules.with_root(root).map(|(id, _)| id).collect(),
                Usability::ByUnification => self.rules_at(term, lhs, work)?,
            };
            for id in found.into_iter().filter(|&id| usable.insert(id)) {
                let rule = self.rules.get(id)?;
                pending.extend(rule.right_sides().map(|rhs| (rhs, rule.lhs())));
            }
        }
        Ok(usable)
    }

    /// The rules that are usable from all arguments of the right sides of the pairs.
    pub fn usable_below<'a>(
        &'a self,
        pairs: impl IntoIterator<Item = &'a Pair>,
        usability: Usability,
        work: &Work,
    ) -> Result<BTreeSet<RuleId>, Rejection> {
        self.usable_under(pairs, usability, &|_, _, _| true, work)
    }

    /// Like [`Self::usable_below`], through only the arguments that a symbol, annotated or not, `regards`.
    pub(crate) fn usable_under<'a>(
        &'a self,
        pairs: impl IntoIterator<Item = &'a Pair>,
        usability: Usability,
        regards: &dyn Fn(&Symbol, bool, usize) -> bool,
        work: &Work,
    ) -> Result<BTreeSet<RuleId>, Rejection> {
        let mut terms = Vec::new();
        for Pair { lhs, rhs } in pairs {
            work.spend(rhs.args().len())?;
            let is_regarded = |(index, _): &(usize, _)| rhs.root().is_some_and(|root| regards(root, true, *index));
            terms.extend(rhs.args().iter().enumerate().filter(is_regarded).map(|(_, argument)| (argument, lhs)));
        }
        self.usable_rules(terms, usability, &|symbol, index| regards(symbol, false, index), work)
    }

    /// The rules that may rewrite an instance of the right side of `pair`.
    pub fn rules_below(&self, pair: &Pair, work: &Work) -> Result<Arc<RuleSet>, Rejection> {
        if self.normal.is_none() {
            return Ok(self.rules.clone());
        }
        let usable = self.usable_below([pair], Usability::ByRoot, work)?;
        if usable.len() == self.rules.len() {
            return Ok(self.rules.clone());
        }
        work.spend(16 * usable.len())?;
        Ok(Arc::new(
            usable.into_iter().map(|id| Ok((id, self.rules.get(id)?.clone()))).collect::<Result<_, Rejection>>()?,
        ))
    }

    /// The rules to `keep`, which must include all that are usable from the pairs.
    pub(crate) fn keeping<'a>(
        &'a self,
        keep: &[RuleId],
        pairs: impl IntoIterator<Item = &'a Pair>,
        usability: Usability,
        work: &Work,
    ) -> Result<Arc<RuleSet>, Rejection> {
        let kept = self.rules.subset(keep.iter().copied(), work)?;
        for id in self.usable_below(pairs, usability, work)? {
            require(kept.contains(id), GraphFlaw::UsableRule(id))?;
        }
        Ok(Arc::new(kept))
    }
}
