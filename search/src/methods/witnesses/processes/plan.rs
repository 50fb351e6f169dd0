//! A scheduler on explored states, and the witness that spells it out.

use std::collections::{BTreeMap, BTreeSet};

use surely_kernel::Strategy;
use surely_kernel::base::ids::{Counter, PatternId};
use surely_kernel::limits::Work;
use surely_kernel::rules::witnesses::witness::check;
use surely_kernel::schedulers::{Case, Move, Pattern, Powers, Sum, Summand, Witness};
use surely_kernel::terms::{Position, Term, Var, matches};

use super::space::{Action, Edge, Kind, Space, StateId};
use crate::methods::witnesses::counted::{compose, fixing, shifted};

/// An action, and the edges on which the scheduler goes on. On the others it gives up.
#[derive(Clone)]
pub(super) struct Choice<'s> {
    pub action: &'s Action,
    pub followed: Vec<(usize, &'s Edge)>,
    /// The steps below the least value of the state's counter, if the scheduler goes on there.
    pub bottom: Vec<Choice<'s>>,
}

/// What the scheduler does in each state that it can reach.
pub(super) type Plan<'s> = BTreeMap<StateId, Choice<'s>>;

impl<'s> Choice<'s> {
    pub fn new(action: &'s Action, follows: impl Fn(usize, StateId) -> bool) -> Self {
        let edges = action.edges.iter().enumerate().filter_map(|(index, edge)| Some((index, edge.as_ref()?)));
        Self { action, followed: edges.filter(|(index, edge)| follows(*index, edge.to)).collect(), bottom: Vec::new() }
    }

    pub fn targets(&self) -> Vec<StateId> {
        let below = self.bottom.iter().flat_map(Choice::targets);
        self.followed.iter().map(|(_, edge)| edge.to).chain(below).collect()
    }

    fn edge(&self, index: usize) -> Option<&'s Edge> {
        self.followed.iter().find(|(at, _)| *at == index).map(|(_, edge)| *edge)
    }
}

/// The parts of a plan that it never leaves, the smallest first.
pub(super) fn closed_classes<'s>(space: &Space, plan: &Plan<'s>) -> Vec<Plan<'s>> {
    let mut classes: Vec<Plan> = (space.components(|id| plan.get(&id).map(Choice::targets).unwrap_or_default()).iter())
        .map(|component| component.iter().map(|id| (*id, plan[id].clone())).collect())
        .collect();
    classes.retain(|class| class.values().flat_map(Choice::targets).all(|to| class.contains_key(&to)));
    classes.sort_by_key(BTreeMap::len);
    classes
}

/// The state to start from: a small one where paths meet, which is a pattern in any case.
pub(super) fn best_start(space: &Space, plan: &Plan) -> Option<StateId> {
    let entries = entries(plan);
    let steps = plan.iter().filter(|(_, choice)| choice.action.is_step()).map(|(id, _)| *id);
    steps.min_by_key(|&id| (!space.may_start(id), entries.get(&id) == Some(&1), space[id].term.size()))
}

/// How often each state is entered. An entry from a split counts twice, since that is always a call.
fn entries(plan: &Plan) -> BTreeMap<StateId, usize> {
    let mut entries = BTreeMap::new();
    for choice in plan.values() {
        for to in choice.targets() {
            *entries.entry(to).or_default() += if choice.action.is_step() { 1 } else { 2 };
        }
    }
    entries
}

/// A witness without its numbers.
pub(super) struct Outline<'s> {
    space: &'s Space<'s>,
    plan: &'s Plan<'s>,
    /// The states that are patterns, each with the least counters of its last case. The steps of the other
    /// states stand in the trees of these.
    pub patterns: Vec<(StateId, Vec<usize>)>,
    numbers: BTreeMap<StateId, PatternId>,
}

impl<'s> Outline<'s> {
    /// The states in `required` that take a step become patterns, and come first.
    pub fn new(space: &'s Space<'s>, plan: &'s Plan<'s>, required: &[StateId]) -> Self {
        // Writing one state's step into another's tree may raise the least counters of that tree.
        let may_raise = plan.values().all(|choice| choice.bottom.is_empty())
            && !space.counting.is_some_and(|counting| counting.inward);
        let joins = entries(plan).into_iter();
        let joins = joins.filter(|&(id, count)| count > 1 || !(may_raise || space[id].least.is_empty()));
        let mut seen = BTreeSet::new();
        let states = required.iter().copied().chain(joins.map(|(id, _)| id));
        let states: Vec<StateId> = states.filter(|id| plan[id].action.is_step() && seen.insert(*id)).collect();
        let numbers = states.iter().copied().zip((0..).map(PatternId)).collect();
        let mut outline = Self { space, plan, patterns: Vec::new(), numbers };
        outline.patterns = states.into_iter().map(|id| (id, outline.least_counters(id))).collect();
        outline
    }

    /// The least counters at which all steps in the tree of the state apply.
    fn least_counters(&self, id: StateId) -> Vec<usize> {
        let mut least = self.space[id].least.clone();
        for (_, edge) in self.plan[&id].followed.iter().filter(|(_, edge)| self.is_written_inline(edge.to)) {
            for (needed, sum) in self.least_counters(edge.to).into_iter().zip(&edge.sums) {
                if let Some(counter) = sum.counters.first() {
                    let needed = self.space[id].least[counter.0] + needed.saturating_sub(sum.constant);
                    least[counter.0] = least[counter.0].max(needed);
                }
            }
        }
        least
    }

    fn is_written_inline(&self, id: StateId) -> bool {
        self.plan[&id].action.is_step() && !self.numbers.contains_key(&id)
    }

    /// The witness with one bound for each pattern and `start` at the given counters, if the kernel accepts it.
    pub fn witness(
        &self,
        bounds: Vec<Vec<Summand>>,
        start: StateId,
        counters: &[usize],
        work: &Work,
    ) -> Option<Witness> {
        self.draft(bounds, start, counters, work).filter(|witness| check(self.space.statement, witness, work).is_ok())
    }

    /// The same without the check.
    pub fn draft(&self, bounds: Vec<Vec<Summand>>, start: StateId, counters: &[usize], work: &Work) -> Option<Witness> {
        let statement = self.space.statement;
        let used = self.patterns.iter().map(|(_, least)| least.len()).max()?;
        let mut contexts: Vec<_> =
            self.space.counting.iter().map(|counting| counting.context.declared.clone()).collect();
        contexts.retain_mut(|context| {
            context.powers.truncate(used);
            used > 0
        });
        let powers = Powers::new(statement.system.rules(), &contexts, work).ok()?;
        let mut writer = Writer { outline: self, powers: &powers, moves: Vec::new() };
        let mut patterns = Vec::new();
        for ((id, least), bound) in self.patterns.iter().zip(bounds) {
            let (term, cases) = (self.space[*id].term.clone(), writer.cases(*id, least)?);
            patterns.push(Pattern { term, counters: least.len(), bound, results: Vec::new(), cases });
        }
        let sums: Vec<Sum> = counters.iter().map(|&constant| Sum { constant, counters: Vec::new() }).collect();
        let term = powers.standard_form(&self.space[start].term, &sums).ok()?;
        writer.branch(start, &sums, term.clone())?;
        Some(Witness { tree: writer.moves, contexts: contexts.clone(), families: Vec::new(), patterns, start: term })
    }
}

/// Writes moves, and follows the term as the kernel will.
struct Writer<'o> {
    outline: &'o Outline<'o>,
    powers: &'o Powers<'o>,
    moves: Vec<Move>,
}

impl Writer<'_> {
    fn cases(&mut self, id: StateId, least: &[usize]) -> Option<Vec<Case>> {
        let (state, choice) = (&self.outline.space[id], &self.outline.plan[&id]);
        let mut cases = Vec::new();
        for (counter, &least) in least.iter().enumerate() {
            for constant in 0..least {
                match choice.bottom.get(constant) {
                    Some(step) => {
                        let count = state.least.len();
                        let term = self.powers.standard_form(&state.term, &fixing(count, counter, constant)).ok()?;
                        self.step(step, &term.clone(), &shifted(&vec![0; count]), term)?;
                    }
                    None => self.moves.push(Move::End {}),
                }
                cases.extend([Case::Split(Counter(counter)), Case::Tree(std::mem::take(&mut self.moves))]);
            }
        }
        let sums = shifted(least);
        self.step_of(id, &sums, self.powers.standard_form(&state.term, &sums).ok()?)?;
        cases.push(Case::Tree(std::mem::take(&mut self.moves)));
        Some(cases)
    }

    /// The rest of a branch whose term is the state at `sums`.
    fn branch(&mut self, id: StateId, sums: &[Sum], mut term: Term) -> Option<()> {
        if !self.outline.numbers.contains_key(&id) {
            term = self.regroup(&term, self.powers.standard_form(&term, &[]).ok()?);
        }
        if self.outline.is_written_inline(id) {
            return self.step_of(id, sums, term);
        }
        self.calls(id, sums, &Position::default(), &mut term)?;
        self.moves.push(Move::End {});
        Some(())
    }

    fn regroup(&mut self, term: &Term, regrouped: Term) -> Term {
        if regrouped != *term {
            self.moves.push(Move::Regroup { term: regrouped.clone() });
        }
        regrouped
    }

    fn step_of(&mut self, id: StateId, sums: &[Sum], mut term: Term) -> Option<()> {
        let state = &self.outline.space[id];
        let lowered =
            |(sum, least): (&Sum, &usize)| Some(Sum { constant: sum.constant.checked_sub(*least)?, ..sum.clone() });
        let sums: Vec<Sum> = sums.iter().zip(&state.least).map(lowered).collect::<Option<_>>()?;
        let mut unrolled = state.term.clone();
        if let Some(counting) = self.outline.space.counting.filter(|_| !sums.is_empty()) {
            unrolled = counting.unroll(&state.term, &state.least);
            if counting.inward {
                term = self.regroup(&term, unrolled.clone());
            }
        }
        self.step(&self.outline.plan[&id], &unrolled, &sums, term)
    }

    /// `term` is `general` at `sums`.
    fn step(&mut self, choice: &Choice, general: &Term, sums: &[Sum], term: Term) -> Option<()> {
        let Kind::Step(position, id) = &choice.action.kind else { return None };
        let position = self.locate(general, position, sums);
        let rule = self.outline.space.statement.system.rules().get(*id).ok()?;
        let matcher = matches(rule.lhs(), term.at(&position.0)?)?;
        self.moves.push(Move::Rewrite { position: position.clone(), rule: *id, bindings: Vec::new() });
        for (index, rhs) in rule.right_sides().enumerate() {
            match choice.edge(index) {
                Some(edge) => {
                    self.branch(edge.to, &compose(&edge.sums, sums), term.replace(&position.0, matcher.apply(rhs))?)?
                }
                None => self.moves.push(Move::End {}),
            }
        }
        Some(())
    }

    /// The calls for the subterm of `term` at `at`, which is an instance of the state.
    fn calls(&mut self, id: StateId, sums: &[Sum], at: &Position, term: &mut Term) -> Option<()> {
        let (space, choice) = (self.outline.space, &self.outline.plan[&id]);
        let Kind::Split(positions) = &choice.action.kind else {
            let pattern = *self.outline.numbers.get(&id)?;
            self.moves.push(Move::Call { position: at.clone(), pattern, counters: sums.to_vec() });
            return forget(term, at);
        };
        let ends_at_the_root = choice.followed.last().is_some_and(|(index, _)| positions[*index].0.is_empty());
        for (index, position) in positions.iter().enumerate() {
            let part = at.then(&self.locate(&space[id].term, position, sums).0);
            if let Some(edge) = choice.edge(index) {
                self.calls(edge.to, &compose(&edge.sums, sums), &part, term)?;
            }
            let must_be_normal = ends_at_the_root && part != *at && space.statement.strategy == Strategy::Innermost;
            if must_be_normal && term.at(&part.0)?.root().is_some() {
                forget(term, &part)?;
                self.moves.push(Move::Evaluate { position: part });
            }
        }
        Some(())
    }

    fn locate(&self, general: &Term, position: &Position, sums: &[Sum]) -> Position {
        let counting = self.outline.space.counting;
        counting.map_or_else(|| position.clone(), |counting| Position(counting.locate(general, &position.0, sums)))
    }
}

fn forget(term: &mut Term, position: &Position) -> Option<()> {
    *term = term.replace(&position.0, Term::var(Var(term.variable_bound())))?;
    Some(())
}
