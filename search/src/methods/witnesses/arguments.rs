//! Calls whose arguments are counted, as guesses of the terms that a run visits.

use rustc_hash::FxHashSet;
use surely_kernel::schedulers::{Context, Family};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Symbol, Term, Var};

use crate::analyses::calls::recursive_groups;
use crate::analyses::samples::Samples;
use crate::analyses::sorts::Sorts;

const MAX_COUNTERS: usize = 3;
/// How many calls of a symbol give the values of the arguments that are not counted.
pub(super) const SETTINGS: usize = 4;

#[derive(Clone)]
pub(super) struct Guess {
    pub term: Term,
    pub counters: usize,
    pub contexts: Vec<Context>,
    pub families: Vec<Family>,
    /// A normal form, for the variables of the term.
    pub filler: Term,
}

/// The names that the system has taken.
pub(super) struct Names<'a>(FxHashSet<&'a str>);

impl<'a> Names<'a> {
    pub(super) fn new(rules: &'a RuleSet) -> Self {
        Self(rules.symbols().map(Symbol::name).collect())
    }

    pub(super) fn fresh(&self, mut name: String, arity: usize) -> Symbol {
        while self.0.contains(name.as_str()) {
            name.push('\'');
        }
        Symbol::new(&name, arity)
    }

    pub(super) fn filler(&self) -> Term {
        Term::app(self.fresh("z".to_owned(), 0), Vec::new())
    }
}

/// The symbols that call their own group. Callers come first, and within a group those with few arguments.
pub(super) fn recursive_symbols(rules: &RuleSet) -> Vec<&Symbol> {
    let mut all = Vec::new();
    for group in recursive_groups(rules).into_iter().rev() {
        let mut symbols = group.clone();
        symbols.sort_by_key(|symbol| symbol.arity());
        all.extend(symbols.into_iter().filter(|symbol| {
            let mut branches = rules.with_root(symbol).flat_map(|(_, rule)| rule.right_sides());
            branches.any(|rhs| rules.calls_in(rhs).any(|callee| group.binary_search(&callee).is_ok()))
        }));
    }
    all
}

pub(super) struct Counting<'a> {
    pub rules: &'a RuleSet,
    pub sorts: &'a Sorts<'a>,
    pub samples: &'a Samples<'a>,
    pub names: &'a Names<'a>,
}

impl Counting<'_> {
    /// Calls of the symbol in which each argument that can be counted is.
    pub(super) fn guesses(&self, symbol: &Symbol) -> Vec<Guess> {
        self.counted(symbol, &self.samples.calls(symbol, SETTINGS), &|_| true)
    }

    /// The first of the calls of the symbol, in which the arguments that differ among them are counted.
    pub(super) fn near(&self, symbol: &Symbol, calls: &[Term]) -> Vec<Guess> {
        let own: Vec<Term> = calls.iter().filter(|call| call.root() == Some(symbol)).cloned().collect();
        let varies = |index: usize| own.iter().any(|call| call.args()[index] != own[0].args()[index]);
        if own.is_empty() { Vec::new() } else { self.counted(symbol, &own[..1], &varies) }
    }

    /// The `calls` give the values of the arguments that are not counted.
    fn counted(&self, symbol: &Symbol, calls: &[Term], may_count: &dyn Fn(usize) -> bool) -> Vec<Guess> {
        let mut contexts: Vec<Context> = Vec::new();
        // Each counted argument, with the place of its context.
        let mut counted: Vec<(usize, usize)> = Vec::new();
        for index in (0..symbol.arity()).filter(|&index| may_count(index)) {
            let Some(term) = self.context(symbol, index).filter(|_| counted.len() < MAX_COUNTERS) else { continue };
            let known = contexts.iter().position(|context| context.term == term);
            counted.push((index, known.unwrap_or(contexts.len())));
            contexts.extend(known.is_none().then(|| self.with_powers(term)));
        }
        let mut guesses: Vec<Guess> = Vec::new();
        for call in calls.iter().filter(|_| !counted.is_empty()) {
            for parents in forests(counted.len()) {
                let mut arguments = call.args().to_vec();
                for (counter, &(index, context)) in counted.iter().enumerate() {
                    let line = std::iter::successors(Some(counter), |&counter| parents[counter]);
                    let power = |term, counter: usize| Term::app(contexts[context].powers[counter].clone(), vec![term]);
                    arguments[index] = line.fold(self.samples.least(self.sorts.argument(symbol, index)).clone(), power);
                }
                let term = call.with_args(arguments).map_variables(&mut |_| self.names.filler());
                if guesses.iter().all(|guess| guess.term != term) {
                    let (contexts, filler) = (contexts.clone(), self.names.filler());
                    guesses.push(Guess { term, counters: counted.len(), contexts, families: Vec::new(), filler });
                }
            }
        }
        guesses
    }

    /// A constructor of the argument's sort that has one argument of that sort, with least terms as its others.
    pub(super) fn context(&self, symbol: &Symbol, index: usize) -> Option<Term> {
        let sort = self.sorts.argument(symbol, index);
        let mut constructors =
            self.sorts.symbols().filter(|symbol| !self.rules.defines(symbol) && self.sorts.result(symbol) == sort);
        constructors.find_map(|constructor| {
            let argument = |index| match self.sorts.argument(constructor, index) {
                own if own == sort => Term::var(Var(0)),
                other => self.samples.least(other).map_variables(&mut |_| self.names.filler()),
            };
            let term = Term::app(constructor.clone(), (0..constructor.arity()).map(argument).collect());
            (term.variables().count() == 1).then_some(term)
        })
    }

    pub(super) fn with_powers(&self, term: Term) -> Context {
        let name = term.root().map_or("", Symbol::name);
        let powers = ["n", "m", "k"].map(|counter| self.names.fresh(format!("{name}^{counter}"), 1)).to_vec();
        Context { term, powers }
    }
}

/// The ways in which some counts may exceed others: for each count, the one that it exceeds by its own counter.
fn forests(size: usize) -> Vec<Vec<Option<usize>>> {
    let mut all: Vec<Vec<Option<usize>>> = vec![Vec::new()];
    for _ in 0..size {
        let parents = || [None].into_iter().chain((0..size).map(Some));
        all = all.iter().flat_map(|known| parents().map(|parent| [known.as_slice(), &[parent]].concat())).collect();
    }
    let ends =
        |parents: &[Option<usize>], from| std::iter::successors(Some(from), |&at| parents[at]).nth(size).is_none();
    all.retain(|parents| (0..size).all(|from| ends(parents, from)));
    all
}
