//! Best-first unfolding of dependency pairs. A state is a pair `(s, t)` such that `s` rewrites in at least one
//! step to a term that contains `t`. It is a loop if `s` semi-unifies with `t`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};
use surely_kernel::base::ids::RuleId;

use super::flat::{Cell, first_clash, path, subterm, variable_count};
use super::positions::Analysis;
use super::program::{Link, Program};
use super::semi_unify::semi_unify;
use super::unifier::{Shifted, Unifier};

/// Where a state is narrowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    /// In `t`, only where a step may remove the first clash with the next pair or with `s`. This finds long loops.
    Needed,
    /// Anywhere in `t`, repeated variables included.
    Forward,
    /// Anywhere in `s`, with reversed rules.
    Backward,
    /// In `t`, at the leftmost innermost redex or wherever an instance has an innermost redex before it.
    Innermost,
}

/// A start term and rewrite steps after which the subterm at `end` is an instance of it.
pub(super) struct FlatLoop {
    pub(super) start: Vec<Cell>,
    pub(super) steps: Vec<(Vec<usize>, RuleId)>,
    pub(super) end: Vec<usize>,
}

/// No state is larger than this, unless the pair that it comes from is large itself.
const SIZE_LIMIT: usize = 160;

#[derive(Clone)]
struct State {
    cells: Range<usize>,
    parent: Option<usize>,
    /// The rule or pair that led here, and the cell of the parent's `t` (backward: `s`) where it was applied.
    link: usize,
    at: usize,
    /// What the steps so far add to the state's priority.
    toll: usize,
}

struct Successor {
    cells: Range<usize>,
    link: usize,
    at: usize,
    toll: usize,
}

#[derive(Clone)]
pub(super) struct Unfolding {
    program: Arc<Program>,
    direction: Direction,
    size_limit: usize,
    cells: Vec<Cell>,
    states: Vec<State>,
    /// Hashes only: a collision costs one state of an incomplete search.
    seen: FxHashSet<u64>,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    /// The states before this one have been tested for being loops.
    tested: usize,
    /// Cells read or written, which is roughly proportional to time.
    effort: usize,
}

impl Unfolding {
    pub(super) fn new(program: Arc<Program>, direction: Direction) -> Self {
        let largest = program.pairs().map(|(_, pair)| pair.lhs.len() + pair.rhs.len()).max().unwrap_or(0);
        let mut unfolding = Self {
            program: program.clone(),
            direction,
            size_limit: (SIZE_LIMIT + 2 * largest).min(super::flat::CAPACITY / 2),
            cells: Vec::new(),
            states: Vec::new(),
            seen: FxHashSet::default(),
            queue: BinaryHeap::new(),
            tested: 0,
            effort: 0,
        };
        for (link, pair) in program.pairs() {
            unfolding.add(&[&pair.lhs[..], &pair.rhs[..]].concat(), None, link, 0, 0);
        }
        unfolding
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.queue.is_empty() && self.tested == self.states.len()
    }

    /// Goes on until the next loop, or until the effort since the beginning reaches `budget`.
    pub(super) fn next_loop(&mut self, budget: usize) -> Option<FlatLoop> {
        loop {
            while let Some(state) = self.states.get(self.tested) {
                self.tested += 1;
                let (start, end) = sides(&self.cells[state.cells.clone()]);
                if let Some(start) = semi_unify(start, end) {
                    return Some(self.replay(self.tested - 1, start));
                }
            }
            if self.effort >= budget {
                return None;
            }
            let Reverse((_, index)) = self.queue.pop()?;
            self.expand(index);
        }
    }

    fn add(&mut self, cells: &[Cell], parent: Option<usize>, link: usize, at: usize, toll: usize) {
        if !self.seen.insert(FxBuildHasher.hash_one(cells)) {
            return;
        }
        let (start, end) = sides(cells);
        // The side that is not rewritten only ever grows, so its size says how special the state has become.
        let size = match self.direction {
            Direction::Needed | Direction::Innermost => 6 * start.len() + end.len(),
            Direction::Forward => 3 * start.len() + 2 * end.len(),
            Direction::Backward => 2 * start.len() + 3 * end.len(),
        };
        self.queue.push(Reverse((size + toll, self.states.len())));
        let first = self.cells.len();
        self.cells.extend_from_slice(cells);
        self.states.push(State { cells: first..self.cells.len(), parent, link, at, toll });
    }

    fn expand(&mut self, index: usize) {
        let both = self.cells[self.states[index].cells.clone()].to_vec();
        let program = self.program.clone();
        let mut narrowing = Narrowing {
            program: &program,
            direction: self.direction,
            size_limit: self.size_limit,
            both: &both,
            variables: variable_count(&both),
            unifier: Unifier::default(),
            cells: Vec::new(),
            successors: Vec::new(),
            attempts: 0,
        };
        match self.direction {
            Direction::Backward => narrowing.backward(),
            _ => narrowing.forward(),
        }
        self.effort += 4 * both.len() + narrowing.cells.len() + narrowing.attempts;
        for Successor { cells, link, at, toll } in narrowing.successors {
            self.add(&narrowing.cells[cells], Some(index), link, at, self.states[index].toll + toll);
        }
    }

    fn replay(&self, index: usize, start: Vec<Cell>) -> FlatLoop {
        let mut history: Vec<&State> =
            std::iter::successors(Some(&self.states[index]), |state| Some(&self.states[state.parent?])).collect();
        if self.direction != Direction::Backward {
            history.reverse();
        }
        let mut found = FlatLoop { start, steps: Vec::new(), end: Vec::new() };
        for state in history {
            let mut position = found.end.clone();
            if let Some(parent) = state.parent {
                let (start, end) = sides(&self.cells[self.states[parent].cells.clone()]);
                position.extend(path(if self.direction == Direction::Backward { start } else { end }, state.at));
            }
            let link = self.program.link(state.link);
            found.steps.push((position, link.rule));
            found.end.extend(&link.call);
        }
        found
    }
}

fn sides(both: &[Cell]) -> (&[Cell], &[Cell]) {
    both.split_at(both[0].size())
}

/// The successors of one state.
struct Narrowing<'a> {
    program: &'a Program,
    direction: Direction,
    size_limit: usize,
    both: &'a [Cell],
    variables: usize,
    unifier: Unifier<'a>,
    cells: Vec<Cell>,
    successors: Vec<Successor>,
    attempts: usize,
}

impl<'a> Narrowing<'a> {
    fn forward(&mut self) {
        let (start, end) = sides(self.both);
        let program = self.program;
        let analysis = Analysis::new(program, end);
        let next = || program.pairs_from(end[0]);
        if !next().any(|(_, pair)| analysis.may_reach(0, &pair.lhs)) {
            return;
        }
        let mut positions = match self.direction {
            Direction::Needed => analysis.needed(next().map(|(_, pair)| &pair.lhs[..]).chain([start])),
            Direction::Innermost => analysis.innermost(),
            _ => analysis.unstable(),
        };
        if self.direction != Direction::Innermost || !analysis.has_inner_redex() {
            next().for_each(|(index, pair)| self.narrow(0, index, pair));
        }
        if self.direction == Direction::Forward {
            positions.extend(repeated_variables(end));
        }
        for at in positions {
            program.rules_from(end[at]).for_each(|(index, rule)| self.narrow(at, index, rule));
        }
    }

    fn backward(&mut self) {
        let (start, _) = sides(self.both);
        let program = self.program;
        program.pairs_to(start[0]).for_each(|(index, pair)| self.narrow(0, index, pair));
        let symbols = (1..start.len()).filter(|&at| start[at].as_symbol().is_some());
        for at in symbols.chain(repeated_variables(start)) {
            program.rules_to(start[at]).for_each(|(index, rule)| self.narrow(at, index, rule));
        }
    }

    fn narrow(&mut self, at: usize, link: usize, with: &'a Link) {
        self.attempts += 2;
        let first = self.cells.len();
        match self.write_narrowed(at, with) {
            Some(toll) => self.successors.push(Successor { cells: first..self.cells.len(), link, at, toll }),
            None => {
                self.attempts += self.cells.len() - first;
                self.cells.truncate(first);
            }
        }
    }

    /// Appends the new state to `cells` and returns the step's toll.
    fn write_narrowed(&mut self, at: usize, with: &'a Link) -> Option<usize> {
        let (start, end) = sides(self.both);
        let backward = self.direction == Direction::Backward;
        let (term, from, to) = if backward { (start, &with.rhs, &with.lhs) } else { (end, &with.lhs, &with.rhs) };
        let redex = subterm(term, at);
        if first_clash(redex, from, |_| false).is_some() {
            return None;
        }
        self.unifier.reset(self.variables + with.variables);
        if !self.unifier.unify(Shifted::new(redex, 0), Shifted::new(from, self.variables)) {
            return None;
        }
        let first = self.cells.len();
        let limit = first + self.size_limit;
        let filler = Shifted::new(to, self.variables);
        if backward {
            self.unifier.write_replaced(start, at, filler, &mut self.cells, limit)?;
            self.unifier.write(Shifted::new(end, 0), &mut self.cells, limit)?;
        } else {
            self.unifier.write(Shifted::new(start, 0), &mut self.cells, limit)?;
            self.unifier.write_replaced(end, at, filler, &mut self.cells, limit)?;
        }
        if self.direction == Direction::Innermost {
            let mut instance = Vec::new();
            self.unifier.write(Shifted::new(redex, 0), &mut instance, self.size_limit)?;
            let start = subterm(&self.cells, first);
            if self.program.has_inner_redex(&instance) || self.program.has_inner_redex(start) {
                return None;
            }
        }
        let step = usize::from(matches!(self.direction, Direction::Forward | Direction::Backward));
        Some(if redex[0].as_variable().is_some() { 3 } else { step })
    }
}

/// A step inside a variable that occurs once could as well have been taken in the instance of the other side.
fn repeated_variables(term: &[Cell]) -> impl Iterator<Item = usize> {
    (1..term.len())
        .filter(|&at| term[at].as_variable().is_some() && term.iter().filter(|&&cell| cell == term[at]).count() > 1)
}
