//! Finite models in which the state of a term says which patterns it matches, and what it may still become.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use surely_kernel::Strategy;
use surely_kernel::base::ids::RuleId;
use surely_kernel::interpretations::tables::State;
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Symbol, Term};

use super::effort::Effort;
use super::model::{Entry, Model, tuples};
use super::reads::Reads;
use super::task::Task;

/// A symbol over the patterns of the arguments that it reads, by their places. `None` matches everything.
type Pattern<'a> = (&'a Symbol, Vec<Option<usize>>);

/// A step, and the state after each branch. `None` is the state before the step.
type Outcome = (RuleId, Vec<Option<State>>);

/// What the terms of a state have in common.
#[derive(Clone, Default, PartialEq, Eq)]
struct Traits {
    patterns: BTreeSet<usize>,
    outcomes: BTreeSet<Outcome>,
}

struct Builder<'a, 'b> {
    task: &'b Task<'a>,
    reads: &'b Reads<'a>,
    effort: Effort,
    patterns: Vec<Pattern<'a>>,
    states: Vec<Traits>,
    /// `None` for redexes in innermost rewriting, and in full rewriting while the entry is being worked out.
    results: FxHashMap<Entry<'a>, Option<State>>,
    order: Vec<Entry<'a>>,
    /// The entries that lead to each state.
    sources: FxHashMap<State, Vec<Entry<'a>>>,
}

/// Numerals are told apart up to `extra` steps past those that the rules mention.
pub(super) fn model<'a>(task: &Task<'a>, reads: &Reads<'a>, extra: usize, effort: Effort) -> Option<Model<'a>> {
    let (patterns, results, order, sources) = Default::default();
    let mut builder =
        Builder { task, reads, effort, patterns, states: vec![Traits::default()], results, order, sources };
    builder.collect_patterns(extra)?;
    // The data come first, so that a rule is matched against all the terms that a state stands for.
    let constructors: Vec<&Symbol> =
        reads.symbols.iter().copied().filter(|symbol| !task.flagged.defines(symbol)).collect();
    builder.complete(&constructors)?;
    if task.strategy == Strategy::Full {
        for term in task.calls().flat_map(|call| reads.of(call, true)).filter(|term| term.variable_bound() == 0) {
            builder.state(term, &[])?;
        }
    }
    builder.complete(&reads.symbols)?;
    let entries = builder.order.iter().map(|entry| (entry.clone(), builder.results[entry]));
    Some(Model::new(builder.states.len(), entries))
}

impl<'a> Builder<'a, '_> {
    fn collect_patterns(&mut self, extra: usize) -> Option<()> {
        let (task, reads) = (self.task, self.reads);
        let usable = || reads.usable.iter().map(|(_, rule)| *rule).filter(|rule| reads.has_table(rule.root()));
        let left = task.adps.iter().flat_map(|adp| reads.of(adp.rule.lhs(), true));
        for term in left.chain(usable().flat_map(|rule| reads.of(rule.lhs(), false))) {
            self.intern(term)?;
        }
        let right = task.calls().flat_map(|call| reads.of(call, true)).chain(usable().flat_map(Rule::right_sides));
        let is_data = |term: &&'a Term| {
            reads.visible(term).iter().all(|part| part.root().is_some_and(|root| !task.flagged.defines(root)))
        };
        for term in right.flat_map(|term| reads.visible(term)).filter(is_data) {
            self.intern(term)?;
        }
        // The longest numeral of each unary symbol grows.
        let is_ground = |patterns: &[Pattern], mut place: usize| loop {
            match patterns[place].1[..] {
                [] => break true,
                [Some(below)] => place = below,
                _ => break false,
            }
        };
        for &symbol in &reads.symbols {
            let is_numeral = |&place: &usize| {
                self.patterns[place].0 == symbol
                    && !self.patterns[place].1.is_empty()
                    && is_ground(&self.patterns, place)
            };
            if let Some(mut last) = (0..self.patterns.len()).rfind(is_numeral) {
                for _ in 0..extra {
                    self.patterns.push((symbol, vec![Some(last)]));
                    last = self.patterns.len() - 1;
                }
            }
        }
        Some(())
    }

    /// The place of the pattern, or none for a variable. Fails if there are too many.
    fn intern(&mut self, term: &'a Term) -> Option<Option<usize>> {
        let Some(symbol) = term.root() else { return Some(None) };
        let arguments = self.reads.of(term, false).into_iter().map(|argument| self.intern(argument));
        let pattern = (symbol, arguments.collect::<Option<_>>()?);
        let place = self.patterns.iter().position(|known| *known == pattern).unwrap_or_else(|| {
            self.patterns.push(pattern);
            self.patterns.len() - 1
        });
        (place < 2 * self.effort.states).then_some(Some(place))
    }

    /// Gives the symbols an entry for every tuple of states, new ones included.
    fn complete(&mut self, symbols: &[&'a Symbol]) -> Option<()> {
        let mut known = 0;
        while std::mem::replace(&mut known, self.states.len()) < known {
            for &symbol in symbols {
                for tuple in tuples(known, self.reads.arguments(symbol, false).len(), self.effort.entries)? {
                    self.result((symbol, tuple))?;
                }
            }
        }
        Some(())
    }

    fn result(&mut self, entry: Entry<'a>) -> Option<Option<State>> {
        if let Some(&result) = self.results.get(&entry) {
            return Some(result);
        }
        (self.order.len() < self.effort.entries).then_some(())?;
        self.results.insert(entry.clone(), None);
        self.order.push(entry.clone());
        let fits = |(symbol, arguments): &Pattern| {
            let has = |(pattern, state): (&Option<usize>, &State)| {
                pattern.is_none_or(|place| self.states[state.0].patterns.contains(&place))
            };
            *symbol == entry.0 && arguments.iter().zip(&entry.1).all(has)
        };
        let patterns = (0..self.patterns.len()).filter(|&place| fits(&self.patterns[place])).collect();
        let result = match self.task.strategy {
            Strategy::Full => Some(self.full_result(&entry, patterns)?),
            _ => self.innermost_result(&entry, patterns)?,
        };
        self.sources.entry(result.unwrap_or_default()).or_default().push(entry.clone());
        self.results.insert(entry, result);
        Some(result)
    }

    /// A sure redex is pending. A rule that is not left-linear may or may not apply, so it gives a free state.
    fn innermost_result(&mut self, entry: &Entry<'a>, patterns: BTreeSet<usize>) -> Option<Option<State>> {
        let mut outcomes = BTreeSet::new();
        for (id, rule) in self.task.flagged.with_root(entry.0) {
            if rule.lhs().is_linear() && self.has_shape(rule.lhs(), &entry.1)? {
                return Some(None);
            } else if !rule.lhs().is_linear() && !self.matches(rule, &entry.1)?.is_empty() {
                outcomes.insert((id, Vec::new()));
            }
        }
        self.state_with(Traits { patterns, outcomes }).map(Some)
    }

    /// A term that can become one thing only shares that state. This keeps nested helpers finite.
    fn full_result(&mut self, entry: &Entry<'a>, patterns: BTreeSet<usize>) -> Option<State> {
        let mut outcomes = BTreeSet::new();
        for (id, rule) in self.task.flagged.with_root(entry.0) {
            for assignment in self.matches(rule, &entry.1)? {
                let targets = rule.right_sides().map(|rhs| self.state(rhs, &assignment));
                outcomes.insert((id, targets.collect::<Option<_>>()?));
            }
        }
        for (place, state) in entry.1.iter().enumerate() {
            for (id, targets) in self.states[state.0].outcomes.clone() {
                let lifted = targets.into_iter().map(|target| {
                    let mut tuple = entry.1.clone();
                    tuple[place] = target.unwrap_or(*state);
                    self.result((entry.0, tuple))
                });
                outcomes.insert((id, lifted.collect::<Option<_>>()?));
            }
        }
        let targets: BTreeSet<State> =
            outcomes.iter().flat_map(|outcome: &Outcome| outcome.1.iter().flatten().copied()).collect();
        match targets.first() {
            Some(&only) if targets.len() == 1 && self.states[only.0].patterns.is_superset(&patterns) => {
                return Some(only);
            }
            None => outcomes.clear(),
            _ => {}
        }
        // Past some point, precision is not worth the size of the tables.
        let traits = Traits { patterns, outcomes };
        let choices = self.states.iter().filter(|traits| !traits.outcomes.is_empty()).count();
        let deserves_own = self.reads.called.contains(entry.0) && choices < self.effort.choices;
        let is_kept = deserves_own || self.states.contains(&traits);
        self.state_with(if is_kept { traits } else { Traits { outcomes: BTreeSet::new(), ..traits } })
    }

    fn state_with(&mut self, traits: Traits) -> Option<State> {
        let place = self.states.iter().position(|known| *known == traits).unwrap_or_else(|| {
            self.states.push(traits);
            self.states.len() - 1
        });
        (place < self.effort.states).then_some(State(place))
    }

    /// The inner `None` is a call that is being worked out.
    fn state(&mut self, term: &'a Term, assignment: &[Option<State>]) -> Option<Option<State>> {
        let Some(symbol) = term.root() else {
            return Some(Some(assignment[term.as_var()?.0 as usize].unwrap_or_default()));
        };
        if !self.reads.has_table(symbol) {
            return Some(Some(State(0)));
        }
        let arguments = self.reads.of(term, false).into_iter();
        let tuple = arguments
            .map(|argument| Some(self.state(argument, assignment)?.unwrap_or_default()))
            .collect::<Option<_>>()?;
        self.result((symbol, tuple))
    }

    /// Whether the arguments of the term, as linear patterns, match the terms of those states.
    fn has_shape(&mut self, term: &'a Term, tuple: &[State]) -> Option<bool> {
        for (argument, state) in self.reads.of(term, false).into_iter().zip(tuple) {
            if self.intern(argument)?.is_some_and(|pattern| !self.states[state.0].patterns.contains(&pattern)) {
                return Some(false);
            }
        }
        Some(true)
    }

    /// The states that the variables of the rule can have when its arguments have these.
    fn matches(&mut self, rule: &'a Rule, tuple: &[State]) -> Option<BTreeSet<Vec<Option<State>>>> {
        let unbound = BTreeSet::from([vec![None; rule.lhs().variable_bound() as usize]]);
        self.bind(rule.lhs(), tuple, unbound)
    }

    fn bind(
        &mut self,
        term: &'a Term,
        tuple: &[State],
        mut assignments: BTreeSet<Vec<Option<State>>>,
    ) -> Option<BTreeSet<Vec<Option<State>>>> {
        if !self.has_shape(term, tuple)? {
            return Some(BTreeSet::new());
        }
        for (argument, &state) in self.reads.of(term, false).into_iter().zip(tuple) {
            let before = std::mem::take(&mut assignments);
            if let Some(var) = argument.as_var() {
                let bound = |mut assignment: Vec<Option<State>>| {
                    (*assignment[var.0 as usize].get_or_insert(state) == state).then_some(assignment)
                };
                assignments.extend(before.into_iter().filter_map(bound));
                continue;
            }
            for (root, below) in self.sources.get(&state).cloned().unwrap_or_default() {
                if argument.root() == Some(root) {
                    assignments.extend(self.bind(argument, &below, before.clone())?);
                }
                (assignments.len() <= self.effort.entries).then_some(())?;
            }
        }
        Some(assignments)
    }
}
