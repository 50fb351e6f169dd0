//! The search for a witness against a probabilistic system. `docs/rules/disproof.md` describes the methods.

mod approach;
mod branching;
mod closed;
mod counting;
mod drift;
mod explore;
mod fixed;
mod linear;
mod plan;
mod seeds;
mod sequence;
mod space;

pub(crate) use sequence::loop_witness;
use surely_kernel::goal::Goal;
use surely_kernel::step::Step;
use surely_kernel::{Statement, Strategy};

use crate::context::Context;
use crate::method::{Find, Level, Method};
use counting::Counting;
use explore::Exploration;
use fixed::Scale;
use seeds::Seeds;

pub(crate) const METHODS: &[Method] = &[
    processes::<0>(),
    walks::<1>(),
    processes::<2>(),
    walks::<3>(),
    processes::<4>(),
    walks::<5>(),
    processes::<6>(),
    walks::<7>(),
    processes::<8>(),
];

const fn processes<const LEVEL: Level>() -> Method {
    let find = Find::Disproof(|statement, open, context| find_process(statement, open, LEVEL, context));
    Method::new("branching_processes", LEVEL, find).beyond_the_paper()
}

const fn walks<const LEVEL: Level>() -> Method {
    let find = Find::Disproof(|statement, open, context| find_walk(statement, open, LEVEL, context));
    Method::new("counter_walks", LEVEL, find).beyond_the_paper()
}

/// Closed classes and branching processes, on terms without counters.
fn find_process(statement: &Statement, open: &[Goal], level: Level, context: &Context) -> Option<Step> {
    let strategies = strategies(statement)?;
    let budget = budget(statement, level);
    let seeds = Seeds::new(statement, open).terms(budget);
    let witness = strategies.iter().find_map(|&strategy| {
        let space = Exploration { statement, strategy, counting: None, budget }.run(&seeds, context)?;
        closed::find(&space, context).or_else(|| branching::find(&space, scale(statement, level), context))
    });
    witness.map(Step::Witness)
}

/// Closed classes and walks, on terms in which one context is counted.
fn find_walk(statement: &Statement, open: &[Goal], level: Level, context: &Context) -> Option<Step> {
    let strategies = strategies(statement)?;
    let budget = budget(statement, level / 2 + 1);
    let seeds = Seeds::new(statement, open);
    for term in seeds.contexts(usize::from(level) + 1) {
        let is_call = term.subterms().filter_map(|part| part.root()).any(|root| statement.system.rules().defines(root));
        let ways = [(true, false), (false, false), (true, true)];
        for (shares, inward) in ways.into_iter().filter(|&(_, inward)| is_call || !inward) {
            let counting = Counting::new(term.clone(), shares, inward, |symbol| seeds.is_taken(symbol));
            let terms = seeds.counted(&counting, budget);
            // The first level leaves the many orders of full rewriting to the next.
            for &strategy in strategies.iter().take(level.into()) {
                let space =
                    Exploration { statement, strategy, counting: Some(&counting), budget }.run(&terms, context)?;
                let witness =
                    closed::find(&space, context).or_else(|| drift::find(&space, scale(statement, level), context));
                if witness.is_some() || context.stopped() {
                    return witness.map(Step::Witness);
                }
            }
        }
    }
    None
}

/// The strategies to explore with. Systems without probabilities have a search for loops of their own.
fn strategies(statement: &Statement) -> Option<&'static [Strategy]> {
    let is_probabilistic = statement.system.rules().iter().any(|(_, rule)| !rule.is_sure());
    is_probabilistic.then_some(match statement.strategy {
        Strategy::Full => &[Strategy::Innermost, Strategy::Full],
        _ => &[Strategy::Innermost],
    })
}

/// How many states to explore.
fn budget(statement: &Statement, level: Level) -> usize {
    let rules = statement.system.rules().len();
    24 * 5usize.pow(level.into()) / 2usize.pow(level.into()) + 2 * rules * (1 + usize::from(level))
}

fn scale(statement: &Statement, level: Level) -> Scale {
    Scale::for_rules(statement.system.rules(), 1 + 2 * usize::from(level))
}
