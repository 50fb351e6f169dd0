//! Which symbols call which, and what the left sides can see of their arguments.

use std::collections::VecDeque;
use std::sync::Arc;

use super::rule_set::RuleSet;
use crate::base::hash::{Map, Set};
use crate::base::limits::{Limit, Work};
use crate::rejection::{GoalFlaw, Rejection, require};
use crate::terms::{Symbol, Term};

impl RuleSet {
    /// The rules of the `roots`, and all that the calls in their branches reach.
    pub fn reached_from<'a>(
        self: &'a Arc<Self>,
        roots: impl IntoIterator<Item = &'a Symbol>,
        work: &Work,
    ) -> Result<Arc<Self>, Rejection> {
        let (mut seen, mut reached) = (Set::default(), Vec::new());
        // The roots go first, in their order, which keeps a large system's rules in the cache.
        let mut pending: VecDeque<&Symbol> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
        while let Some(symbol) = pending.pop_front() {
            for (id, rule) in self.with_root(symbol) {
                work.spend(rule.size())?;
                reached.push(id);
                let symbols = rule.right_sides().flat_map(Term::subterms).filter_map(Term::root);
                pending.extend(symbols.filter(|&symbol| seen.insert(symbol)));
            }
        }
        Ok(if reached.len() == self.len() { self.clone() } else { Arc::new(self.subset(reached, work)?) })
    }

    /// The symbols that reach a rule with several branches.
    pub fn random_symbols(&self, work: &Work) -> Result<Set<&Symbol>, Limit> {
        let mut callers: Map<&Symbol, Vec<&Symbol>> = Map::default();
        for (_, rule) in self.iter() {
            work.spend(rule.size())?;
            for callee in rule.right_sides().flat_map(|rhs| self.calls_in(rhs)) {
                callers.entry(callee).or_default().push(rule.root());
            }
        }
        let flipping = self.iter().filter(|(_, rule)| !rule.is_sure());
        let (mut pending, mut random) = (Vec::from_iter(flipping.map(|(_, rule)| rule.root())), Set::default());
        while let Some(symbol) = pending.pop() {
            random.insert(symbol);
            pending.extend(callers.remove(symbol).into_iter().flatten());
        }
        Ok(random)
    }

    /// The root of each call in the term, in preorder.
    pub fn calls_in<'a>(&self, term: &'a Term) -> impl Iterator<Item = &'a Symbol> {
        term.subterms().filter_map(Term::root).filter(|root| self.defines(root))
    }

    /// The symbols below the root of a left side.
    pub fn inspected(&self) -> Set<&Symbol> {
        self.iter().flat_map(|(_, rule)| rule.lhs().subterms().skip(1)).filter_map(Term::root).collect()
    }

    /// Each left side must be linear, and have no symbol below its root that `all` defines. Such rules cannot tell
    /// two terms apart whose roots are not [inspected](Self::inspected).
    pub fn require_plain(&self, all: &RuleSet, work: &Work) -> Result<(), Rejection> {
        for (id, rule) in self.iter() {
            let has_inner_call = rule.lhs().walk(work)?.skip(1).any(|term| all.is_call(term));
            require(rule.lhs().is_linear() && !has_inner_call, GoalFlaw::NotPlain(id))?;
        }
        Ok(())
    }
}
