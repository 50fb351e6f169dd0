//! A finite model under construction. It is complete on its free states, and gets pending states on demand.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use surely_kernel::interpretations::tables::State;
use surely_kernel::terms::{Symbol, Term, Var, View};

use super::reads::Reads;

/// A symbol, and the states of the arguments that it reads.
pub(super) type Entry<'a> = (&'a Symbol, Vec<State>);

/// Every list of `length` states below `free`, unless there are more than `most`.
pub(super) fn tuples(free: usize, length: usize, most: usize) -> Option<impl Iterator<Item = Vec<State>>> {
    let count = free.checked_pow(u32::try_from(length).ok()?).filter(|&count| count <= most)?;
    Some(
        (0..count)
            .map(move |code| (0..length as u32).rev().map(|digit| State(code / free.pow(digit) % free)).collect()),
    )
}

/// Every way to give states below `free` to the variables, as a list by variable.
pub(super) fn assignments(
    variables: BTreeSet<Var>,
    free: usize,
    most: usize,
) -> Option<impl Iterator<Item = Vec<State>>> {
    let length = variables.last().map_or(0, |last| last.0 as usize + 1);
    Some(tuples(free, variables.len(), most)?.map(move |tuple| {
        let mut assignment = vec![State(0); length];
        variables.iter().zip(tuple).for_each(|(var, state)| assignment[var.0 as usize] = state);
        assignment
    }))
}

#[derive(Clone)]
pub(super) struct Model<'a> {
    pub free: usize,
    pub entries: Vec<(Entry<'a>, State)>,
    places: FxHashMap<Entry<'a>, usize>,
    /// How deep calls are nested in the terms of each pending state.
    depths: Vec<usize>,
    /// Terms that nest deeper than this share one state for each root and each choice of free arguments.
    max_depth: usize,
    shared: FxHashMap<(&'a Symbol, Vec<Option<State>>), State>,
}

impl<'a> Model<'a> {
    /// The entries are those on free states. One without a result stands for redexes, and gets a pending state.
    pub(super) fn new(free: usize, entries: impl IntoIterator<Item = (Entry<'a>, Option<State>)>) -> Self {
        let (places, shared) = Default::default();
        let mut model = Self { free, entries: Vec::new(), places, depths: Vec::new(), max_depth: 1, shared };
        for (entry, state) in entries {
            let state = state.unwrap_or_else(|| model.new_pending(1));
            model.insert(entry, state);
        }
        model
    }

    pub(super) fn nesting_up_to(&self, max_depth: usize) -> Self {
        Self { max_depth, ..self.clone() }
    }

    /// Whether some terms share a state because they nest too deep.
    pub(super) fn is_widened(&self) -> bool {
        !self.shared.is_empty()
    }

    fn new_pending(&mut self, depth: usize) -> State {
        self.depths.push(depth);
        State(self.free + self.depths.len() - 1)
    }

    fn insert(&mut self, entry: Entry<'a>, state: State) {
        self.places.insert(entry.clone(), self.entries.len());
        self.entries.push((entry, state));
    }

    pub(super) fn apply(&mut self, entry: Entry<'a>) -> State {
        if let Some(&place) = self.places.get(&entry) {
            return self.entries[place].1;
        }
        let depths = entry.1.iter().filter_map(|state| self.depths.get(state.0.checked_sub(self.free)?));
        let Some(depth) = depths.max().map(|below| below + 1) else { return State(0) };
        let state = if depth <= self.max_depth {
            self.new_pending(depth)
        } else {
            let key = (entry.0, entry.1.iter().map(|&state| (state.0 < self.free).then_some(state)).collect());
            let state = self.shared.get(&key).copied().unwrap_or_else(|| self.new_pending(depth));
            *self.shared.entry(key).or_insert(state)
        };
        self.insert(entry, state);
        state
    }

    pub(super) fn state(&mut self, term: &'a Term, assignment: &[State], reads: &Reads<'a>) -> State {
        match term.view() {
            View::Var(var) => assignment[var.0 as usize],
            View::App(symbol, _) => {
                let tuple = self.tuple(term, false, assignment, reads);
                self.apply((symbol, tuple))
            }
        }
    }

    pub(super) fn tuple(
        &mut self,
        term: &'a Term,
        annotated: bool,
        assignment: &[State],
        reads: &Reads<'a>,
    ) -> Vec<State> {
        reads.of(term, annotated).into_iter().map(|argument| self.state(argument, assignment, reads)).collect()
    }

    /// The state of the term, if it and those of all its visible subterms are free.
    pub(super) fn free_state(&self, term: &'a Term, assignment: &[State], reads: &Reads<'a>) -> Option<State> {
        let Some(symbol) = term.root() else { return term.as_var().map(|var| assignment[var.0 as usize]) };
        let tuple = reads.of(term, false).into_iter().map(|argument| self.free_state(argument, assignment, reads));
        let place = self.places.get(&(symbol, tuple.collect::<Option<_>>()?));
        Some(place.map_or(State(0), |&place| self.entries[place].1)).filter(|state| state.0 < self.free)
    }
}
