//! The explored terms as a decision process: the scheduler takes a step, or splits a term into parts that
//! run one after the other.

use surely_kernel::Statement;
use surely_kernel::arithmetic::Rational;
use surely_kernel::base::graph::cyclic_components;
use surely_kernel::base::ids::RuleId;
use surely_kernel::schedulers::Sum;
use surely_kernel::terms::{Position, Term, matches};

use super::counting::Counting;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct StateId(pub usize);

pub(super) struct Space<'a> {
    pub statement: &'a Statement,
    pub counting: Option<&'a Counting>,
    pub states: Vec<State>,
}

pub(super) struct State {
    /// Its variables and counters count from 0.
    pub term: Term,
    /// For each counter, the least value at which the steps apply. They speak of the term
    /// [unrolled](Counting::unroll) by that much.
    pub least: Vec<usize>,
    /// Splits come before steps. A state that was not explored has neither.
    pub actions: Vec<Action>,
    /// If just one counter has a least value above 0, the steps at each of its values below that.
    pub bottom: Vec<Vec<Action>>,
}

pub(super) struct Action {
    pub kind: Kind,
    /// One for each branch or part. `None` is a normal form, or a term that is not followed.
    pub edges: Vec<Option<Edge>>,
}

pub(super) enum Kind {
    Step(Position, RuleId),
    /// The positions of the parts. If the last is the root, that part has variables in place of the others.
    /// Each part is smaller or more general than the state, so every cycle has a step.
    Split(Vec<Position>),
}

#[derive(Clone)]
pub(super) struct Edge {
    pub to: StateId,
    /// The counters of the target.
    pub sums: Vec<Sum>,
}

impl Action {
    pub fn is_step(&self) -> bool {
        matches!(self.kind, Kind::Step(..))
    }

    pub fn targets(&self) -> impl Iterator<Item = StateId> {
        self.edges.iter().flatten().map(|edge| edge.to)
    }

    /// Whether the scheduler can be sure to go on inside the set.
    pub fn stays_in(&self, set: &[bool]) -> bool {
        let mut inside = self.edges.iter().map(|edge| edge.as_ref().is_some_and(|edge| set[edge.to.0]));
        if self.is_step() { inside.all(|inside| inside) } else { inside.any(|inside| inside) }
    }
}

impl std::ops::Index<StateId> for Space<'_> {
    type Output = State;

    fn index(&self, id: StateId) -> &State {
        &self.states[id.0]
    }
}

impl Space<'_> {
    pub fn ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len()).map(StateId)
    }

    /// The probability of a branch. The parts of a split have none.
    pub fn probability(&self, action: &Action, edge: usize) -> Option<&Rational> {
        let Kind::Step(_, rule) = action.kind else { return None };
        Some(&self.statement.system.rules().get(rule).ok()?.branches()[edge].probability)
    }

    /// Whether the statement allows the state's instances as start terms.
    pub fn may_start(&self, id: StateId) -> bool {
        let rules = self.statement.system.rules();
        let is_call = |term: &Term| term.root().is_some_and(|root| rules.defines(root));
        let term = &self[id].term;
        if let Some(from) = &self.statement.from {
            let is_data = |part: &Term| part.variable_bound() == 0 && !part.subterms().any(is_call);
            return matches(from, term).is_some_and(|matcher| matcher.0.values().all(is_data));
        }
        self.statement.start == surely_kernel::StartTerms::All
            || (is_call(term) && !term.subterms().skip(1).any(is_call))
    }

    /// The greatest set in which every state `stays`. That may depend only on the state's successors.
    pub fn greatest_set(&self, stays: impl Fn(&State, &[bool]) -> bool) -> Vec<bool> {
        let mut predecessors = vec![Vec::new(); self.states.len()];
        for (id, state) in self.states.iter().enumerate() {
            for target in state.actions.iter().chain(state.bottom.iter().flatten()).flat_map(Action::targets) {
                predecessors[target.0].push(id);
            }
        }
        let mut set: Vec<bool> = self.states.iter().map(|state| !state.actions.is_empty()).collect();
        let mut doubtful: Vec<usize> = (0..set.len()).collect();
        while let Some(id) = doubtful.pop() {
            if set[id] && !stays(&self.states[id], &set) {
                set[id] = false;
                doubtful.extend(&predecessors[id]);
            }
        }
        set
    }

    /// The strongly connected components that have a cycle, each sorted, and in the order of their first states.
    pub fn components(&self, successors: impl Fn(StateId) -> Vec<StateId>) -> Vec<Vec<StateId>> {
        let edges: Vec<Vec<usize>> = self.ids().map(|id| successors(id).iter().map(|to| to.0).collect()).collect();
        let mut components: Vec<Vec<StateId>> = cyclic_components(&edges)
            .into_iter()
            .map(|component| component.into_iter().map(StateId).collect())
            .collect();
        components.iter_mut().for_each(|component| component.sort_unstable());
        components.sort_unstable();
        components
    }
}
