//! Witnesses with one pattern for each ground call. Their bounds come from an iteration, in time linear in the calls.

mod calls;
pub(crate) mod tight;

use surely_kernel::arithmetic::{Exact, Rational};
use surely_kernel::base::ids::PatternId;
use surely_kernel::certificate::Step;
use surely_kernel::limits::Work;
use surely_kernel::schedulers::{Case, Move, Pattern, Promise, Summand, Witness};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Position, Term};
use surely_kernel::{StartTerms, Statement};

use super::doubts::accepted;
use crate::analyses::calls::{MANY_RULES, recursive_groups};
use crate::analyses::samples::Samples;
use crate::analyses::sorts::Sorts;
use crate::analyses::systems::is_sure;
use crate::engine::{Budget, Doubt, Method};
use crate::solvers::grid::{DENOMINATORS, Grid};
use calls::{Call, Calls, Limits, Tree};

/// How often the first round may visit each leaf.
const SWEEPS: usize = 300;
/// Rounding can lift a bound above 1. One that passes this will not come to rest.
const MAX_BOUND: f64 = 2.0;

/// The states of a large Markov chain, decision process or grammar.
#[derive(Clone)]
pub(crate) struct GroundStates;

impl Method for GroundStates {
    type Subject = Doubt;

    fn name(&self) -> &'static str {
        "ground_states"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, doubt: &Doubt, budget: &Budget) -> Option<Vec<Step>> {
        let rules = doubt.statement.system.rules();
        let sides = rules.iter().map(|(_, rule)| rule.lhs()).filter(|lhs| lhs.variable_bound() == 0);
        let seeds: Vec<Term> = sides.cloned().collect();
        (seeds.len() >= MANY_RULES && !is_sure(rules)).then_some(())?;
        let size = seeds.iter().map(Term::size).max()?;
        let limits = Limits { calls: seeds.len(), size, results: 0, work: budget.allowance(0) };
        disproof(&doubt.statement, &seeds, limits, budget)
    }
}

/// Small calls, with the results that they return. These may decide what their callers do.
#[derive(Clone)]
pub(crate) struct CallResults;

impl Method for CallResults {
    type Subject = Doubt;

    fn name(&self) -> &'static str {
        "call_results"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, doubt: &Doubt, budget: &Budget) -> Option<Vec<Step>> {
        const MAX_SIZE: usize = 2_000;
        const LAST_AGE: u8 = 4;
        let rules = doubt.statement.system.rules();
        (!is_sure(rules)).then_some(())?;
        budget.admit(rules.size(), MAX_SIZE)?;
        let (sorts, age) = (Sorts::new(rules.iter().map(|(_, rule)| rule)), usize::from(budget.age()));
        let (samples, random) = (Samples::new(&sorts, rules, 3 + age), rules.random_symbols(&budget.work()).ok()?);
        let symbols = recursive_groups(rules).into_iter().flatten().filter(|symbol| random.contains(symbol));
        let mut seeds: Vec<Term> = symbols.flat_map(|symbol| samples.calls(symbol, budget.grown(8))).collect();
        seeds.sort_by_key(Term::size);
        let size = seeds.last()?.size() + 4 + 2 * age;
        let limits = Limits { calls: budget.grown(150), size, results: 4 + 2 * age, work: budget.allowance(50_000) };
        let steps = disproof(&doubt.statement, &seeds, limits, budget);
        if budget.age() < LAST_AGE { budget.or_run_out(steps) } else { steps }
    }
}

fn disproof(statement: &Statement, seeds: &[Term], limits: Limits, budget: &Budget) -> Option<Vec<Step>> {
    let rules = statement.system.rules();
    let Calls { calls, entries, .. } = budget.or_run_out(Calls::explore(rules, seeds, limits, budget))?;
    let cost = calls.iter().flat_map(|call| &call.trees).map(|tree| tree.leaves.len()).sum();
    let work = Work::limited_to(budget.grown(SWEEPS * cost) as u64);
    DENOMINATORS.into_iter().find_map(|denominator| {
        let sweep = |bounds: &mut Grid| calls.iter().rev().for_each(|call| raise(call, bounds));
        let bounds = Grid::new(entries, denominator).settle(MAX_BOUND, (cost, &work), budget, sweep)?;
        let may_run_on = |call: &Call| call.outcomes().map(|entry| bounds.values()[entry]).sum::<f64>() < 1.0 - 1e-12;
        let start = calls.iter().position(|call| may_run_on(call) && may_start(statement, rules, &call.term))?;
        accepted(statement, witness(&calls, start, &bounds), budget)
    })
}

fn may_start(statement: &Statement, rules: &RuleSet, call: &Term) -> bool {
    statement.start == StartTerms::All || call.subterms().skip(1).all(|term| !rules.is_call(term))
}

/// The tree that is least likely to end. `None` says that to give up at once is no worse.
fn best_tree<'a>(call: &'a Call, bounds: &[f64]) -> Option<&'a Tree> {
    let total = |tree: &Tree| tree.leaves.iter().map(|leaf| leaf.weight(bounds)).sum::<f64>();
    let best = call.trees.iter().min_by(|a, b| total(a).total_cmp(&total(b)))?;
    (!call.results.is_empty() || total(best) < 1.0).then_some(best)
}

fn raise(call: &Call, bounds: &mut Grid) {
    let Some(tree) = best_tree(call, bounds.values()) else { return bounds.raise_to(call.stop, 1.0) };
    for entry in call.outcomes() {
        let leaves = tree.leaves.iter().filter(|leaf| leaf.outcome == entry);
        bounds.raise_to(entry, leaves.map(|leaf| leaf.weight(bounds.values())).sum());
    }
}

/// The witness with the patterns that the start reaches, numbered as they are met.
fn witness(calls: &[Call], start: usize, bounds: &Grid) -> Witness {
    let (mut order, mut numbers) = (vec![start], vec![None; calls.len()]);
    numbers[start] = Some(PatternId(0));
    let bound = |factor: Rational| vec![Summand { factor: Exact(factor), bases: Vec::new() }];
    let mut patterns = Vec::new();
    while let Some(call) = order.get(patterns.len()).map(|&place| &calls[place]) {
        let mut moves = best_tree(call, bounds.values()).map_or_else(|| vec![Move::End {}], |tree| tree.moves.clone());
        for action in &mut moves {
            if let Move::Call { pattern, .. } = action {
                *pattern = *numbers[pattern.0].get_or_insert_with(|| {
                    order.push(pattern.0);
                    PatternId(order.len() - 1)
                });
            }
        }
        let promise =
            |(term, entry): &(Term, usize)| Promise { term: term.clone(), bound: bound(bounds.exact(*entry)) };
        patterns.push(Pattern {
            term: call.term.clone(),
            counters: 0,
            bound: if call.may_stop { bound(bounds.exact(call.stop)) } else { Vec::new() },
            results: call.results.iter().map(promise).collect(),
            cases: vec![Case::Tree(moves)],
        });
    }
    let mut tree = vec![Move::Call { position: Position::default(), pattern: PatternId(0), counters: Vec::new() }];
    tree.extend(calls[start].outcomes().map(|_| Move::End {}));
    Witness { contexts: Vec::new(), families: Vec::new(), patterns, start: calls[start].term.clone(), tree }
}
