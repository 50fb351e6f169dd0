//! The rules of one symbol by the symbols of their left sides, so that a step does not try them all.

use std::hash::Hash;

use surely_kernel::base::hash::Map;

/// The most nodes of a left side that are indexed. It bounds the recursion of a look-up.
pub(super) const MAX_KEY: usize = 256;

/// A trie over left sides in preorder.
pub(super) struct Index<Symbol> {
    forks: Vec<Fork<Symbol>>,
}

struct Fork<Symbol> {
    /// The next fork for each symbol, and under `None` that for a variable.
    next: Map<Option<Symbol>, usize>,
    /// The rules whose key ends here.
    rules: Vec<usize>,
}

impl<Symbol> Default for Fork<Symbol> {
    fn default() -> Self {
        Self { next: Map::default(), rules: Vec::new() }
    }
}

impl<Symbol: Copy + Eq + Hash> Index<Symbol> {
    pub fn new() -> Self {
        Self { forks: vec![Fork::default()] }
    }

    /// `key` is the start of the rule's left side in preorder, with `None` for a variable.
    pub fn insert(&mut self, key: impl IntoIterator<Item = Option<Symbol>>, rule: usize) {
        let mut at = 0;
        for symbol in key {
            let fresh = self.forks.len();
            at = *self.forks[at].next.entry(symbol).or_insert(fresh);
            if at == fresh {
                self.forks.push(Fork::default());
            }
        }
        self.forks[at].rules.push(rule);
    }

    /// The rules that may match the term, in their order. `open` gives the root and the arguments of a term.
    pub fn candidates<'t, Term: Copy + 't>(
        &self,
        term: Term,
        open: &impl Fn(Term) -> (Symbol, &'t [Term]),
    ) -> Vec<usize> {
        let mut found = Vec::new();
        self.collect(0, &mut vec![term], open, &mut found);
        found.sort_unstable();
        found
    }

    /// `pending` holds the subterms that are still to be read, the next one last. It is left as it was.
    fn collect<'t, Term: Copy + 't>(
        &self,
        at: usize,
        pending: &mut Vec<Term>,
        open: &impl Fn(Term) -> (Symbol, &'t [Term]),
        found: &mut Vec<usize>,
    ) {
        let fork = &self.forks[at];
        found.extend(&fork.rules);
        let Some(term) = pending.pop() else { return };
        if let Some(&next) = fork.next.get(&None) {
            self.collect(next, pending, open, found);
        }
        let (root, arguments) = open(term);
        if let Some(&next) = fork.next.get(&Some(root)) {
            let before = pending.len();
            pending.extend(arguments.iter().rev());
            self.collect(next, pending, open, found);
            pending.truncate(before);
        }
        pending.push(term);
    }
}
