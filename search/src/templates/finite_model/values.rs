//! The values of annotated symbols in a finite model, by linear programming.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use surely_kernel::arithmetic::{Exact, Rational};
use surely_kernel::base::ids::RuleId;
use surely_kernel::interpretations::tables::{State, Table};
use surely_kernel::rules::adps::finite_model::FiniteModel;
use surely_kernel::statement::Rule;
use surely_kernel::terms::Symbol;

use super::effort::Effort;
use super::model::{Entry, Model, assignments, tuples};
use super::reads::Reads;
use super::task::{Adp, Task};
use crate::engine::Budget;
use crate::solvers::lp::{Linear, Number, Program, Unknown};
use crate::templates::linear::form::{Domain, Form};
use crate::templates::linear::ranking::{Candidate, Case, Strictness, expectation, integer_scale, make_strict};

/// An annotated symbol on some states, by its place in [`Process::calls`].
type CallId = usize;

/// A step at the root of a call: the call of each annotation, and which branches may be strict.
type RootStep = (CallId, Vec<CallId>, Vec<bool>);

/// What the ADPs do on the states of a model: a branching process with choices.
pub(super) struct Process<'a, 'b> {
    task: &'b Task<'a>,
    reads: &'b Reads<'a>,
    effort: Effort,
    pub model: Model<'a>,
    calls: Vec<Entry<'a>>,
    places: FxHashMap<Entry<'a>, CallId>,
    /// For each of the task's ADPs.
    root_steps: Vec<BTreeSet<RootStep>>,
    /// Steps in an argument of a call, with the call after each branch.
    inner_steps: BTreeSet<(CallId, RuleId, Vec<CallId>)>,
    /// The steps that each state can take.
    moves: FxHashMap<State, Vec<(RuleId, Vec<State>)>>,
    known_moves: FxHashSet<(State, RuleId, Vec<State>)>,
}

impl<'a, 'b> Process<'a, 'b> {
    pub(super) fn explore(task: &'b Task<'a>, reads: &'b Reads<'a>, model: Model<'a>, effort: Effort) -> Option<Self> {
        let (calls, places, root_steps, inner_steps, moves, known_moves) = Default::default();
        let mut process =
            Self { task, reads, effort, model, calls, places, root_steps, inner_steps, moves, known_moves };
        for &(id, rule) in &reads.usable {
            let variables = reads.variables(rule.right_sides().chain([rule.lhs()]));
            for assignment in assignments(variables, process.model.free, effort.entries)? {
                if process.can_fire(rule, false, &assignment) {
                    let (source, targets) = process.flat_step(rule, &assignment);
                    process.add_move(source, id, targets);
                }
            }
            process.require_small()?;
        }
        for adp in &task.adps {
            let steps = process.root_steps_of(adp)?;
            process.root_steps.push(steps);
            // The kernel looks at every tuple of free states, whether or not a rule leads to it.
            let symbol = adp.rule.root();
            for tuple in tuples(process.model.free, reads.arguments(symbol, true).len(), effort.entries)? {
                process.call((symbol, tuple));
            }
            process.require_small()?;
        }
        process.lift_moves()?;
        Some(process)
    }

    fn require_small(&self) -> Option<()> {
        let size = self.model.entries.len() + self.calls.len() + (self.known_moves.len() + self.inner_steps.len()) / 4;
        (size <= self.effort.entries).then_some(())
    }

    fn can_fire(&self, rule: &'a Rule, annotated: bool, assignment: &[State]) -> bool {
        let mut arguments = self.reads.of(rule.lhs(), annotated).into_iter();
        arguments.all(|argument| self.model.free_state(argument, assignment, self.reads).is_some())
    }

    fn flat_step(&mut self, rule: &'a Rule, assignment: &[State]) -> (State, Vec<State>) {
        let mut state = |term| self.model.state(term, assignment, self.reads);
        (state(rule.lhs()), rule.right_sides().map(state).collect())
    }

    fn root_steps_of(&mut self, adp: &Adp<'a>) -> Option<BTreeSet<RootStep>> {
        let (rule, reads) = (adp.rule, self.reads);
        let is_usable = reads.usable.iter().any(|(id, _)| *id == adp.id);
        let terms = || [rule.lhs()].into_iter().chain(adp.calls.iter().map(|call| call.term));
        let flat = rule.right_sides().chain([rule.lhs()]).filter(|_| is_usable);
        let variables = reads.variables(terms().flat_map(|term| reads.of(term, true)).chain(flat));
        let mut steps = BTreeSet::new();
        for assignment in assignments(variables, self.model.free, self.effort.entries)? {
            if !self.can_fire(rule, true, &assignment) || (is_usable && !self.can_fire(rule, false, &assignment)) {
                continue;
            }
            let mut keeps_state = vec![true; rule.branches().len()];
            if is_usable {
                let (source, targets) = self.flat_step(rule, &assignment);
                keeps_state = targets.iter().map(|&target| target == source).collect();
            }
            let mut calls = Vec::new();
            for term in terms() {
                let tuple = self.model.tuple(term, true, &assignment, reads);
                calls.push(self.call((term.root()?, tuple)));
            }
            steps.insert((calls.remove(0), calls, keeps_state));
            self.require_small()?;
        }
        Some(steps)
    }

    fn call(&mut self, entry: Entry<'a>) -> CallId {
        *self.places.entry(entry).or_insert_with_key(|entry| {
            self.calls.push(entry.clone());
            self.calls.len() - 1
        })
    }

    fn add_move(&mut self, source: State, rule: RuleId, targets: Vec<State>) {
        if targets.iter().any(|&target| target != source) && self.known_moves.insert((source, rule, targets.clone())) {
            self.moves.entry(source).or_default().push((rule, targets));
        }
    }

    /// The entries that the moves of its arguments make of an entry. `done` counts the moves that were seen.
    fn new_successors(&self, (symbol, tuple): &Entry<'a>, done: &mut Vec<usize>) -> Vec<(RuleId, Vec<Entry<'a>>)> {
        done.resize(tuple.len(), 0);
        let mut successors = Vec::new();
        for (place, moves) in
            tuple.iter().enumerate().filter_map(|(place, state)| Some((place, self.moves.get(state)?)))
        {
            let moved = |&target: &State| (*symbol, [&tuple[..place], &[target], &tuple[place + 1..]].concat());
            let new = &moves[std::mem::replace(&mut done[place], moves.len())..];
            successors.extend(new.iter().map(|(rule, targets)| (*rule, targets.iter().map(moved).collect())));
        }
        successors
    }

    /// Follows the moves up through every context, and then into the calls.
    fn lift_moves(&mut self) -> Option<()> {
        let (mut done, mut is_stable): (Vec<Vec<usize>>, _) = (Vec::new(), false);
        while !std::mem::replace(&mut is_stable, true) {
            done.resize(self.model.entries.len(), Vec::new());
            for (place, done) in done.iter_mut().enumerate() {
                let (entry, source) = &self.model.entries[place];
                let source = *source;
                for (rule, entries) in self.new_successors(entry, done) {
                    let targets = entries.into_iter().map(|entry| self.model.apply(entry)).collect();
                    self.add_move(source, rule, targets);
                    is_stable = false;
                }
                self.require_small()?;
            }
        }
        let mut next = 0;
        while let Some(entry) = self.calls.get(next) {
            for (rule, entries) in self.new_successors(entry, &mut Vec::new()) {
                let targets = entries.into_iter().map(|entry| self.call(entry)).collect();
                self.inner_steps.insert((next, rule, targets));
            }
            self.require_small()?;
            next += 1;
        }
        Some(())
    }

    /// The calls that can come to a step at the root. All others get the value 0.
    fn live_calls(&self) -> Vec<bool> {
        let mut callers = vec![Vec::new(); self.calls.len()];
        for (source, _, targets) in &self.inner_steps {
            targets.iter().for_each(|&target| callers[target].push(*source));
        }
        let mut live = vec![false; self.calls.len()];
        let mut pending: Vec<CallId> = self.root_steps.iter().flatten().map(|step| step.0).collect();
        while let Some(call) = pending.pop() {
            if !std::mem::replace(&mut live[call], true) {
                pending.extend(&callers[call]);
            }
        }
        live
    }

    pub(super) fn solve(&self, budget: &Budget) -> Option<FiniteModel> {
        let mut lp = Program::new(self.effort.work, budget);
        let unknowns: Vec<Option<Unknown>> =
            self.live_calls().into_iter().map(|live| live.then(|| lp.non_negative())).collect();
        let value = |call: CallId| Form(unknowns[call].map(Linear::from).into_iter().collect());
        for (source, rule, targets) in self.inner_steps.iter().filter(|step| unknowns[step.0].is_some()) {
            let after: Vec<Form> = targets.iter().map(|&target| value(target)).collect();
            let drop = value(*source).minus(&expectation(self.task.flagged.get(*rule).ok()?, &after));
            Domain::default().require(&mut lp, &drop, &Linear::default());
        }
        let mut candidates = Vec::new();
        for (adp, steps) in self.task.adps.iter().zip(&self.root_steps) {
            let case = |(source, calls, keeps_state): &RootStep| {
                let mut drops = vec![value(*source); keeps_state.len()];
                for (call, &target) in adp.calls.iter().zip(calls) {
                    drops[call.branch].add_scaled(&-&call.weight, &value(target));
                }
                let proviso = |&keeps: &bool| Form(vec![Number::from(i64::from(keeps) - 1).into()]);
                Case { domain: Domain::default(), drops, provisos: keeps_state.iter().map(proviso).collect() }
            };
            let cases = steps.iter().map(case);
            if adp.may_be_strict {
                candidates.push(Candidate { id: adp.id, rule: adp.rule, cases: cases.collect() });
            } else {
                cases.for_each(|case| {
                    case.domain.require(&mut lp, &expectation(adp.rule, &case.drops), &Linear::default())
                });
            }
        }
        let strict = make_strict(&mut lp, &candidates, self.task.strictness)?.into_iter().map(|(adp, _)| adp).collect();
        let values: Vec<Rational> =
            unknowns.iter().map(|unknown| unknown.map(|at| lp.value(at).to_rational()).unwrap_or_default()).collect();
        let is_counted = self.task.strictness == Strictness::Counted;
        let scale = if is_counted { Rational::from_integer(1.into()) } else { integer_scale(&values)? };
        let values = self.calls.iter().zip(values).map(|(call, value)| (call, Exact(value * &scale)));
        Some(FiniteModel {
            free: self.model.free,
            states: self.tables(self.model.entries.iter().map(|(entry, state)| (entry, *state)), false, State(0)),
            values: self.tables(values, true, Exact(Rational::default())),
            strict,
        })
    }

    /// Leaves out the entries on free states that have the default result.
    fn tables<'e, T: PartialEq>(
        &self,
        entries: impl Iterator<Item = (&'e Entry<'a>, T)>,
        annotated: bool,
        default: T,
    ) -> Vec<Table<T>>
    where
        'a: 'e,
    {
        let mut tables: Vec<Table<T>> = Vec::new();
        let mut places: FxHashMap<&Symbol, usize> = FxHashMap::default();
        for ((symbol, tuple), result) in entries {
            let place = *places.entry(symbol).or_insert_with(|| {
                let arguments = self.reads.arguments(symbol, annotated);
                tables.push(Table { symbol: (*symbol).clone(), arguments, entries: Vec::new() });
                tables.len() - 1
            });
            if result != default || tuple.iter().any(|state| state.0 >= self.model.free) {
                tables[place].entries.push((tuple.clone(), result));
            }
        }
        tables.retain(|table| !table.arguments.is_empty() || !table.entries.is_empty());
        tables.iter_mut().for_each(|table| table.entries.sort_by(|a, b| a.0.cmp(&b.0)));
        tables
    }
}
