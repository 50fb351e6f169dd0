//! Small constructor terms of each sort, on which a method can try a function out.

use rustc_hash::FxHashMap;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Symbol, Term, Var};

use super::sorts::{Sort, Sorts};

pub(crate) struct Samples<'a> {
    sorts: &'a Sorts<'a>,
    /// The smallest first.
    terms: FxHashMap<Sort, Vec<Term>>,
}

impl<'a> Samples<'a> {
    /// Up to `count` terms of each sort, or all its constants. A sort without a constant starts from a variable.
    pub(crate) fn new(sorts: &'a Sorts<'a>, rules: &RuleSet, count: usize) -> Self {
        let constructors = || sorts.symbols().filter(|symbol| !rules.defines(symbol));
        let mut samples = Self { sorts, terms: FxHashMap::default() };
        for constant in constructors().filter(|symbol| symbol.arity() == 0) {
            samples.terms.entry(sorts.result(constant)).or_default().push(Term::app(constant.clone(), Vec::new()));
        }
        for symbol in sorts.symbols() {
            for sort in (0..symbol.arity()).map(|index| sorts.argument(symbol, index)) {
                samples.terms.entry(sort).or_insert_with(|| vec![Term::var(Var(0))]);
            }
        }
        for _ in 0..count {
            for symbol in constructors().filter(|symbol| symbol.arity() > 0) {
                let built = samples.calls(symbol, count);
                let known = samples.terms.entry(sorts.result(symbol)).or_default();
                let new = built.into_iter().find(|term| !known.contains(term));
                known.extend(new.filter(|_| known.len() < count));
            }
        }
        samples
    }

    /// The smallest term of a sort that some symbol takes as an argument.
    pub(crate) fn least(&self, sort: Sort) -> &Term {
        &self.terms[&sort][0]
    }

    /// The samples of such a sort.
    pub(crate) fn of(&self, sort: Sort) -> &[Term] {
        &self.terms[&sort]
    }

    /// Up to `count` terms with the root `symbol` and samples as arguments, those with early samples first.
    pub(crate) fn calls(&self, symbol: &Symbol, count: usize) -> Vec<Term> {
        let mut tuples: Vec<(usize, Vec<Term>)> = vec![(0, Vec::new())];
        for index in 0..symbol.arity() {
            let choices = &self.terms[&self.sorts.argument(symbol, index)];
            let mut longer = Vec::new();
            for (rank, tuple) in &tuples {
                for (place, choice) in choices.iter().enumerate().take(count) {
                    longer.push((rank + place, [tuple.as_slice(), std::slice::from_ref(choice)].concat()));
                }
            }
            longer.sort_by_key(|(rank, _)| *rank);
            longer.truncate(count);
            tuples = longer;
        }
        tuples.into_iter().map(|(_, arguments)| Term::app(symbol.clone(), arguments)).collect()
    }
}
