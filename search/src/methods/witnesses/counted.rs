//! A context whose runs are counted, as `s(□)` is in `sⁿ(0)`, and the sums of counters that say how long a run is.

use surely_kernel::base::ids::Counter;
use surely_kernel::schedulers::{Context, Sum};
use surely_kernel::terms::{Symbol, Term};

#[derive(Clone)]
pub(super) struct CountedContext {
    pub declared: Context,
    hole: Vec<usize>,
}

impl CountedContext {
    /// The powers are named after the context's only symbol, or else by `name`. They differ from all that `is_taken`.
    pub fn new(term: Term, name: &str, counters: usize, is_taken: impl Fn(&Symbol) -> bool) -> Self {
        let is_one_symbol = term.size() == 2;
        let mut name = term.root().filter(|_| is_one_symbol).map_or(name, Symbol::name).to_owned();
        let powers = loop {
            let powers: Vec<Symbol> = (0..counters).map(|counter| power_symbol(&name, counter)).collect();
            if !powers.iter().any(&is_taken) {
                break powers;
            }
            name.push('\'');
        };
        let (mut hole, mut rest) = (Vec::new(), &term);
        while let Some(index) = rest.args().iter().position(|arg| arg.variable_bound() > 0) {
            hole.push(index);
            rest = &rest.args()[index];
        }
        Self { declared: Context { term, powers }, hole }
    }

    pub fn hole(&self) -> &[usize] {
        &self.hole
    }

    pub fn counter_of(&self, term: &Term) -> Option<Counter> {
        let root = term.root()?;
        self.declared.powers.iter().position(|power| power == root).map(Counter)
    }

    pub fn power(&self, counter: Counter, base: Term) -> Option<Term> {
        Some(Term::app(self.declared.powers.get(counter.0)?.clone(), vec![base]))
    }

    pub fn copies(&self, count: usize, base: Term) -> Term {
        (0..count).fold(base, |term, _| self.declared.term.map_variables(&mut |_| term.clone()))
    }

    /// What fills the hole, if the term starts with the context.
    pub fn inside<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        let (mut context, mut rest) = (&self.declared.term, term);
        for &index in &self.hole {
            let mut siblings = context.args().iter().zip(rest.args()).enumerate();
            if context.root() != rest.root() || siblings.any(|(at, (left, right))| at != index && left != right) {
                return None;
            }
            (context, rest) = (&context.args()[index], &rest.args()[index]);
        }
        Some(rest)
    }
}

fn power_symbol(name: &str, counter: usize) -> Symbol {
    match ["n", "m", "k"].get(counter) {
        Some(letter) => Symbol::new(&format!("{name}^{letter}"), 1),
        None => Symbol::new(&format!("{name}^n{counter}"), 1),
    }
}

/// Each counter stands for itself.
pub(super) fn any_values(counters: usize) -> Vec<Sum> {
    shifted(&vec![0; counters])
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
    let mut sums = any_values(count);
    sums[counter] = Sum { constant, counters: Vec::new() };
    sums
}
