//! Reaching a plan from a start term that the statement allows.

use std::collections::{BTreeMap, VecDeque};

use num_traits::One;
use surely_kernel::arithmetic::{Exact, Rational};
use surely_kernel::schedulers::{Summand, Witness};

use super::plan::{Choice, Outline, Plan, best_start};
use super::space::{Space, StateId};
use crate::engine::Budget;

/// A plan, with a path into it from a start term. On that path the scheduler follows one edge only.
pub(super) struct Approach<'s> {
    space: &'s Space<'s>,
    plan: Plan<'s>,
    /// From the start to the first state of the given plan, both included.
    path: Vec<StateId>,
}

impl<'s> Approach<'s> {
    pub fn new(space: &'s Space<'s>, plan: &Plan<'s>) -> Option<Self> {
        let (mut plan, best) = (plan.clone(), best_start(space, plan)?);
        let mut path = vec![best];
        if !space.may_start(best) {
            let (start, mut ways) = shortest_ways(space, &plan)?;
            path = vec![start];
            while let Some(choice) = path.last().and_then(|id| ways.remove_entry(id)) {
                path.extend(choice.1.targets());
                plan.extend([choice]);
            }
        }
        Some(Self { space, plan, path })
    }

    /// The witness in which each pattern of the given plan has the constant `bound`.
    pub fn witness(&self, bound: impl Fn(StateId) -> Rational, budget: &Budget) -> Option<Witness> {
        let outline = Outline::new(self.space, &self.plan, &self.path);
        let summands = |(id, least): &(StateId, Vec<usize>)| {
            let factor = self.value(*id, &bound);
            let bases = vec![Exact(Rational::one()); least.len()];
            if factor == Rational::default() { Vec::new() } else { vec![Summand { factor: Exact(factor), bases }] }
        };
        let counters = &self.space[self.path[0]].least;
        outline.witness(outline.patterns.iter().map(summands).collect(), self.path[0], counters, &budget.work())
    }

    fn value(&self, id: StateId, bound: &impl Fn(StateId) -> Rational) -> Rational {
        let choice = &self.plan[&id];
        let values = choice.followed.iter().map(|(index, edge)| (*index, self.value(edge.to, bound)));
        if !choice.action.is_step() {
            return values.map(|(_, value)| value).product();
        }
        if !self.path[..self.path.len() - 1].contains(&id) {
            return bound(id);
        }
        let gain = |(index, value)| Some(self.space.probability(choice.action, index)? * (Rational::one() - value));
        Rational::one() - values.filter_map(gain).sum::<Rational>()
    }
}

/// A start term outside the plan, and for the states on its shortest way there, the edge to follow.
fn shortest_ways<'s>(space: &'s Space<'s>, plan: &Plan) -> Option<(StateId, Plan<'s>)> {
    let mut entries: BTreeMap<StateId, Vec<_>> = BTreeMap::new();
    for id in space.ids().filter(|id| space[*id].least.is_empty() && !plan.contains_key(id)) {
        for action in &space[id].actions {
            for (index, edge) in
                action.edges.iter().enumerate().filter_map(|(index, edge)| Some((index, edge.as_ref()?)))
            {
                entries.entry(edge.to).or_default().push((id, action, index));
            }
        }
    }
    let (mut ways, mut pending) = (Plan::new(), plan.keys().copied().collect::<VecDeque<_>>());
    while let Some(to) = pending.pop_front() {
        if space.may_start(to) {
            return Some((to, ways));
        }
        for (id, action, index) in entries.remove(&to).unwrap_or_default() {
            ways.entry(id).or_insert_with(|| {
                pending.push_back(id);
                Choice::new(action, |other, _| other == index)
            });
        }
    }
    None
}
