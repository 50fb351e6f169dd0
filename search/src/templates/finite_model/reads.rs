//! The arguments that can decide which rules apply. A finite model ignores all others.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use surely_kernel::Strategy;
use surely_kernel::base::ids::RuleId;
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Symbol, Term, Var};

use super::task::Task;

pub(super) struct Reads<'a> {
    arguments: FxHashMap<(&'a Symbol, bool), BTreeSet<usize>>,
    /// The symbols that have a table, in the order in which they were found.
    pub symbols: Vec<&'a Symbol>,
    /// The symbols among those that the annotated terms themselves can bring about.
    pub called: FxHashSet<&'a Symbol>,
    /// The rules whose steps the annotated terms can see.
    pub usable: Vec<(RuleId, &'a Rule)>,
}

impl<'a> Reads<'a> {
    pub(super) fn new(task: &Task<'a>) -> Self {
        let (arguments, called) = Default::default();
        let mut reads = Self { arguments, symbols: Vec::new(), called, usable: Vec::new() };
        reads.saturate(task);
        reads.called = reads.symbols.iter().copied().collect();
        let has_variables = |terms: Vec<&'a Term>| !reads.variables(terms).is_empty();
        let in_calls = has_variables(task.calls().flat_map(|call| reads.of(call, true)).collect());
        let in_rules = has_variables(reads.usable.iter().flat_map(|(_, rule)| rule.right_sides()).collect());
        if task.strategy == Strategy::Full && in_calls {
            // Any call may be passed on. Its symbol needs no table if no pattern can match what it becomes.
            loop {
                let has_state = |rhs: &Term| rhs.root().is_none_or(|root| reads.has_table(root));
                let mut rules = task.flagged.iter().map(|(_, rule)| rule);
                let Some(rule) = rules.find(|rule| !reads.has_table(rule.root()) && rule.right_sides().any(has_state))
                else {
                    break;
                };
                reads.add_table(rule.root());
                reads.saturate(task);
            }
        }
        if task.all_are_usable || (task.strategy == Strategy::Full && (in_calls || in_rules)) {
            reads.usable = task.flagged.iter().collect();
        }
        reads
    }

    fn saturate(&mut self, task: &Task<'a>) {
        let size = |reads: &Self| reads.arguments.values().map(|read| 1 + read.len()).sum::<usize>();
        let mut before = None;
        while before.replace(size(self)) != Some(size(self)) {
            for adp in &task.adps {
                let seen = adp.calls.iter().flat_map(|call| self.of(call.term, true)).collect();
                self.follow(adp.rule, true, seen);
            }
            self.usable = task.flagged.iter().filter(|(_, rule)| self.has_table(rule.root())).collect();
            for (_, rule) in self.usable.clone() {
                self.follow(rule, false, rule.right_sides().collect());
            }
        }
    }

    /// Makes the left side read its patterns, its repeated variables, and those on which `seen` depends.
    fn follow(&mut self, rule: &'a Rule, annotated: bool, seen: Vec<&'a Term>) {
        let visible: Vec<&Term> = seen.into_iter().flat_map(|term| self.visible(term)).collect();
        visible.iter().filter_map(|term| term.root()).for_each(|symbol| self.add_table(symbol));
        let repeated = rule.lhs().occurrences().into_iter().filter(|(_, count)| *count > 1).map(|(var, _)| var);
        let needed: FxHashSet<Var> = visible.iter().filter_map(|term| term.as_var()).chain(repeated).collect();
        for (place, term) in rule.lhs().subterms().enumerate() {
            let Some(symbol) = term.root() else { continue };
            let annotated = annotated && place == 0;
            if !annotated {
                self.add_table(symbol);
            }
            let matters = |&at: &usize| term.args()[at].as_var().is_none_or(|var| needed.contains(&var));
            self.arguments.entry((symbol, annotated)).or_default().extend((0..symbol.arity()).filter(matters));
        }
    }

    fn add_table(&mut self, symbol: &'a Symbol) {
        if !self.has_table(symbol) {
            self.arguments.insert((symbol, false), BTreeSet::new());
            self.symbols.push(symbol);
        }
    }

    pub(super) fn has_table(&self, symbol: &Symbol) -> bool {
        self.arguments.contains_key(&(symbol, false))
    }

    pub(super) fn arguments(&self, symbol: &Symbol, annotated: bool) -> BTreeSet<usize> {
        self.arguments.get(&(symbol, annotated)).cloned().unwrap_or_default()
    }

    /// The arguments that the root of the term reads.
    pub(super) fn of(&self, term: &'a Term, annotated: bool) -> Vec<&'a Term> {
        let read = term.root().and_then(|root| self.arguments.get(&(root, annotated)));
        read.into_iter().flatten().map(|&at| &term.args()[at]).collect()
    }

    /// The subterms on which the state of the term depends.
    pub(super) fn visible(&self, term: &'a Term) -> Vec<&'a Term> {
        let mut visible = vec![term];
        let mut next = 0;
        while let Some(&term) = visible.get(next) {
            visible.extend(self.of(term, false));
            next += 1;
        }
        visible
    }

    /// The variables on which the states of the terms depend.
    pub(super) fn variables(&self, terms: impl IntoIterator<Item = &'a Term>) -> BTreeSet<Var> {
        terms.into_iter().flat_map(|term| self.visible(term)).filter_map(Term::as_var).collect()
    }
}
