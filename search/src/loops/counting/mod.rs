//! Nontermination without a loop, as in `f(true, x) → f(isNat(x), s(x))`. A ground term that keeps running is
//! generalised to patterns with counters, such as `f(isNat(sᵐ(0)), sⁿ⁺ᵐ(0))`, that rewrite into each other.

mod closure;
mod region;
mod shapes;
mod starts;

use std::cell::Cell;

use rustc_hash::FxHashSet;
use surely_kernel::Statement;
use surely_kernel::goal::Goal;
use surely_kernel::rule::{Rule, RuleId};
use surely_kernel::rule_set::RuleSet;
use surely_kernel::step::Step;
use surely_kernel::term::{Term, matches};

use crate::context::Context;
use closure::Closure;
use starts::Starts;

/// A start term is worth generalising if it takes this many steps, or grows this large.
const LONG_RUN: usize = 120;
const LARGE_TERM: usize = 150;

pub(super) fn find<const EFFORT: usize>(statement: &Statement, open: &[Goal], context: &Context) -> Option<Step> {
    let rules = statement.system.rules();
    let mut starts = Starts::new(rules, super::suspects(rules, open).as_ref())?;
    let mut runner = Runner { rules, prefers_last_rule: false, effort: Cell::new(0) };
    let mut tried = FxHashSet::default();
    while runner.effort.get() < EFFORT && !context.stopped() {
        let start = starts.draw();
        runner.spend(10 * start.size());
        runner.prefers_last_rule = !runner.prefers_last_rule;
        if tried.insert((start.clone(), runner.prefers_last_rule))
            && runner.keeps_running(start.clone())
            && let Some(witness) = Closure::witness(&runner, &start)
        {
            runner.spend(rules.size());
            if let Some(step) = super::accepted(statement, witness, context) {
                return Some(step);
            }
        }
    }
    None
}

/// Leftmost innermost rewriting with the rules that have one branch.
struct Runner<'a> {
    rules: &'a RuleSet,
    prefers_last_rule: bool,
    /// Symbols read or written, which is roughly proportional to time.
    effort: Cell<usize>,
}

impl<'a> Runner<'a> {
    fn spend(&self, effort: usize) {
        self.effort.set(self.effort.get() + effort);
    }

    /// The position and the rule of the next step.
    fn choose(&self, term: &Term) -> Option<(Vec<usize>, RuleId, &'a Rule)> {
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

    fn keeps_running(&self, start: Term) -> bool {
        let run = std::iter::successors(Some(start), |term| self.step(term));
        run.enumerate().any(|(steps, term)| steps >= LONG_RUN || term.size() > LARGE_TERM)
    }
}
