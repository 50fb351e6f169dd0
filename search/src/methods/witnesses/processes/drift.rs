//! Walks whose counters drift up, and escapes that grow ever less likely.
//!
//! The bound of a state is a sum over its counters `n` of `c · λⁿ`. For a given `λ` the conditions on the
//! factors `c` are linear, with one unknown for each counter of each state.

use std::collections::BTreeMap;

use num_traits::{One, Signed};
use surely_kernel::arithmetic::{Exact, Rational};
use surely_kernel::base::ids::Counter;
use surely_kernel::limits::MAX_DEPTH;
use surely_kernel::schedulers::{Summand, Witness};

use super::plan::{Choice, Outline, Plan, best_start, closed_classes};
use super::space::{Edge, Space, StateId};
use crate::engine::Budget;
use crate::solvers::elimination::{Row, solve};
use crate::solvers::fixed::{Fixed, Scale};

const POLICY_ITERATIONS: usize = 32;
const CLASSES_TRIED: usize = 4;
/// The greatest counter of a start term.
const MAX_START: usize = MAX_DEPTH / 10;

type Unknown = (StateId, Counter);

pub(super) fn find(space: &Space, scale: Scale, budget: &Budget) -> Option<Witness> {
    let plan = rising_plan(space, scale, budget)?;
    let witness = |class| Walk::new(space, class, scale)?.witness(budget);
    closed_classes(space, &plan).iter().take(CLASSES_TRIED).find_map(witness)
}

/// By how much a counter of the edge's target exceeds the sum of the counters that it comes from.
fn rise(space: &Space, id: StateId, choice: &Choice, edge: &Edge, target: usize, source: Counter) -> i64 {
    let unrolled = if choice.action.is_step() { space[id].least[source.0] } else { 0 };
    edge.sums[target].constant as i64 - unrolled as i64
}

/// Policy iteration for a game in which the scheduler follows one counter, and may stop at any time for a
/// penalty of `λⁿ`. With `λ` close to 1, it avoids the penalty exactly if it can make the counter drift up.
fn rising_plan<'s>(space: &'s Space, scale: Scale, budget: &Budget) -> Option<Plan<'s>> {
    let safe = space
        .greatest_set(|state, set| !state.least.is_empty() && state.actions.iter().any(|action| action.stays_in(set)));
    let counters = |id: StateId| (0..space[id].least.len()).map(move |counter| (id, Counter(counter)));
    let unknowns: Vec<Unknown> = space.ids().filter(|id| safe[id.0]).flat_map(counters).collect();
    let base = scale.one() - scale.two_to_minus(scale.gap);
    let options = |&(id, counter): &Unknown| {
        let with_successors = |choice: Choice<'s>| {
            // For each edge, the counters that the followed one can go on as.
            let successors = |&(index, edge): &(usize, &Edge)| {
                let probability = space.probability(choice.action, index).map_or_else(|| scale.one(), |p| scale.of(p));
                let heirs = (0..edge.sums.len()).filter(|&heir| edge.sums[heir].counters.contains(&counter));
                let term = |heir| {
                    let power = scale.power(&base, rise(space, id, &choice, edge, heir, counter));
                    Some((unknowns.binary_search(&(edge.to, Counter(heir))).ok()?, scale.product(&probability, &power)))
                };
                Some(heirs.filter_map(term).collect::<Vec<_>>()).filter(|terms| !terms.is_empty())
            };
            let successors = choice.followed.iter().map(successors).collect::<Option<Vec<_>>>()?;
            Some((choice, successors))
        };
        safe_choices(space, id, &safe).filter_map(with_successors).collect::<Vec<_>>()
    };
    let options: Vec<_> = unknowns.iter().map(options).collect();

    let mut values = vec![scale.one(); unknowns.len()];
    let mut rows = vec![Row { constant: scale.one(), terms: Vec::new() }; unknowns.len()];
    let mut policy: Vec<Option<&Choice>> = vec![None; unknowns.len()];
    let tolerance = scale.two_to_minus(3 * scale.gap);
    for _ in 0..POLICY_ITERATIONS {
        let mut changed = false;
        for unknown in (0..unknowns.len()).rev().chain(0..unknowns.len()) {
            for (choice, successors) in &options[unknown] {
                let best = |terms: &Vec<(usize, Fixed)>| {
                    terms.iter().min_by_key(|(to, weight)| weight * &values[*to]).cloned()
                };
                let row = Row { constant: Fixed::ZERO, terms: successors.iter().filter_map(best).collect() };
                let value = row.value(&values, scale);
                if &value + &tolerance < values[unknown] {
                    (values[unknown], rows[unknown], policy[unknown], changed) = (value, row, Some(choice), true);
                }
            }
        }
        if !changed || budget.stopped() {
            break;
        }
        values = solve(&rows.iter().collect::<Vec<_>>(), scale).ok()?;
    }
    let rising = (0..unknowns.len()).rev().filter(|&unknown| values[unknown] < tolerance);
    let plan: Plan = rising.filter_map(|unknown| Some((unknowns[unknown].0, policy[unknown]?.clone()))).collect();
    (!plan.is_empty()).then_some(plan)
}

/// The steps that stay in the set, and each part of a split that does.
fn safe_choices<'s>(space: &'s Space, id: StateId, safe: &[bool]) -> impl Iterator<Item = Choice<'s>> {
    space[id].actions.iter().filter(|action| action.stays_in(safe)).flat_map(|action| {
        let all = Choice::new(action, |_, to| safe[to.0]);
        if action.is_step() {
            return vec![all];
        }
        all.followed.iter().map(|&edge| Choice { followed: vec![edge], ..all.clone() }).collect()
    })
}

/// A closed plan, and the conditions on its factors.
struct Walk<'s> {
    space: &'s Space<'s>,
    outline: Outline<'s>,
    start: StateId,
    scale: Scale,
    /// The counters that may run out, now or later, with their places in `flows`.
    unknowns: BTreeMap<Unknown, usize>,
    /// For each unknown, what it pays for: another unknown, with a probability and a rise.
    flows: Vec<Vec<(usize, Fixed, i64)>>,
}

impl<'s> Walk<'s> {
    fn new(space: &'s Space<'s>, plan: &'s Plan<'s>, scale: Scale) -> Option<Self> {
        let mut entries: BTreeMap<StateId, Vec<_>> = BTreeMap::new();
        let mut pending: Vec<Unknown> = Vec::new();
        for (&id, choice) in plan {
            choice
                .followed
                .iter()
                .for_each(|&(index, edge)| entries.entry(edge.to).or_default().push((id, choice, index, edge)));
            let needed = space[id].least.iter().enumerate().filter(|(_, least)| choice.action.is_step() && **least > 0);
            pending.extend(needed.map(|(counter, _)| (id, Counter(counter))));
        }
        let mut unknowns: BTreeMap<Unknown, usize> = pending.iter().copied().zip(0..).collect();
        let mut flows = vec![Vec::new(); pending.len()];
        while let Some((to, counter)) = pending.pop() {
            for &(id, choice, index, edge) in entries.get(&to)? {
                // A counter that is set to a constant and then runs out would stop the walk again and again.
                let source = *edge.sums[counter.0].counters.first()?;
                let payer = *unknowns.entry((id, source)).or_insert_with(|| {
                    pending.push((id, source));
                    flows.push(Vec::new());
                    flows.len() - 1
                });
                let probability = space.probability(choice.action, index).map_or_else(|| scale.one(), |p| scale.of(p));
                flows[payer].push((
                    unknowns[&(to, counter)],
                    probability,
                    rise(space, id, choice, edge, counter.0, source),
                ));
            }
        }
        let start = best_start(space, plan)?;
        Some(Self { space, outline: Outline::new(space, plan, &[start]), start, scale, unknowns, flows })
    }

    /// Factors that meet each condition with a margin of 1.
    fn factors(&self, base: &Fixed) -> Option<Vec<Fixed>> {
        let term = |(to, probability, rise): &(usize, Fixed, i64)| {
            (*to, self.scale.product(probability, &self.scale.power(base, *rise)))
        };
        let row = |flows: &Vec<_>| Row { constant: self.scale.one(), terms: flows.iter().map(term).collect() };
        let rows: Vec<Row> = self.flows.iter().map(row).collect();
        solve(&rows.iter().collect::<Vec<_>>(), self.scale).ok()
    }

    /// Finds the least base by bisection. Tries it, since it may be a simple fraction, and then greater ones.
    fn witness(&self, budget: &Budget) -> Option<Witness> {
        let scale = self.scale;
        let (mut low, mut high) = (scale.two_to_minus(4), scale.one() - scale.two_to_minus(scale.gap));
        let mut factors = self.factors(&high)?;
        for _ in 0..2 * scale.gap {
            let middle = (&low + &high) >> 1u8;
            match self.factors(&middle) {
                _ if budget.stopped() => return None,
                Some(found) => (high, factors) = (middle, found),
                None => low = middle,
            }
        }
        let least = scale.simplest_between(&low, &high);
        if least.denom().bits() + 4 < scale.gap {
            let error = scale.two_to_minus(scale.gap + scale.gap / 2);
            if let Some(witness) =
                self.rounded(&least, &factors, |factor, _| (factor - &error, factor + &error), budget)
            {
                return Some(witness);
            }
        }
        let room = scale.one() - &high;
        [4u8, 2].into_iter().find_map(|shift| {
            let base = scale.simplest_between(&(&high + (&room >> shift)), &(&high + (&room >> (shift - 1))));
            let factors = self.factors(&scale.of(&base))?;
            // Lowering factors by less than the margin keeps every condition.
            self.rounded(&base, &factors, |factor, margin| (factor.clone(), factor + (margin >> 1u8)), budget)
        })
    }

    /// Scales the factors so that the bound is at least 1 wherever a counter has run out. `range` says what a
    /// scaled factor, less half the scaled margin, may be rounded to.
    fn rounded(
        &self,
        base: &Rational,
        factors: &[Fixed],
        range: impl Fn(&Fixed, &Fixed) -> (Fixed, Fixed),
        budget: &Budget,
    ) -> Option<Witness> {
        let (scale, fixed_base) = (self.scale, self.scale.of(base));
        let factor =
            |id, counter| self.unknowns.get(&(id, Counter(counter))).map(|&at| &factors[at] - (scale.one() >> 1u8));
        let at_the_bottom = self.outline.patterns.iter().flat_map(|(id, least)| {
            let run_out = least.iter().enumerate().filter(|(_, least)| **least > 0);
            run_out.filter_map(|(counter, &least)| {
                Some(scale.product(&factor(*id, counter)?, &scale.power(&fixed_base, least as i64 - 1)))
            })
        });
        let unit = at_the_bottom.min().unwrap_or_else(|| scale.one());
        if !unit.is_positive() {
            return None;
        }
        let margin = scale.quotient(&scale.one(), &unit);
        let bound = |(id, least): &(StateId, Vec<usize>)| {
            let summand = |counter: usize| {
                let (low, high) = range(&scale.quotient(&factor(*id, counter)?, &unit), &margin);
                let mut rounded = scale.simplest_between(&low, &high);
                if least[counter] > 0 {
                    rounded = rounded.max(num_traits::pow(base.recip(), least[counter] - 1));
                }
                let mut bases = vec![Exact(Rational::one()); least.len()];
                bases[counter] = Exact(base.clone());
                Some(Summand { factor: Exact(rounded), bases })
            };
            (0..least.len()).filter_map(summand).collect::<Vec<_>>()
        };
        let bounds: Vec<Vec<Summand>> = self.outline.patterns.iter().map(bound).collect();
        let at_zero: Fixed = bounds[0].iter().map(|summand| scale.of(&summand.factor.0)).sum();
        let mut values =
            std::iter::successors(Some(at_zero), |value| Some(scale.product(value, &fixed_base))).take(MAX_START);
        // The first value below 1 may be barely so. It is fair to ask for as much as one rise is worth.
        let enough = (scale.one() + &fixed_base) >> 1u8;
        let counters = vec![values.position(|value| value < enough)?; self.space[self.start].least.len()];
        self.outline.witness(bounds, self.start, &counters, &budget.work())
    }
}
