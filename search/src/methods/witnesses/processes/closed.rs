//! Loops and closed classes: states that the scheduler need never leave.

use surely_kernel::arithmetic::Rational;
use surely_kernel::schedulers::Witness;

use super::approach::Approach;
use super::plan::{Choice, Plan, closed_classes};
use super::space::{Action, Space, State};
use crate::engine::Budget;

/// With basic start terms, the first class may be out of reach.
const CLASSES_TRIED: usize = 8;

pub(super) fn find(space: &Space, budget: &Budget) -> Option<Witness> {
    let set = space.greatest_set(|state, set| choose(state, set).is_some());
    let plan: Plan =
        space.ids().filter(|id| set[id.0]).filter_map(|id| Some((id, choose(&space[id], &set)?))).collect();
    let witness = |class| Approach::new(space, class)?.witness(|_| Rational::default(), budget);
    closed_classes(space, &plan).iter().take(CLASSES_TRIED).find_map(witness)
}

/// A way to stay in the set at all values of the counters. It leads to the earliest states that it can.
fn choose<'s>(state: &'s State, set: &[bool]) -> Option<Choice<'s>> {
    let covers_the_bottom = state.bottom.len() == state.least.iter().sum::<usize>()
        && state.bottom.iter().all(|steps| steps.iter().any(|step| step.stays_in(set)));
    let mut choice = earliest(state.actions.iter().filter(|action| covers_the_bottom || !action.is_step()), set)?;
    if choice.action.is_step() {
        choice.bottom = state.bottom.iter().map(|steps| earliest(steps.iter(), set)).collect::<Option<_>>()?;
    }
    Some(choice)
}

fn earliest<'s>(actions: impl Iterator<Item = &'s Action>, set: &[bool]) -> Option<Choice<'s>> {
    let choice = |action| {
        let mut choice = Choice::new(action, |_, to| set[to.0]);
        if !action.is_step() {
            choice.followed = choice.followed.into_iter().min_by_key(|(_, edge)| edge.to).into_iter().collect();
        }
        choice
    };
    let choices = actions.filter(|action| action.stays_in(set)).map(choice);
    choices.min_by_key(|choice| choice.followed.iter().map(|(_, edge)| edge.to).max())
}
