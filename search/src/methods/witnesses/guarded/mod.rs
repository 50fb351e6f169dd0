//! Walks whose steps pass through guards and helper functions, or whose terms are no powers of one context.
//!
//! A guess gives the terms that the walk visits, as one pattern with counters. A symbolic run from the pattern must
//! come back to it. Each helper call on the way gets a pattern of its own, whose result is guessed from samples.

mod guesses;
mod runs;

use num_traits::One;
use surely_kernel::Statement;
use surely_kernel::arithmetic::{Exact, Rational};
use surely_kernel::base::ids::{Counter, PatternId};
use surely_kernel::certificate::Step;
use surely_kernel::limits::Work;
use surely_kernel::schedulers::{Move, Pattern, Powers, Sum, Summand, Witness};
use surely_kernel::terms::{Position, Symbol, Term};

use super::arguments::Guess;
use super::doubts::accepted;
use crate::analyses::systems::is_sure;
use crate::egraph::EGRAPH;
use crate::engine::{Budget, Doubt, Method};
use runs::{Drift, Runner};

/// The limits of the first round.
const MAX_SIZE: usize = 1_000;
const WORK: usize = 150_000;
/// The work for one run from a guess.
const WORK_PER_RUN: u64 = 100_000;
/// The most values of the drifting counter at which the scheduler gives up.
const MAX_FLOOR: usize = 2;
/// The bases of the bound are `1 - 1/n`, for these `n`. If any base fits, so does the last.
const NEARNESS: [u32; 9] = [2, 3, 4, 6, 10, 20, 100, 1_000, 1_000_000];

#[derive(Clone, Default)]
pub(crate) struct GuardedWalks {
    /// How many guesses have failed.
    done: usize,
}

impl Method for GuardedWalks {
    type Subject = Doubt;

    fn name(&self) -> &'static str {
        "guarded_walks"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, doubt: &Doubt, budget: &Budget) -> Option<Vec<Step>> {
        let (statement, rules) = (&doubt.statement, doubt.statement.system.rules());
        let has_extra_variable = rules.iter().any(|(_, rule)| rule.has_extra_variable());
        (!is_sure(rules) && !has_extra_variable).then_some(())?;
        budget.admit(rules.size(), MAX_SIZE)?;
        let total = Work::limited_to(budget.grown(WORK) as u64);
        for guess in guesses::all(rules, &doubt.near)?.iter().skip(self.done) {
            let drifts = (0..guess.counters)
                .flat_map(|at| (1..=MAX_FLOOR).map(move |floor| Drift { counter: Counter(at), floor }));
            let mut spent = 0;
            for drift in [None].into_iter().chain(drifts.map(Some)) {
                let work = Work::limited_to(WORK_PER_RUN);
                if let Some(steps) = disproof(statement, guess, drift, &work, budget) {
                    return Some(steps);
                }
                spent += (WORK_PER_RUN - work.left()) as usize;
            }
            self.done += 1;
            budget.or_run_out(total.spend(spent).ok().filter(|()| !budget.stopped()))?;
        }
        None
    }
}

/// Without a drift, the run must never leave the pattern.
fn disproof(
    statement: &Statement,
    guess: &Guess,
    drift: Option<Drift>,
    work: &Work,
    budget: &Budget,
) -> Option<Vec<Step>> {
    let rules = statement.system.rules();
    let powers = Powers::with_families(rules, &guess.contexts, &guess.families, work).ok()?;
    let patterns = Runner::new(rules, guess, &powers, budget.is_enabled(EGRAPH), work)?.patterns(drift)?;
    let at_start = |counter| drift.filter(|drift| drift.counter.0 == counter).map_or(0, |drift| drift.floor);
    let sums: Vec<Sum> = (0..guess.counters).map(|at| Sum { constant: at_start(at), counters: Vec::new() }).collect();
    let start = powers.standard_form(&guess.term, &sums).ok()?;
    let attempt = |bound: Vec<Summand>| {
        let mut patterns = patterns.clone();
        patterns[0].bound = bound;
        let call = Move::Call { position: Position::default(), pattern: PatternId(0), counters: sums.clone() };
        let mut witness = Witness {
            contexts: guess.contexts.clone(),
            families: guess.families.clone(),
            start: start.map_variables(&mut |_| guess.filler.clone()),
            tree: vec![call, Move::End {}],
            patterns,
        };
        witness.contexts.retain(|context| context.powers.iter().any(|power| mentions(&witness.patterns, power)));
        accepted(statement, witness, budget)
    };
    let Some(drift) = drift else { return attempt(Vec::new()) };
    let with_nearness = |nearness: u32| attempt(vec![geometric(guess.counters, drift, nearness)]);
    let weakest = with_nearness(NEARNESS[NEARNESS.len() - 1])?;
    NEARNESS.into_iter().find_map(with_nearness).or(Some(weakest))
}

fn mentions(patterns: &[Pattern], symbol: &Symbol) -> bool {
    let terms =
        patterns.iter().flat_map(|pattern| pattern.results.iter().map(|result| &result.term).chain([&pattern.term]));
    terms.flat_map(Term::subterms).any(|term| term.root() == Some(symbol))
}

/// The bound that is 1 just below the floor, and falls by the base from there.
fn geometric(counters: usize, drift: Drift, nearness: u32) -> Summand {
    let base = Rational::new((nearness - 1).into(), nearness.into());
    let factor = (1..drift.floor).fold(Rational::one(), |factor, _| factor / &base);
    let base_of = |counter| Exact(if counter == drift.counter.0 { base.clone() } else { Rational::one() });
    Summand { factor: Exact(factor), bases: (0..counters).map(base_of).collect() }
}
