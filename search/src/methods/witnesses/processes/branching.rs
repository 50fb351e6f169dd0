//! Branching processes: states that have, in the long run, more than one descendant on average.

use num_traits::Signed;
use surely_kernel::schedulers::Witness;

use super::approach::Approach;
use super::plan::{Choice, Outline, Plan, best_start};
use super::space::{Action, Space, StateId};
use crate::engine::Budget;
use crate::solvers::elimination::{Row, Unsolved, solve};
use crate::solvers::fixed::{Fixed, Scale};

const POLICY_ITERATIONS: usize = 24;
/// Each sweep passes good news on by one state or more, for much less than a solution costs.
const SWEEPS: usize = 2;

/// Call this only if the space has no closed class.
pub(super) fn find(space: &Space, scale: Scale, budget: &Budget) -> Option<Witness> {
    let components = space.components(|id| space[id].actions.iter().flat_map(Action::targets).collect());
    components.iter().find_map(|component| {
        let plan = growing_plan(space, component, scale.one() - scale.two_to_minus(scale.gap), scale, budget)?;
        bounded(space, &plan, scale, budget)
    })
}

/// The moves of the processes that may be critical, as witnesses without bounds.
pub(super) fn critical(space: &Space, scale: Scale, budget: &Budget) -> Vec<Witness> {
    let components = space.components(|id| space[id].actions.iter().flat_map(Action::targets).collect());
    let draft = |component: &Vec<StateId>| {
        let plan = growing_plan(space, component, scale.one() + scale.two_to_minus(scale.gap), scale, budget)?;
        let start = best_start(space, &plan)?;
        let outline = Outline::new(space, &plan, &[start]);
        outline.draft(vec![Vec::new(); outline.patterns.len()], start, &[], &budget.work())
    };
    components.iter().filter_map(draft).collect()
}

/// Policy iteration that maximises the expected number of births, where each part of a split weighs `part`. If that
/// number is infinite although a part weighs less than 1, the process is supercritical.
fn growing_plan<'s>(
    space: &'s Space,
    component: &[StateId],
    part: Fixed,
    scale: Scale,
    budget: &Budget,
) -> Option<Plan<'s>> {
    let place = |id: StateId| component.binary_search(&id).ok();
    let births =
        |action: &Action| if action.is_step() { 0 } else { action.targets().filter_map(place).skip(1).count() };
    if component.iter().flat_map(|&id| &space[id].actions).all(|action| births(action) == 0) {
        return None;
    }
    let row = |action: &'s Action| {
        let choice = Choice::new(action, |_, to| place(to).is_some());
        let weight = |index| space.probability(action, index).map_or_else(|| part.clone(), |p| scale.of(p));
        let terms: Vec<_> =
            choice.followed.iter().filter_map(|(index, edge)| Some((place(edge.to)?, weight(*index)))).collect();
        (!terms.is_empty()).then(|| (action, Row { constant: scale.one() * births(action), terms }))
    };
    let options: Vec<Vec<(&Action, Row)>> =
        component.iter().map(|&id| space[id].actions.iter().filter_map(row).collect()).collect();

    let (mut policy, mut values) = (vec![None; component.len()], vec![Fixed::ZERO; component.len()]);
    let stop = Row::default();
    for _ in 0..POLICY_ITERATIONS {
        let mut changed = false;
        for state in (0..SWEEPS).flat_map(|_| (0..component.len()).rev()) {
            for (index, (_, row)) in options[state].iter().enumerate() {
                let value = row.value(&values, scale);
                if value > &values[state] + (&values[state] >> (2 * scale.gap)) {
                    changed |= policy[state].replace(index) != Some(index);
                    values[state] = value;
                }
            }
        }
        if !changed || budget.stopped() {
            return None;
        }
        let chosen = |state: usize| policy[state].map(|index| &options[state][index]);
        let rows: Vec<&Row> = (0..component.len()).map(|state| chosen(state).map_or(&stop, |(_, row)| row)).collect();
        match solve(&rows, scale) {
            Ok(solution) => values = solution,
            Err(Unsolved::TooDense) => return None,
            Err(Unsolved::Diverges(state)) => {
                let action = |id| Some(chosen(place(id)?)?.0);
                let classes = space.components(|id| action(id).into_iter().flat_map(Action::targets).collect());
                let class = classes.into_iter().find(|class| class.contains(&component[state]))?;
                let choice = |&id| Some((id, Choice::new(action(id)?, |_, to| class.binary_search(&to).is_ok())));
                return class.iter().map(choice).collect();
            }
        }
    }
    None
}

/// Tries the probabilities of extinction themselves, which may be simple fractions. Then it tries those of
/// a process that stops a little more often, which leave room for rounding.
fn bounded(space: &Space, plan: &Plan, scale: Scale, budget: &Budget) -> Option<Witness> {
    let approach = Approach::new(space, plan)?;
    let process = Process { space, plan, states: plan.keys().copied().collect(), scale };
    let least = process.extinction(vec![Fixed::ZERO; plan.len()], &Fixed::ZERO, budget)?;
    let witness = |values: &[Fixed], below: &Fixed, above: &Fixed| {
        let value = |id| &values[process.place(id)];
        approach.witness(|id| scale.simplest_between(&(value(id) - below), &(value(id) + above)), budget)
    };
    let error = scale.two_to_minus(2 * scale.gap);
    let is_simple = |value| scale.simplest_between(&(value - &error), &(value + &error)).denom().bits() + 4 < scale.gap;
    if let Some(exact) = least.iter().all(is_simple).then(|| witness(&least, &error, &error)).flatten() {
        return Some(exact);
    }
    let survival = scale.one() - least.iter().min()?;
    let mut margin = scale.product(&survival, &survival) >> 7u8;
    let mut shift = 4u64;
    while margin > scale.two_to_minus(3 * scale.gap) && !budget.stopped() {
        let values = process.extinction(least.clone(), &margin, budget);
        if let Some(witness) = values.and_then(|values| witness(&values, &(&margin >> 1u8), &Fixed::ZERO)) {
            return Some(witness);
        }
        (margin, shift) = (margin >> shift, shift + shift / 2);
    }
    None
}

struct Process<'s> {
    space: &'s Space<'s>,
    plan: &'s Plan<'s>,
    states: Vec<StateId>,
    scale: Scale,
}

impl Process<'_> {
    fn place(&self, id: StateId) -> usize {
        self.states.partition_point(|&other| other < id)
    }

    /// Newton's method from below, for the probabilities of stopping if each step adds `margin` to them.
    /// Close to the critical case, each round gains only one bit.
    fn extinction(&self, mut values: Vec<Fixed>, margin: &Fixed, budget: &Budget) -> Option<Vec<Fixed>> {
        let scale = self.scale;
        for _ in 0..4 * scale.gap {
            let rows: Vec<Row> =
                self.plan.iter().map(|(id, choice)| self.tangent(*id, choice, &values, margin)).collect();
            let changes = solve(&rows.iter().collect::<Vec<_>>(), scale).ok()?;
            values.iter_mut().zip(&changes).for_each(|(value, change)| *value += change);
            if values.iter().all(|value| *value >= scale.one()) || budget.stopped() {
                return None;
            }
            if changes.iter().all(|change| change.abs() < scale.two_to_minus(2 * scale.gap + 4)) {
                return Some(values);
            }
        }
        None
    }

    /// The equation of the state, made linear at `values`, for the change of its value.
    fn tangent(&self, id: StateId, choice: &Choice, values: &[Fixed], margin: &Fixed) -> Row {
        let scale = self.scale;
        let targets: Vec<usize> = choice.followed.iter().map(|(_, edge)| self.place(edge.to)).collect();
        let (value, weights): (Fixed, Vec<Fixed>) = if choice.action.is_step() {
            let probabilities =
                choice.followed.iter().filter_map(|(index, _)| self.space.probability(choice.action, *index));
            let weights: Vec<Fixed> = probabilities.map(|probability| scale.of(probability)).collect();
            let gains =
                weights.iter().zip(&targets).map(|(weight, &to)| scale.product(weight, &(scale.one() - &values[to])));
            (scale.one() + margin - gains.sum::<Fixed>(), weights)
        } else {
            let product_without = |skipped| {
                let others = targets.iter().enumerate().filter(|(index, _)| Some(*index) != skipped);
                others.fold(scale.one(), |product, (_, &to)| scale.product(&product, &values[to]))
            };
            (product_without(None), (0..targets.len()).map(Some).map(product_without).collect())
        };
        Row { constant: value - &values[self.place(id)], terms: targets.into_iter().zip(weights).collect() }
    }
}
