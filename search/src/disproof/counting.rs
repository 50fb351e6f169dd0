//! Terms in which runs of one context are counted.

use surely_kernel::disproof::{Context, Counter, Powers, Sum};
use surely_kernel::term::{Substitution, Symbol, Term, View};

/// The names of the counters in the symbols of powers. A state has at most this many.
const COUNTER_NAMES: [&str; 5] = ["n", "m", "k", "n3", "n4"];

/// How runs become counters.
#[derive(Clone)]
pub(super) struct Counting {
    pub context: Context,
    /// Whether copies of one run keep one counter. If not, each run has its own.
    pub shares: bool,
    /// Whether a run is unrolled at its inner end, as nested calls need.
    pub inward: bool,
    hole: Vec<usize>,
}

/// Copies of the context over powers of it, over a base that starts with neither.
struct Run<'t> {
    length: Sum,
    base: &'t Term,
}

impl Counting {
    /// `is_taken` tells the symbols of the system, which a power must differ from.
    pub fn new(term: Term, shares: bool, inward: bool, is_taken: impl Fn(&Symbol) -> bool) -> Self {
        let is_one_symbol = term.size() == 2;
        let mut name = term.root().filter(|_| is_one_symbol).map_or("C", Symbol::name).to_owned();
        let powers = loop {
            let powers = COUNTER_NAMES.map(|counter| Symbol::new(&format!("{name}^{counter}"), 1));
            if !powers.iter().any(&is_taken) {
                break powers.to_vec();
            }
            name.push('\'');
        };
        let (mut hole, mut rest) = (Vec::new(), &term);
        while let Some(index) = rest.args().iter().position(|arg| arg.variable_bound() > 0) {
            hole.push(index);
            rest = &rest.args()[index];
        }
        Self { context: Context { term, powers }, shares, inward, hole }
    }

    pub fn counter_of(&self, term: &Term) -> Option<Counter> {
        let root = term.root()?;
        self.context.powers.iter().position(|power| power == root).map(Counter)
    }

    pub fn power(&self, counter: Counter, base: Term) -> Option<Term> {
        Some(Term::app(self.context.powers.get(counter.0)?.clone(), vec![base]))
    }

    pub fn copies(&self, count: usize, base: Term) -> Term {
        (0..count).fold(base, |term, _| self.context.term.map_variables(&mut |_| term.clone()))
    }

    /// What fills the hole, if the term starts with the context.
    fn inside<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        let (mut context, mut rest) = (&self.context.term, term);
        for &index in &self.hole {
            let mut siblings = context.args().iter().zip(rest.args()).enumerate();
            if context.root() != rest.root() || siblings.any(|(at, (left, right))| at != index && left != right) {
                return None;
            }
            (context, rest) = (&context.args()[index], &rest.args()[index]);
        }
        Some(rest)
    }

    /// The longest run at the root of a term in standard form. It may be empty.
    fn run<'t>(&self, term: &'t Term) -> Run<'t> {
        let mut run = Run { length: Sum::default(), base: term };
        while let Some(inside) = self.inside(run.base) {
            (run.length.constant, run.base) = (run.length.constant + 1, inside);
        }
        while let Some(counter) = self.counter_of(run.base) {
            run.length.counters.push(counter);
            run.base = &run.base.args()[0];
        }
        run
    }

    /// A term with the shortest runs and counters from 0 on, and the sums that make it `term` again.
    pub fn generalise(&self, term: &Term, powers: &Powers) -> Option<(Term, Vec<Sum>)> {
        let term = powers.standard_form(term, &[]).ok()?;
        let mut sums: Vec<Sum> = Vec::new();
        if self.shares {
            self.map_runs(&term, &mut |length, base| {
                match sums.iter_mut().find(|sum| sum.counters == length.counters) {
                    Some(sum) => sum.constant = sum.constant.min(length.constant),
                    None => sums.push(length),
                }
                Some(base)
            })?;
        }
        let general = self.map_runs(&term, &mut |length, base| {
            let shared = sums.iter().position(|sum| self.shares && sum.counters == length.counters);
            let counter = shared.unwrap_or_else(|| {
                sums.push(length.clone());
                sums.len() - 1
            });
            Some(self.copies(length.constant - sums[counter].constant, self.power(Counter(counter), base)?))
        })?;
        Some((general, sums))
    }

    /// Replaces each run that has a counter, from the leaves up.
    fn map_runs(&self, term: &Term, image: &mut impl FnMut(Sum, Term) -> Option<Term>) -> Option<Term> {
        let Run { length, base } = self.run(term);
        if !length.counters.is_empty() {
            let base = self.map_runs(base, image)?;
            return image(length, base);
        }
        if term.args().is_empty() {
            return Some(term.clone());
        }
        Some(term.with_args(term.args().iter().map(|arg| self.map_runs(arg, image)).collect::<Option<_>>()?))
    }

    /// Raises `least` to the values of the counters at which `term` can match `lhs`, and says if it can.
    pub fn raise_to_match(&self, term: &Term, lhs: &Term, unrolled: usize, least: &mut [usize]) -> bool {
        if lhs.root().is_none() {
            return true;
        }
        if let Some(counter) = self.counter_of(term) {
            least[counter.0] = least[counter.0].max(unrolled + 1);
            return self.raise_to_match(&self.copies(1, term.clone()), lhs, unrolled + 1, least);
        }
        term.root() == lhs.root()
            && term.args().iter().zip(lhs.args()).all(|(arg, lhs)| self.raise_to_match(arg, lhs, unrolled, least))
    }

    /// The term with `least[j]` more copies of the context at each power of counter `j`.
    pub fn unroll(&self, term: &Term, least: &[usize]) -> Term {
        let mut args: Vec<Term> = term.args().iter().map(|arg| self.unroll(arg, least)).collect();
        match self.counter_of(term) {
            Some(counter) if self.inward => term.with_args(vec![self.copies(least[counter.0], args.remove(0))]),
            Some(counter) => self.copies(least[counter.0], term.with_args(args)),
            None => term.with_args(args),
        }
    }

    /// The position that corresponds to `position` of `term` once `sums` are put for its counters.
    pub fn locate(&self, mut term: &Term, position: &[usize], sums: &[Sum]) -> Vec<usize> {
        let mut located = Vec::new();
        for &index in position {
            match self.counter_of(term).map(|counter| &sums[counter.0]) {
                Some(sum) => {
                    located.extend(self.hole.repeat(sum.constant));
                    located.extend(sum.counters.iter().map(|_| 0));
                }
                None => located.push(index),
            }
            term = &term.args()[index];
        }
        located
    }

    /// Extends `bindings` and `sums` so that they turn `general` into `term`, and says if it could.
    pub fn extend_to_match(
        &self,
        general: &Term,
        term: &Term,
        bindings: &mut Substitution,
        sums: &mut [Option<Sum>],
    ) -> bool {
        if let Some(counter) = self.counter_of(general) {
            let Run { length, base } = self.run(term);
            return *sums[counter.0].get_or_insert_with(|| length.clone()) == length
                && self.extend_to_match(&general.args()[0], base, bindings, sums);
        }
        match general.view() {
            View::Var(_) => bindings.extend_to_match(general, term),
            View::App(symbol, args) => {
                term.root() == Some(symbol)
                    && args.iter().zip(term.args()).all(|(arg, term)| self.extend_to_match(arg, term, bindings, sums))
            }
        }
    }
}

/// `outer`, with `inner[j]` put for counter `j`.
pub(super) fn compose(outer: &[Sum], inner: &[Sum]) -> Vec<Sum> {
    let composed = |sum: &Sum| Sum {
        constant: sum.constant + sum.counters.iter().map(|counter| inner[counter.0].constant).sum::<usize>(),
        counters: sum.counters.iter().flat_map(|counter| inner[counter.0].counters.iter().copied()).collect(),
    };
    outer.iter().map(composed).collect()
}

/// Each counter plus a constant.
pub(super) fn shifted(constants: &[usize]) -> Vec<Sum> {
    let sum = |(counter, &constant)| Sum { constant, counters: vec![Counter(counter)] };
    constants.iter().enumerate().map(sum).collect()
}

/// `count` counters as they are, but for one that is a constant.
pub(super) fn fixing(count: usize, counter: usize, constant: usize) -> Vec<Sum> {
    let mut sums = shifted(&vec![0; count]);
    sums[counter] = Sum { constant, counters: Vec::new() };
    sums
}
