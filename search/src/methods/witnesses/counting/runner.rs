//! Runs ground terms.

use std::cell::Cell;

use surely_kernel::base::ids::RuleId;
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Term, matches};

/// A start term is worth generalising if it takes this many steps, or grows this large.
const LONG_RUN: usize = 120;
const LARGE_TERM: usize = 150;

/// Leftmost innermost rewriting with the rules that have one branch.
pub(super) struct Runner<'a> {
    pub rules: &'a RuleSet,
    pub prefers_last_rule: bool,
    /// Symbols read or written, which is roughly proportional to time.
    pub effort: Cell<usize>,
}

impl<'a> Runner<'a> {
    pub(super) fn spend(&self, effort: usize) {
        self.effort.set(self.effort.get() + effort);
    }

    /// The position and the rule of the next step.
    pub(super) fn choose(&self, term: &Term) -> Option<(Vec<usize>, RuleId, &'a Rule)> {
        for (index, arg) in term.args().iter().enumerate() {
            if let Some((mut path, id, rule)) = self.choose(arg) {
                path.insert(0, index);
                return Some((path, id, rule));
            }
        }
        self.spend(1);
        let mut matching = self.rules.with_root(term.root()?).filter(|(_, rule)| {
            self.spend(1);
            rule.is_sure() && matches(rule.lhs(), term).is_some() && !rule.has_extra_variable()
        });
        let (id, rule) = if self.prefers_last_rule { matching.last() } else { matching.next() }?;
        Some((Vec::new(), id, rule))
    }

    fn step(&self, term: &Term) -> Option<Term> {
        let (path, _, rule) = self.choose(term)?;
        self.spend(path.len() + rule.size());
        term.replace(&path, matches(rule.lhs(), term.at(&path)?)?.apply(&rule.branches()[0].rhs))
    }

    pub(super) fn keeps_running(&self, start: Term) -> bool {
        let run = std::iter::successors(Some(start), |term| self.step(term));
        run.enumerate().any(|(steps, term)| steps >= LONG_RUN || term.size() > LARGE_TERM)
    }
}
