//! A witness from a ground start term whose value is close to the probability of stopping.
//!
//! The calls near the start get a pattern each. A witness that is known already bounds those further out.

use num_traits::Zero;
use surely_kernel::Statement;
use surely_kernel::arithmetic::{Exact, Rational};
use surely_kernel::base::ids::PatternId;
use surely_kernel::schedulers::{Case, Move, Pattern, Powers, Promise, Summand, Witness};
use surely_kernel::terms::Term;

use super::best_tree;
use super::calls::{Call, Calls, Limits, Tree};
use crate::engine::Budget;
use crate::methods::witnesses::anchored::best_call;
use crate::solvers::equations::rounding::{Aim, above};
use crate::solvers::equations::{Equations, Product, Side};

/// The limits of the first round.
const CALLS: usize = 60;
const WORK: usize = 100_000;
/// So many sweeps choose among the rules of a call with several results.
const SWEEPS: usize = 50;
/// In the moves of a tree, the patterns of the known witness are numbered from here.
const FIRST_KNOWN: usize = usize::MAX / 2;

/// The witness, and whether it has followed every call. With `has_results`, callers go on with what a call returns.
pub(crate) fn witness(
    statement: &Statement,
    known: Option<&Witness>,
    has_results: bool,
    budget: &Budget,
) -> Option<(Witness, bool)> {
    let (rules, start, work) = (statement.system.rules(), statement.from.as_ref()?, budget.work());
    let (contexts, families) = known.map(|known| (known.contexts.clone(), known.families.clone())).unwrap_or_default();
    let powers = Powers::with_families(rules, &contexts, &families, &work).ok()?;
    let largest = rules.iter().map(|(_, rule)| rule.size()).max()?;
    let (calls, size) = (budget.grown(CALLS + rules.len()), start.size() + largest + budget.grown(6));
    // Beyond the frontier there is room for the calls on the way to it.
    let frontier = |call: &Term, count: usize| {
        let known = known.filter(|_| count >= calls || call.size() > size)?;
        let (pattern, sums, bound) = best_call(known, &powers, call)?;
        known.patterns[pattern.0].results.is_empty().then_some((PatternId(FIRST_KNOWN + pattern.0), sums, bound))
    };
    let (calls, size) = if known.is_some() { (4 * calls, 2 * size + largest) } else { (calls, size) };
    let results = if has_results { 4 + 4 * usize::from(budget.age()) } else { 0 };
    let limits = Limits { calls, size, results, work: budget.grown(budget.allowance(WORK)) };
    let found = Calls::from_start(rules, start, limits, &frontier, budget)?;
    let options = options(&found);
    let aim = Aim { precision: budget.precision(), wants_exact: found.is_complete };
    let (bounds, policy) = above(&equations(&found, &options), aim, budget)?;
    let tree_of = |place: usize| options[place].get(policy[found.calls[place].stop]).copied();
    let mut patterns = known.map(|known| known.patterns.clone()).unwrap_or_default();
    let tree = write(&found.calls, &tree_of, &bounds, &mut patterns);
    Some((
        Witness { contexts: contexts.clone(), families: families.clone(), patterns, start: start.clone(), tree },
        found.is_complete,
    ))
}

/// The trees among which the solver chooses. It can do so only for a call with one outcome.
fn options(found: &Calls) -> Vec<Vec<&Tree>> {
    let mut bounds = vec![0.0; found.entries];
    let has_choice = found.calls.iter().any(|call| !call.results.is_empty() && call.trees.len() > 1);
    for call in (0..SWEEPS).take_while(|_| has_choice).flat_map(|_| found.calls.iter().rev()) {
        let leaves = best_tree(call, &bounds).map(|tree| &tree.leaves);
        for entry in call.outcomes() {
            let weights =
                leaves.into_iter().flatten().filter(|leaf| leaf.outcome == entry).map(|leaf| leaf.weight(&bounds));
            bounds[entry] = if leaves.is_some() { weights.sum::<f64>().min(1.0) } else { 1.0 };
        }
    }
    let mut options = Vec::new();
    for call in &found.calls {
        options.push(if call.results.is_empty() {
            Vec::from_iter(&call.trees)
        } else {
            Vec::from_iter(best_tree(call, &bounds))
        });
    }
    options
}

fn equations(found: &Calls, options: &[Vec<&Tree>]) -> Equations {
    let mut equations = Equations(vec![vec![Side::new()]; found.entries]);
    for (call, trees) in found.calls.iter().zip(options) {
        for entry in call.outcomes() {
            let side = |tree: &&Tree| {
                let leaves = tree.leaves.iter().filter(|leaf| leaf.outcome == entry && !leaf.product.weight.is_zero());
                leaves.map(|leaf| leaf.product.clone()).collect()
            };
            let give_up =
                call.results.is_empty().then(|| vec![Product { weight: num_traits::one(), factors: Vec::new() }]);
            equations.0[entry] = trees.iter().map(side).chain(give_up).collect();
        }
    }
    equations
}

/// Adds the patterns that the start reaches, and gives its tree.
fn write<'a>(
    calls: &[Call],
    tree_of: &dyn Fn(usize) -> Option<&'a Tree>,
    bounds: &[Rational],
    patterns: &mut Vec<Pattern>,
) -> Vec<Move> {
    let (first, mut order, mut numbers) = (patterns.len(), Vec::new(), vec![None; calls.len()]);
    let mut moves_of = |place: usize, order: &mut Vec<usize>| {
        let mut moves = tree_of(place).map_or_else(|| vec![Move::End {}], |tree| tree.moves.clone());
        for action in &mut moves {
            let Move::Call { pattern, .. } = action else { continue };
            *pattern = match pattern.0.checked_sub(FIRST_KNOWN) {
                Some(known) => PatternId(known),
                None => *numbers[pattern.0].get_or_insert_with(|| {
                    order.push(pattern.0);
                    PatternId(first + order.len() - 1)
                }),
            };
        }
        moves
    };
    let tree = moves_of(0, &mut order);
    let bound = |entry: usize| vec![Summand { factor: Exact(bounds[entry].clone()), bases: Vec::new() }];
    while let Some(&place) = order.get(patterns.len() - first) {
        let Call { term, results, stop, may_stop, .. } = &calls[place];
        patterns.push(Pattern {
            term: term.clone(),
            counters: 0,
            bound: if *may_stop { bound(*stop) } else { Vec::new() },
            results: results.iter().map(|(term, entry)| Promise { term: term.clone(), bound: bound(*entry) }).collect(),
            cases: vec![Case::Tree(moves_of(place, &mut order))],
        });
    }
    tree
}
