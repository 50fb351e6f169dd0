//! A way from a start term that the statement allows to a call of some pattern. Off that way, the scheduler gives up.

use surely_kernel::Statement;
use surely_kernel::base::ids::PatternId;
use surely_kernel::limits::Work;
use surely_kernel::rules::start::explore::{Exploration, Transition};
use surely_kernel::schedulers::{Move, Sum};
use surely_kernel::terms::{Position, Term};

use crate::analyses::instances::start_terms;
use crate::engine::Budget;

/// The limits of the first round.
const STARTS: usize = 6;
const TERMS: usize = 100;
const WORK: usize = 300_000;
/// The most ways that are offered.
const OFFERS: usize = 6;

/// A call that is worth making, and the number of branches that follow it.
pub(super) type Target = (PatternId, Vec<Sum>, usize);

/// Offers start terms with their trees to `accepts`. Each tree calls a subterm for which `target` has a call.
pub(super) fn connect<T>(
    statement: &Statement,
    target: &dyn Fn(&Term) -> Option<Target>,
    accepts: &dyn Fn(Term, Vec<Move>) -> Option<T>,
    budget: &Budget,
) -> Option<T> {
    let (rules, mut offers) = (statement.system.rules(), 0);
    let starts = start_terms(statement, STARTS + usize::from(budget.age()));
    for start in starts.iter().take_while(|_| !budget.stopped()) {
        let work = Work::limited_to((budget.grown(WORK) / starts.len().isqrt()) as u64);
        let Ok(mut exploration) = Exploration::new(rules, statement.strategy, start, &work) else { continue };
        // For each term but the first, the term and the step from which it first came.
        let mut origins: Vec<(usize, Transition)> = Vec::new();
        for number in 0..budget.grown(TERMS) {
            let Some(term) = exploration.terms().get(number).filter(|term| work.spend(4 * term.size()).is_ok()) else {
                break;
            };
            let found =
                term.visit(&mut |path, part| target(part).map_or(Ok(()), |call| Err((Position(path.to_vec()), call))));
            if let Err((position, (pattern, counters, branches))) = found {
                let last = [vec![Move::Call { position, pattern, counters }], vec![Move::End {}; branches]].concat();
                offers += 1;
                let accepted = accepts(start.clone(), tree(number, &origins, last));
                if accepted.is_some() || offers == OFFERS {
                    return accepted;
                }
            }
            let Ok(steps) = exploration.expand(number, &work) else { break };
            for (step, &result) in steps.iter().flat_map(|step| step.results.iter().map(move |result| (step, result))) {
                origins.extend((result > origins.len()).then(|| (number, step.clone())));
            }
        }
    }
    None
}

/// The moves that lead to a term, with those that follow it.
fn tree(mut number: usize, origins: &[(usize, Transition)], mut moves: Vec<Move>) -> Vec<Move> {
    while let Some((before, Transition { position, rule, results })) =
        number.checked_sub(1).map(|place| &origins[place])
    {
        let branch = results.iter().position(|&result| result == number).unwrap_or_default();
        let step = Move::Rewrite { position: position.clone(), rule: *rule, bindings: Vec::new() };
        moves =
            [vec![step], vec![Move::End {}; branch], moves, vec![Move::End {}; results.len() - branch - 1]].concat();
        number = *before;
    }
    moves
}
