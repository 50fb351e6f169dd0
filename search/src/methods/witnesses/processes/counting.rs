//! Terms in which runs of one context are counted.

use surely_kernel::base::ids::Counter;
use surely_kernel::schedulers::{Powers, Sum};
use surely_kernel::terms::{Substitution, Symbol, Term, View};

use crate::methods::witnesses::counted::CountedContext;

/// A state has at most this many.
const MOST_COUNTERS: usize = 5;

/// How runs become counters.
#[derive(Clone)]
pub(super) struct Counting {
    pub context: CountedContext,
    /// Whether copies of one run keep one counter. If not, each run has its own.
    pub shares: bool,
    /// Whether a run is unrolled at its inner end, as nested calls need.
    pub inward: bool,
}

/// Copies of the context over powers of it, over a base that starts with neither.
struct Run<'t> {
    length: Sum,
    base: &'t Term,
}

impl Counting {
    /// `is_taken` tells the symbols of the system, which a power must differ from.
    pub fn new(term: Term, shares: bool, inward: bool, is_taken: impl Fn(&Symbol) -> bool) -> Self {
        let context = CountedContext::new(term, "C", MOST_COUNTERS, is_taken);
        Self { context, shares, inward }
    }

    /// The longest run at the root of a term in standard form. It may be empty.
    fn run<'t>(&self, term: &'t Term) -> Run<'t> {
        let mut run = Run { length: Sum::default(), base: term };
        while let Some(inside) = self.context.inside(run.base) {
            (run.length.constant, run.base) = (run.length.constant + 1, inside);
        }
        while let Some(counter) = self.context.counter_of(run.base) {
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
            Some(
                self.context
                    .copies(length.constant - sums[counter].constant, self.context.power(Counter(counter), base)?),
            )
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
        if let Some(counter) = self.context.counter_of(term) {
            least[counter.0] = least[counter.0].max(unrolled + 1);
            return self.raise_to_match(&self.context.copies(1, term.clone()), lhs, unrolled + 1, least);
        }
        term.root() == lhs.root()
            && term.args().iter().zip(lhs.args()).all(|(arg, lhs)| self.raise_to_match(arg, lhs, unrolled, least))
    }

    /// The term with `least[j]` more copies of the context at each power of counter `j`.
    pub fn unroll(&self, term: &Term, least: &[usize]) -> Term {
        let mut args: Vec<Term> = term.args().iter().map(|arg| self.unroll(arg, least)).collect();
        match self.context.counter_of(term) {
            Some(counter) if self.inward => term.with_args(vec![self.context.copies(least[counter.0], args.remove(0))]),
            Some(counter) => self.context.copies(least[counter.0], term.with_args(args)),
            None => term.with_args(args),
        }
    }

    /// The position that corresponds to `position` of `term` once `sums` are put for its counters.
    pub fn locate(&self, mut term: &Term, position: &[usize], sums: &[Sum]) -> Vec<usize> {
        let mut located = Vec::new();
        for &index in position {
            match self.context.counter_of(term).map(|counter| &sums[counter.0]) {
                Some(sum) => {
                    located.extend(self.context.hole().repeat(sum.constant));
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
        if let Some(counter) = self.context.counter_of(general) {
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
