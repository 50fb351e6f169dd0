//! Terms of which each subterm is stored once, so that a step costs the way to its redex, and not the whole term.

use crate::base::hash::Map;
use crate::base::ids::RuleId;
use crate::base::limits::{Limit, Work};
use crate::statement::{Rule, RuleSet};
use crate::terms::{Substitution, Term, matches};

/// What it costs to make a term and look it up, besides a unit for each argument.
const LOOKUP_COST: usize = 8;

/// Equal terms of this table are one value in memory, so they compare at once.
pub(super) struct SharedTerms<'a> {
    rules: &'a RuleSet,
    is_normal: Map<Term, bool>,
}

impl<'a> SharedTerms<'a> {
    pub fn new(rules: &'a RuleSet) -> Self {
        Self { rules, is_normal: Map::default() }
    }

    /// Whether `term` is in the table, and no rule matches a subterm of it.
    pub fn is_normal(&self, term: &Term) -> bool {
        self.is_normal.get(term) == Some(&true)
    }

    /// The rules that match a term of the table at its root.
    pub fn matching(&self, term: &Term, work: &Work) -> Result<Vec<(RuleId, &'a Rule, Substitution)>, Limit> {
        let mut found = Vec::new();
        for (id, rule) in self.rules.candidates(term, work)? {
            found.extend(matcher(rule, term, work)?.map(|matcher| (id, rule, matcher)));
        }
        Ok(found)
    }

    fn is_redex(&self, term: &Term, work: &Work) -> Result<bool, Limit> {
        for (_, rule) in self.rules.candidates(term, work)? {
            if matcher(rule, term, work)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The instance of `pattern`, for a matcher into the table.
    pub fn instance(&mut self, pattern: &Term, matcher: &Substitution, work: &Work) -> Result<Term, Limit> {
        if pattern.as_var().is_some() {
            return self.share(matcher.apply(pattern), work);
        }
        let args = pattern.args().iter().map(|arg| self.instance(arg, matcher, work)).collect::<Result<_, _>>()?;
        self.share(pattern.with_args(args), work)
    }

    /// `term` with `new` at one of its positions. Both are in the table.
    pub fn with_subterm(&mut self, term: &Term, position: &[usize], new: Term, work: &Work) -> Result<Term, Limit> {
        let Some((&index, rest)) = position.split_first() else { return Ok(new) };
        let changed = self.with_subterm(&term.args()[index], rest, new, work)?;
        let mut args = term.args().to_vec();
        args[index] = changed;
        self.share(term.with_args(args), work)
    }

    /// The table's copy of a term whose arguments are in the table.
    fn share(&mut self, term: Term, work: &Work) -> Result<Term, Limit> {
        work.spend(LOOKUP_COST + term.args().len())?;
        if let Some((known, _)) = self.is_normal.get_key_value(&term) {
            return Ok(known.clone());
        }
        work.keep(1 + term.args().len() / 4)?;
        let term = term.within_limits()?;
        let is_normal = term.args().iter().all(|arg| self.is_normal(arg)) && !self.is_redex(&term, work)?;
        self.is_normal.insert(term.clone(), is_normal);
        Ok(term)
    }
}

/// A repeated variable costs no more than another, as the terms for it are shared.
fn matcher(rule: &Rule, term: &Term, work: &Work) -> Result<Option<Substitution>, Limit> {
    work.spend(LOOKUP_COST + 2 * rule.lhs().size()).map(|()| matches(rule.lhs(), term))
}
