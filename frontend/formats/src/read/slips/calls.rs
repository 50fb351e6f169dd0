//! Calls that are always stuck, and rules that no call can reach.
//!
//! Both can be meant: a walk stops by being stuck at 0, and a base case may serve start terms only. So only a clash
//! at a *guard* is reported, an argument that is computed in order to choose a rule.

use std::cell::Cell;

use surely_kernel::base::hash::{Map, Set};
use surely_kernel::terms::{Symbol, Term};

use super::places::{Call, Places};
use crate::read::fault::{Fault, quote};

/// The most steps of the analysis, which keeps reading linear. After them it reports nothing more.
const MAX_STEPS: usize = 200_000;

pub(super) fn find(places: &Places) -> Vec<Fault> {
    let analysis = Analysis { places, steps: Cell::new(0) };
    let mut by_callee: Map<&Symbol, Vec<&Call>> = Map::default();
    places.calls.iter().for_each(|call| by_callee.entry(call.callee).or_default().push(call));
    let mut slips: Vec<Fault> = places.calls.iter().filter_map(|call| analysis.stuck(call)).collect();
    for &(rule, name) in &places.heads {
        let Some(calls) = by_callee.get(rule.root()) else { continue };
        if let Some(pattern) = analysis.unreached(rule.lhs(), calls) {
            let cause = format!("no call of {name} can reach this rule, as no guard yields {}", quote(pattern.name()));
            slips.push(Fault::new(name.span, cause).hint("check the spelling, and the rules of the guard"));
        }
    }
    slips
}

struct Analysis<'p, 'a> {
    places: &'p Places<'a>,
    steps: Cell<usize>,
}

impl<'a> Analysis<'_, 'a> {
    fn step(&self) -> Option<()> {
        self.steps.set(self.steps.get() + 1);
        (self.steps.get() < MAX_STEPS).then_some(())
    }

    /// The roots that the term can come to have, unless it can have any.
    fn roots(&self, term: &'a Term) -> Option<Set<&'a Symbol>> {
        let (mut roots, mut open) = (Set::default(), vec![term]);
        while let Some(term) = open.pop() {
            let root = term.root()?;
            if roots.insert(root) {
                for (_, rule) in self.places.rules.with_root(root) {
                    self.step()?;
                    open.extend(rule.right_sides());
                }
            }
        }
        Some(roots)
    }

    /// Whether the argument can never match the pattern, for their roots alone.
    fn clashes(&self, argument: &'a Term, pattern: &Term) -> bool {
        let Some(root) = self.step().and(pattern.root()) else { return false };
        self.roots(argument).is_some_and(|roots| !roots.contains(root))
    }

    /// A call that no rule will match, because of a guard without rules or with other results.
    fn stuck(&self, call: &Call<'a>) -> Option<Fault> {
        let rules = self.places.rules;
        let is_guard =
            |root: &Symbol| rules.defines(root) || (root.arity() > 0 && self.places.uses[root].left.is_none());
        let guard = call.term.args().iter().enumerate().find_map(|(at, argument)| {
            let root = argument.root().filter(|root| is_guard(root))?;
            rules.with_root(call.callee).all(|(_, rule)| self.clashes(argument, &rule.lhs().args()[at])).then_some(root)
        })?;
        let why = if rules.defines(guard) { "yields nothing that its rules match" } else { "has no rules" };
        let cause = format!("this call of {} is always stuck, as {} {why}", call.name, quote(guard.name()));
        Some(Fault::new(call.name.span, cause).hint("a stuck call counts as stopped; no symbol is built in"))
    }

    /// The root of a pattern in this left side that the guards of all calls miss.
    fn unreached(&self, lhs: &'a Term, calls: &[&Call<'a>]) -> Option<&'a Symbol> {
        lhs.args().iter().enumerate().find_map(|(at, pattern)| {
            let misses = |call: &&Call<'a>| {
                let argument = &call.term.args()[at];
                call.caller != call.callee && self.places.rules.is_call(argument) && self.clashes(argument, pattern)
            };
            pattern.root().filter(|_| calls.iter().all(misses))
        })
    }
}
