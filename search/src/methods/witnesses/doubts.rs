//! What the searches for infinite sequences ask of a doubt.

use rustc_hash::FxHashSet;
use surely_kernel::Statement;
use surely_kernel::certificate::Step;
use surely_kernel::goals::Goal;
use surely_kernel::rules::witnesses::witness::check;
use surely_kernel::schedulers::Witness;
use surely_kernel::terms::Symbol;

use crate::engine::{Budget, Doubt};

/// The symbols whose calls the proof search has left open, if the open goals tell.
pub(super) fn suspects(doubt: &Doubt) -> Option<FxHashSet<&Symbol>> {
    let mut suspects: FxHashSet<&Symbol> = doubt.near.iter().filter_map(|call| call.root()).collect();
    if !suspects.is_empty() {
        return Some(suspects);
    }
    for goal in &doubt.open {
        let Goal::Dp(problem) = goal else { return None };
        suspects.extend(problem.pairs().values().filter_map(|pair| pair.lhs.root()));
    }
    // Uncurrying brings in symbols of its own.
    let rules = doubt.statement.system.rules();
    (!suspects.is_empty() && suspects.iter().all(|symbol| rules.defines(symbol))).then_some(suspects)
}

/// The disproof by the witness, if the kernel accepts it.
pub(super) fn accepted(statement: &Statement, witness: Witness, budget: &Budget) -> Option<Vec<Step>> {
    check(statement, &witness, &budget.work()).is_ok().then(|| vec![Step::Witness(witness)])
}
