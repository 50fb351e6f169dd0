//! The search for a witness against a probabilistic system.

mod approach;
mod branching;
mod closed;
mod counting;
mod drift;
mod explore;
mod plan;
mod seeds;
mod space;

use surely_kernel::certificate::Step;
use surely_kernel::{Statement, Strategy};

use super::slow;
use crate::analyses::systems::is_sure;
use crate::engine::{Budget, Doubt, Method, Round};
use crate::solvers::fixed::Scale;
use counting::Counting;
use explore::Exploration;
use seeds::Seeds;

/// An explored state, with its successors and its row of numbers.
const BYTES_PER_STATE: usize = 8_000;

/// Closed classes and branching processes, on terms without counters.
#[derive(Clone)]
pub(crate) struct BranchingProcesses;

impl Method for BranchingProcesses {
    type Subject = Doubt;

    fn name(&self) -> &'static str {
        "branching_processes"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, doubt: &Doubt, budget: &Budget) -> Option<Vec<Step>> {
        let statement = &doubt.statement;
        let strategies = strategies(statement)?;
        let states = states(statement, budget.round(), budget);
        let seeds = Seeds::new(doubt).terms(states);
        let witness = strategies.iter().find_map(|&strategy| {
            let space = Exploration { statement, strategy, counting: None, states }.run(&seeds, budget)?;
            closed::find(&space, budget).or_else(|| branching::find(&space, scale(statement, budget), budget))
        });
        budget.or_run_out(witness).map(|witness| vec![Step::Witness(witness)])
    }
}

/// Critical branching processes, which stop but take infinitely long on average.
#[derive(Clone)]
pub(crate) struct CriticalProcesses;

impl Method for CriticalProcesses {
    type Subject = Doubt;

    fn name(&self) -> &'static str {
        "critical_processes"
    }

    fn find(&mut self, doubt: &Doubt, budget: &Budget) -> Option<Vec<Step>> {
        let statement = &doubt.statement;
        let strategies = strategies(statement).filter(|_| !is_sure(statement.system.rules()))?;
        let states = states(statement, budget.round(), budget);
        let seeds = Seeds::new(doubt).terms(states);
        let steps = strategies.iter().find_map(|&strategy| {
            let space = Exploration { statement, strategy, counting: None, states }.run(&seeds, budget)?;
            let drafts = branching::critical(&space, scale(statement, budget), budget);
            drafts.into_iter().find_map(|draft| slow::infinite(statement, slow::Draft::from(draft), budget))
        });
        budget.or_run_out(steps)
    }
}

/// Closed classes and walks, on terms in which one context is counted.
#[derive(Clone)]
pub(crate) struct CounterWalks;

impl Method for CounterWalks {
    type Subject = Doubt;

    fn name(&self) -> &'static str {
        "counter_walks"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, doubt: &Doubt, budget: &Budget) -> Option<Vec<Step>> {
        let (statement, round) = (&doubt.statement, budget.round());
        let strategies = strategies(statement)?;
        let states = states(statement, round / 2 + 1, budget);
        let seeds = Seeds::new(doubt);
        for term in seeds.contexts(usize::from(round) + 1) {
            let is_call =
                term.subterms().filter_map(|part| part.root()).any(|root| statement.system.rules().defines(root));
            let ways = [(true, false), (false, false), (true, true)];
            for (shares, inward) in ways.into_iter().filter(|&(_, inward)| is_call || !inward) {
                let counting = Counting::new(term.clone(), shares, inward, |symbol| seeds.is_taken(symbol));
                let terms = seeds.counted(&counting, states);
                // The first round leaves the many orders of full rewriting to the next.
                for &strategy in strategies.iter().take(round.into()) {
                    let space =
                        Exploration { statement, strategy, counting: Some(&counting), states }.run(&terms, budget)?;
                    let witness =
                        closed::find(&space, budget).or_else(|| drift::find(&space, scale(statement, budget), budget));
                    if witness.is_some() || budget.stopped() {
                        return witness.map(|witness| vec![Step::Witness(witness)]);
                    }
                }
            }
        }
        budget.or_run_out(None)
    }
}

/// The strategies to explore with. From all terms, systems without probabilities have a search for loops of their own.
fn strategies(statement: &Statement) -> Option<&'static [Strategy]> {
    (!is_sure(statement.system.rules()) || statement.from.is_some()).then_some(match statement.strategy {
        Strategy::Full => &[Strategy::Innermost, Strategy::Full],
        _ => &[Strategy::Innermost],
    })
}

/// How many states to explore. They grow by a factor of 2.5 with each step of the `level`.
fn states(statement: &Statement, level: Round, budget: &Budget) -> usize {
    let grown = 24.0 * 2.5f64.powi(level.into());
    let rules = statement.system.rules().len();
    budget.fitting((grown as usize).saturating_add(2 * rules * (1 + usize::from(level))), BYTES_PER_STATE)
}

fn scale(statement: &Statement, budget: &Budget) -> Scale {
    Scale::for_rules(statement.system.rules(), 1 + 2 * usize::from(budget.round()))
}
