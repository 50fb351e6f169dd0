//! Slow witnesses: lower bounds on the runtime, and infinite means. `docs/rules/slow-witnesses.md` describes the search.
//!
//! A [guess](guesses) gives a pattern, a symbolic [run](runs) gives its moves, and a linear program gives the
//! [weights].

mod guesses;
mod loops;
mod pruning;
mod runs;
mod weights;

use std::sync::Arc;

use surely_kernel::base::ids::PatternId;
use surely_kernel::certificate::Step;
use surely_kernel::limits::Work;
use surely_kernel::rules::witnesses::slow_witness::check;
use surely_kernel::schedulers::{Context, Move, Powers, SlowPattern, SlowWitness, Slowness, Sum, Witness};
use surely_kernel::terms::{Position, Term};
use surely_kernel::{Bounds, Growth, StartTerms, Statement};

use super::instances::{Counting, counters_of};
use super::ways::connect;
use crate::analyses::systems::is_sure;
use crate::engine::{Budget, Doubt, Method, Standing};
use guesses::Guess;
use runs::Style;

/// The limits of the first round.
const MAX_SIZE: usize = 3_000;
const WORK: usize = 300_000;
/// The work for one run from a guess, and what a linear program counts as.
const WORK_PER_RUN: u64 = 150_000;
const WORK_PER_PROGRAM: usize = 10_000;
/// The highest degree of a lower bound.
const MAX_DEGREE: usize = 3;

/// Patterns with their moves, but without weights. The first is the one that matters.
#[derive(Clone)]
pub(super) struct Draft {
    contexts: Vec<Context>,
    patterns: Vec<SlowPattern>,
}

impl From<Witness> for Draft {
    fn from(witness: Witness) -> Self {
        let patterns = witness.patterns.into_iter().map(|pattern| SlowPattern {
            term: pattern.term,
            counters: pattern.counters,
            result: None,
            steps: Vec::new(),
            mass: Vec::new(),
            cases: pattern.cases,
        });
        Self { contexts: witness.contexts, patterns: patterns.collect() }
    }
}

impl Draft {
    fn accepted(&self, statement: &Statement, shows: Slowness, budget: &Budget) -> Option<Vec<Step>> {
        let witness = SlowWitness { contexts: self.contexts.clone(), patterns: self.patterns.clone(), shows };
        check(statement, &witness, &budget.work()).is_ok().then(|| vec![Step::SlowWitness(witness)])
    }
}

/// The witness of an infinite mean with these moves, from a start term that the statement allows.
pub(super) fn infinite(statement: &Statement, draft: Draft, budget: &Budget) -> Option<Vec<Step>> {
    let (rules, work) = (statement.system.rules(), budget.work());
    let draft = pruning::tidied(weights::with_mass(draft, rules, budget)?)?;
    let (first, powers) = (&draft.patterns[0], Powers::new(rules, &draft.contexts, &work).ok()?);
    let accepts = |start, tree| draft.accepted(statement, Slowness::Infinite { start, tree }, budget);
    let at_once = |constant| {
        let counters = vec![Sum { constant, counters: Vec::new() }; first.counters];
        let start = powers.standard_form(&first.term, &counters).ok()?;
        accepts(
            start,
            vec![Move::Call { position: Position::default(), pattern: PatternId(0), counters }, Move::End {}],
        )
    };
    let target = |term: &Term| {
        draft.patterns.iter().enumerate().find_map(|(id, pattern)| {
            let counting = Counting { contexts: &draft.contexts, counters: pattern.counters, has_families: false };
            let sums = counters_of(&pattern.term, term, counting, &powers)?;
            let has_mass =
                pattern.mass.iter().any(|own| own.counters.iter().all(|counter| sums[counter.0].constant > 0));
            has_mass.then_some((PatternId(id), sums, 1))
        })
    };
    let is_restricted = statement.from.is_some() || statement.start != StartTerms::All;
    at_once(0)
        .or_else(|| at_once(1))
        .or_else(|| is_restricted.then(|| connect(statement, &target, &accepts, budget))?)
}

/// The guesses, and how many of them have been tried.
#[derive(Clone, Default)]
struct Queue {
    guesses: Option<Arc<[Guess]>>,
    done: usize,
}

impl Queue {
    /// Hands the moves of one guess after another to `weigh`, as far as the budget goes.
    fn go_on(
        &mut self,
        statement: &Statement,
        guess: impl FnOnce() -> Vec<Guess>,
        weigh: impl Fn(Draft) -> Option<Vec<Step>>,
        budget: &Budget,
    ) -> Option<Vec<Step>> {
        let rules = statement.system.rules();
        rules.iter().all(|(_, rule)| !rule.has_extra_variable()).then_some(())?;
        budget.admit(rules.size(), MAX_SIZE)?;
        let total = Work::limited_to(budget.grown(budget.grown(WORK)) as u64);
        for guess in self.guesses.get_or_insert_with(|| guess().into()).iter().skip(self.done) {
            budget.or_run_out((total.left() > 0 && !budget.stopped()).then_some(()))?;
            self.done += 1;
            let play = |style| {
                let work = Work::limited_to(WORK_PER_RUN);
                let played = runs::draft(rules, guess, style, &work, budget);
                _ = total.spend((WORK_PER_RUN - work.left()) as usize + WORK_PER_PROGRAM);
                played
            };
            let (first, styles) = play(Style::FirstRule);
            let others = styles.into_iter().filter_map(|style| play(style).0);
            let others = others.filter(|draft| first.as_ref().is_none_or(|first| first.patterns != draft.patterns));
            if let Some(steps) = first.clone().into_iter().chain(others).find_map(&weigh) {
                return Some(steps);
            }
        }
        None
    }
}

/// Fair walks, and games like that of St. Petersburg.
#[derive(Clone, Default)]
pub(crate) struct InfiniteMeans(Queue);

impl Method for InfiniteMeans {
    type Subject = Doubt;

    fn name(&self) -> &'static str {
        "infinite_means"
    }

    fn find(&mut self, Doubt { statement, .. }: &Doubt, budget: &Budget) -> Option<Vec<Step>> {
        let rules = statement.system.rules();
        (!is_sure(rules)).then_some(())?;
        self.0.go_on(statement, || guesses::for_means(rules), |draft| infinite(statement, draft, budget), budget)
    }
}

/// Runs that grow longer with their start terms.
#[derive(Clone, Default)]
pub(crate) struct LongRuns(Queue);

impl Method for LongRuns {
    type Subject = Standing;

    fn name(&self) -> &'static str {
        "long_runs"
    }

    fn find(&mut self, Standing { statement, bounds, .. }: &Standing, budget: &Budget) -> Option<Vec<Step>> {
        let Bounds::Growth { lower, upper } = bounds else { return None };
        let wanted: Vec<Growth> =
            (1..=MAX_DEGREE).map(Growth::Polynomial).filter(|own| lower < own && own <= upper).collect();
        let may_be_exponential = *lower < Growth::Exponential && Growth::Exponential <= *upper;
        (may_be_exponential || !wanted.is_empty()).then_some(())?;
        let weigh = |draft: Draft| {
            let rules = statement.system.rules();
            // What does not reach a low degree reaches no higher one, unless it is exponential.
            let reached =
                wanted.iter().map_while(|&growth| weights::with_growth(draft.clone(), growth, rules, budget)).last();
            let exponential =
                may_be_exponential.then(|| weights::with_growth(draft, Growth::Exponential, rules, budget)).flatten();
            let mut drafts = exponential.into_iter().chain(reached).filter_map(pruning::tidied);
            drafts.find_map(|draft| draft.accepted(statement, Slowness::Growth(PatternId(0)), budget))
        };
        self.0.go_on(statement, || guesses::for_growth(statement), weigh, budget)
    }
}
