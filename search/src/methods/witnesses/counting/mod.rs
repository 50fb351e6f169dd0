//! Nontermination without a loop, as in `f(true, x) → f(isNat(x), s(x))`. A ground term that keeps running is
//! generalised to patterns with counters, such as `f(isNat(sᵐ(0)), sⁿ⁺ᵐ(0))`, that rewrite into each other.

mod closure;
mod region;
mod runner;
mod shapes;
mod starts;

use std::cell::Cell;

use rustc_hash::FxHashSet;
use surely_kernel::certificate::Step;

use super::doubts::{accepted, suspects};
use crate::engine::{Budget, Doubt, Method};
use closure::Closure;
use runner::Runner;
use starts::Starts;

#[derive(Clone)]
pub(crate) struct CountedRuns {
    /// In symbols read or written, for the first round.
    pub effort: usize,
}

impl Method for CountedRuns {
    type Subject = Doubt;

    fn name(&self) -> &'static str {
        "counting"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, doubt: &Doubt, budget: &Budget) -> Option<Vec<Step>> {
        let rules = doubt.statement.system.rules();
        let mut starts = Starts::new(rules, suspects(doubt).as_ref())?;
        let mut runner = Runner { rules, prefers_last_rule: false, effort: Cell::new(0) };
        let mut tried = FxHashSet::default();
        while runner.effort.get() < budget.grown(self.effort) && !budget.stopped() {
            let start = starts.draw();
            runner.spend(10 * start.size());
            runner.prefers_last_rule = !runner.prefers_last_rule;
            if tried.insert((start.clone(), runner.prefers_last_rule))
                && runner.keeps_running(start.clone())
                && let Some(witness) = Closure::witness(&runner, &start)
            {
                runner.spend(rules.size());
                if let Some(steps) = accepted(&doubt.statement, witness, budget) {
                    return Some(steps);
                }
            }
        }
        budget.or_run_out(None)
    }
}
