//! Guesses of the terms that a walk visits.

use rustc_hash::FxHashSet;
use surely_kernel::limits::Work;
use surely_kernel::schedulers::{Context, Family};
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Substitution, Symbol, Term, Var, matches};

use crate::analyses::calls::recursive_groups;
use crate::analyses::samples::Samples;
use crate::analyses::sorts::Sorts;

const MAX_COUNTERS: usize = 3;
/// How many calls of a symbol give the values of the arguments that are not counted.
const SETTINGS: usize = 4;

pub(super) struct Guess {
    pub term: Term,
    pub counters: usize,
    pub contexts: Vec<Context>,
    pub families: Vec<Family>,
    /// A normal form, for the variables of the term.
    pub filler: Term,
}

/// The families that single rules pump up, and then counted arguments of the symbols that are random and recursive.
pub(super) fn all(rules: &RuleSet) -> Option<Vec<Guess>> {
    let names = Names(rules.symbols().map(Symbol::name).collect());
    let random = rules.random_symbols(&Work::default()).ok()?;
    let mut guesses = Vec::new();
    for (_, rule) in rules.iter().filter(|(_, rule)| random.contains(rule.root())) {
        let pumps = rule.right_sides().flat_map(Term::subterms).filter_map(|term| matches(rule.lhs(), term));
        guesses.extend(pumps.filter_map(|pump| pumped(rules, rule, &pump, &names)));
    }
    let sorts = Sorts::new(rules.iter().map(|(_, rule)| rule));
    let samples = Samples::new(&sorts, rules, SETTINGS);
    let counting = Counting { rules, sorts: &sorts, samples: &samples, names: &names };
    for group in recursive_groups(rules).into_iter().rev().filter(|group| random.contains(group[0])) {
        let mut symbols = group.clone();
        symbols.sort_by_key(|symbol| symbol.arity());
        let is_recursive = |symbol: &&Symbol| {
            let mut branches = rules.with_root(symbol).flat_map(|(_, rule)| rule.right_sides());
            branches.any(|rhs| rules.calls_in(rhs).any(|callee| group.contains(&callee)))
        };
        guesses.extend(symbols.into_iter().filter(is_recursive).flat_map(|symbol| counting.guesses(symbol)));
    }
    Some(guesses)
}

/// The names that the system has taken.
struct Names<'a>(FxHashSet<&'a str>);

impl Names<'_> {
    fn fresh(&self, mut name: String, arity: usize) -> Symbol {
        while self.0.contains(name.as_str()) {
            name.push('\'');
        }
        Symbol::new(&name, arity)
    }

    fn filler(&self) -> Term {
        Term::app(self.fresh("z".to_owned(), 0), Vec::new())
    }
}

/// The instances of the left side under the powers of `pump`. Each variable that stays data becomes a family.
fn pumped(rules: &RuleSet, rule: &Rule, pump: &Substitution, names: &Names) -> Option<Guess> {
    let image = |var: Var| pump.apply(&Term::var(var));
    let mut data: Vec<Var> = (0..rule.lhs().variable_bound()).map(Var).collect();
    data.retain(|&var| rules.calls_in(&image(var)).next().is_none());
    while let Some(place) = data.iter().position(|&var| image(var).variables().any(|other| !data.contains(&other))) {
        data.remove(place);
    }
    data.iter().any(|&var| image(var).root().is_some()).then_some(())?;
    let member = |var: Var| names.fresh(format!("T{}_n", var.0 + 1), 0);
    let mut with_members = |var| if data.contains(&var) { Term::app(member(var), Vec::new()) } else { Term::var(var) };
    let term = rule.lhs().map_variables(&mut with_members);
    let family = |&var: &Var| Family {
        members: vec![member(var)],
        first: names.filler(),
        next: image(var).map_variables(&mut with_members),
    };
    Some(Guess {
        term,
        counters: 1,
        contexts: Vec::new(),
        families: data.iter().map(family).collect(),
        filler: names.filler(),
    })
}

struct Counting<'a> {
    rules: &'a RuleSet,
    sorts: &'a Sorts<'a>,
    samples: &'a Samples<'a>,
    names: &'a Names<'a>,
}

impl Counting<'_> {
    /// Calls of the symbol in which each argument that can be counted is.
    fn guesses(&self, symbol: &Symbol) -> Vec<Guess> {
        let mut contexts: Vec<Context> = Vec::new();
        // Each counted argument, with the place of its context.
        let mut counted: Vec<(usize, usize)> = Vec::new();
        for index in 0..symbol.arity() {
            let Some(term) = self.context(symbol, index).filter(|_| counted.len() < MAX_COUNTERS) else { continue };
            let known = contexts.iter().position(|context| context.term == term);
            counted.push((index, known.unwrap_or(contexts.len())));
            contexts.extend(known.is_none().then(|| self.with_powers(term)));
        }
        let mut guesses: Vec<Guess> = Vec::new();
        for call in self.samples.calls(symbol, SETTINGS).into_iter().filter(|_| !counted.is_empty()) {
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
    fn context(&self, symbol: &Symbol, index: usize) -> Option<Term> {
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

    fn with_powers(&self, term: Term) -> Context {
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
