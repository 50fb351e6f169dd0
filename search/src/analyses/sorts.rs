//! The finest sorts under which some rules are well-sorted. They only guide the search: terms are untyped.

use rustc_hash::{FxHashMap, FxHashSet};
use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::AdpProblem;
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Symbol, Term, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sort(usize);

pub(crate) struct Sorts<'a> {
    /// In the order of their first occurrence.
    symbols: Vec<&'a Symbol>,
    /// The slot of each symbol's result. Those of its arguments follow.
    slots: FxHashMap<&'a Symbol, usize>,
    parents: Vec<usize>,
    matched: FxHashSet<&'a Symbol>,
    counts_all_arguments: bool,
}

/// The ADPs that have annotations.
pub(crate) fn annotated_rules(problem: &AdpProblem) -> impl Iterator<Item = (RuleId, &Rule)> {
    problem.annotated().keys().filter_map(|&adp| Some((adp, problem.all().get(adp).ok()?)))
}

/// The size of the ADPs that have annotations or the flag `true`.
pub(crate) fn active_size(problem: &AdpProblem) -> usize {
    annotated_rules(problem).map(|(_, rule)| rule.size()).sum::<usize>() + problem.flagged().size()
}

impl<'a> Sorts<'a> {
    /// The sorts of the ADPs that have annotations or the flag `true`.
    pub(crate) fn of_problem(problem: &'a AdpProblem) -> Self {
        Self::new(annotated_rules(problem).chain(problem.flagged().iter()).map(|(_, rule)| rule))
    }

    pub(crate) fn new(rules: impl Iterator<Item = &'a Rule>) -> Self {
        let (slots, matched) = Default::default();
        let mut sorts = Self { symbols: Vec::new(), slots, parents: Vec::new(), matched, counts_all_arguments: false };
        for rule in rules {
            let variables = sorts.fresh(rule.lhs().variable_bound() as usize);
            let left = sorts.slot(rule.lhs(), variables);
            for rhs in rule.right_sides() {
                let right = sorts.slot(rhs, variables);
                sorts.unite(left, right);
            }
            sorts.matched.extend(rule.lhs().subterms().skip(1).filter_map(Term::root));
        }
        sorts
    }

    /// Counts the `visible` symbols as matched, and all arguments as part of the size of a term.
    pub(crate) fn with_whole_sizes(mut self, visible: impl Iterator<Item = &'a Symbol>) -> Self {
        self.matched.extend(visible);
        Self { counts_all_arguments: true, ..self }
    }

    pub(crate) fn knows(&self, symbol: &Symbol) -> bool {
        self.slots.contains_key(symbol)
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = &'a Symbol> {
        self.symbols.iter().copied()
    }

    /// Whether the symbol occurs below the root of a left side.
    pub(crate) fn is_matched(&self, symbol: &Symbol) -> bool {
        self.matched.contains(symbol)
    }

    pub(crate) fn result(&self, symbol: &Symbol) -> Sort {
        Sort(self.find(self.slots[symbol]))
    }

    pub(crate) fn argument(&self, symbol: &Symbol, index: usize) -> Sort {
        Sort(self.find(self.slots[symbol] + 1 + index))
    }

    /// The arguments that make up the size of a constructor term: those of its own sort, or else all.
    pub(crate) fn size_arguments(&self, symbol: &Symbol) -> Vec<bool> {
        let own: Vec<bool> = (0..symbol.arity()).map(|at| self.argument(symbol, at) == self.result(symbol)).collect();
        if own.contains(&true) && !self.counts_all_arguments { own } else { vec![true; own.len()] }
    }

    fn fresh(&mut self, count: usize) -> usize {
        let first = self.parents.len();
        self.parents.extend(first..first + count);
        first
    }

    fn slot(&mut self, term: &'a Term, variables: usize) -> usize {
        let (symbol, arguments) = match term.view() {
            View::Var(var) => return variables + var.0 as usize,
            View::App(symbol, arguments) => (symbol, arguments),
        };
        if !self.slots.contains_key(symbol) {
            let first = self.fresh(1 + arguments.len());
            self.slots.insert(symbol, first);
            self.symbols.push(symbol);
        }
        let result = self.slots[symbol];
        for (index, argument) in arguments.iter().enumerate() {
            let below = self.slot(argument, variables);
            self.unite(result + 1 + index, below);
        }
        result
    }

    fn find(&self, mut slot: usize) -> usize {
        while self.parents[slot] != slot {
            slot = self.parents[slot];
        }
        slot
    }

    fn unite(&mut self, a: usize, b: usize) {
        let roots = [self.find(a), self.find(b)];
        for slot in [a, b].into_iter().chain(roots) {
            self.parents[slot] = roots[0].min(roots[1]);
        }
    }
}
