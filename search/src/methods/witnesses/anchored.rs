//! Witnesses that start at the user's term: one that is found for all terms, and a way to it.

use num_traits::{One, Zero};
use surely_kernel::arithmetic::Rational;
use surely_kernel::base::ids::PatternId;
use surely_kernel::certificate::Step;
use surely_kernel::schedulers::{Pattern, Powers, Sum, Witness};
use surely_kernel::terms::Term;
use surely_kernel::{StartTerms, Statement};

use super::doubts::accepted;
use super::instances::{Counting, counters_of};
use super::ways::connect;
use crate::analyses::instances::{reached_calls, start_terms};
use crate::engine::{Budget, Doubt, Method};

/// So many instances of the user's term, and so many terms from each, tell which calls are near.
const STARTS: usize = 4;
const TERMS: usize = 300;
/// From this age on, no longer way is looked for.
const LAST_AGE: u8 = 9;

#[derive(Clone)]
pub(crate) struct Anchored<M> {
    method: M,
    found: Option<Witness>,
}

impl<M> Anchored<M> {
    pub(crate) fn new(method: M) -> Self {
        Self { method, found: None }
    }
}

impl<M: Method<Subject = Doubt>> Method for Anchored<M> {
    type Subject = Doubt;

    fn name(&self) -> &'static str {
        self.method.name()
    }

    fn find(&mut self, doubt: &Doubt, budget: &Budget) -> Option<Vec<Step>> {
        let (statement, work) = (&doubt.statement, budget.work());
        if self.found.is_none() {
            let general = budget.shared(|| Doubt {
                statement: Statement::new(statement.system.clone(), statement.strategy, StartTerms::All),
                open: Vec::new(),
                near: reached_calls(statement.system.rules(), &start_terms(statement, STARTS), TERMS, &budget.work()),
            });
            let Step::Witness(witness) = self.method.find(&general, budget)?.pop()? else { return None };
            self.found = Some(witness);
        }
        let witness = self.found.as_ref()?;
        let powers =
            Powers::with_families(statement.system.rules(), &witness.contexts, &witness.families, &work).ok()?;
        let target = |term: &Term| {
            let (id, counters, _) = best_call(witness, &powers, term)?;
            let Pattern { results, bound, .. } = &witness.patterns[id.0];
            Some((id, counters, results.len() + usize::from(results.is_empty() || !bound.is_empty())))
        };
        let accepts = |start, tree| accepted(statement, Witness { start, tree, ..witness.clone() }, budget);
        let steps = connect(statement, &target, &accepts, budget);
        if budget.age() < LAST_AGE { budget.or_run_out(steps) } else { steps }
    }
}

/// The pattern that gives a term without counters the least probability of ending, if that is below 1.
pub(super) fn best_call(witness: &Witness, powers: &Powers, term: &Term) -> Option<(PatternId, Vec<Sum>, Rational)> {
    let call = |(id, pattern): (usize, &Pattern)| {
        let has_families = pattern.term.subterms().any(|part| powers.index_of(part).is_some());
        let counting = Counting { contexts: &witness.contexts, counters: pattern.counters, has_families };
        let sums = counters_of(&pattern.term, term, counting, powers)?;
        let mut total = Rational::zero();
        for summand in pattern.bound.iter().chain(pattern.results.iter().flat_map(|result| &result.bound)) {
            let factors =
                summand.bases.iter().zip(&sums).map(|(base, sum)| num_traits::pow(base.0.clone(), sum.constant));
            total += factors.fold(summand.factor.0.clone(), |product, factor| product * factor);
        }
        (total < Rational::one()).then_some((PatternId(id), sums, total))
    };
    let candidates = witness.patterns.iter().enumerate().filter(|(_, pattern)| pattern.term.root() == term.root());
    candidates.filter_map(call).min_by(|one, other| one.2.cmp(&other.2))
}
