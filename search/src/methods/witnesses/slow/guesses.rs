//! Guesses of the first pattern of a slow witness.

use rustc_hash::FxHashSet;
use surely_kernel::limits::Work;
use surely_kernel::schedulers::Context;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Substitution, Symbol, Term, Var};
use surely_kernel::{StartTerms, Statement};

use super::loops::{self, Loop};
use crate::analyses::calls::recursive_groups;
use crate::analyses::samples::Samples;
use crate::analyses::sorts::Sorts;
use crate::methods::witnesses::arguments::{self, Counting, Names, SETTINGS, recursive_symbols};

/// The work for the loops of one symbol.
const WORK_PER_SYMBOL: u64 = 400_000;
/// The most guesses with counted arguments for one symbol.
const MAX_PER_SYMBOL: usize = 24;

#[derive(Clone, PartialEq)]
pub(super) struct Guess {
    pub term: Term,
    pub counters: usize,
    pub contexts: Vec<Context>,
    pub result: Option<Term>,
}

impl From<arguments::Guess> for Guess {
    fn from(arguments::Guess { term, counters, contexts, .. }: arguments::Guess) -> Self {
        Self { term, counters, contexts, result: None }
    }
}

impl Guess {
    /// With one more copy of its context at each power.
    fn shifted(&self) -> Self {
        fn shift(term: &Term, contexts: &[Context]) -> Term {
            let own = term.with_args(term.args().iter().map(|argument| shift(argument, contexts)).collect());
            let context = contexts.iter().find(|context| term.root().is_some_and(|root| context.powers.contains(root)));
            context.map_or(own.clone(), |context| context.term.map_variables(&mut |_| own.clone()))
        }
        Self { term: shift(&self.term, &self.contexts), ..self.clone() }
    }
}

/// For a lower bound: decreasing loops, and then calls whose arguments are counted.
pub(super) fn for_growth(statement: &Statement) -> Vec<Guess> {
    with_guesser(statement.system.rules(), |guesser| {
        let symbols = recursive_symbols(guesser.0.rules);
        let mut guesses = guesser.loops(&symbols);
        guesses.extend(guesser.counted(&symbols));
        let shifted: Vec<Guess> = guesses.iter().map(Guess::shifted).collect();
        guesses.extend(shifted);
        guesses.retain(|guess| statement.start == StartTerms::All || guesser.0.rules.is_basic(&guess.term));
        guesses
    })
}

/// For an infinite mean, the guesses are about the symbols that flip coins.
pub(super) fn for_means(rules: &RuleSet) -> Vec<Guess> {
    with_guesser(rules, |guesser| {
        let random = rules.random_symbols(&Work::default()).unwrap_or_default();
        let all = recursive_symbols(rules);
        let symbols: Vec<&Symbol> = all.iter().copied().filter(|symbol| random.contains(symbol)).collect();
        let mut guesses = guesser.counted(&symbols);
        guesses.extend(guesser.with_results(&symbols));
        guesses.extend(guesser.loops(&symbols));
        guesses.extend(guesser.nested(&symbols));
        guesses.extend(guesser.composed(&all, &symbols));
        let shifted: Vec<Guess> = guesses.iter().map(Guess::shifted).collect();
        guesses.extend(shifted);
        guesses
    })
}

fn with_guesser(rules: &RuleSet, guess: impl FnOnce(&Guesser) -> Vec<Guess>) -> Vec<Guess> {
    let (names, sorts) = (Names::new(rules), Sorts::new(rules.iter().map(|(_, rule)| rule)));
    let samples = Samples::new(&sorts, rules, SETTINGS);
    let mut guesses = guess(&Guesser(Counting { rules, sorts: &sorts, samples: &samples, names: &names }));
    let mut seen = FxHashSet::default();
    guesses.retain(|guess| {
        let contexts: Vec<Term> = guess.contexts.iter().map(|context| context.term.clone()).collect();
        seen.insert((guess.term.clone(), guess.result.clone(), contexts))
    });
    guesses
}

struct Guesser<'a>(Counting<'a>);

impl Guesser<'_> {
    fn counted(&self, symbols: &[&Symbol]) -> Vec<Guess> {
        symbols
            .iter()
            .flat_map(|symbol| self.0.guesses(symbol).into_iter().take(MAX_PER_SYMBOL))
            .map(Guess::from)
            .collect()
    }

    /// The least term of the sort of an argument.
    fn least(&self, symbol: &Symbol, index: usize) -> Term {
        self.0.samples.least(self.0.sorts.argument(symbol, index)).map_variables(&mut |_| self.0.names.filler())
    }

    /// Each variable of the term, with the symbol and the argument at which it first stands.
    fn places<'t>(&self, term: &'t Term) -> Vec<(Var, &'t Symbol, usize)> {
        let mut places: Vec<(Var, &Symbol, usize)> = Vec::new();
        for (part, index) in term.subterms().flat_map(|part| (0..part.args().len()).map(move |index| (part, index))) {
            let new = part.args()[index].as_var().filter(|var| places.iter().all(|known| known.0 != *var));
            places.extend(new.zip(part.root()).map(|(var, root)| (var, root, index)));
        }
        places
    }

    fn least_values(&self, term: &Term) -> Substitution {
        Substitution(
            self.places(term).into_iter().map(|(var, symbol, index)| (var, self.least(symbol, index))).collect(),
        )
    }

    /// The place of the context among those of a guess, to which it is added if it is new.
    fn declare(&self, context: Term, contexts: &mut Vec<Context>) -> usize {
        contexts.iter().position(|known| known.term == context).unwrap_or_else(|| {
            let mut declared = self.0.with_powers(context);
            while contexts.iter().any(|known| known.powers == declared.powers) {
                declared
                    .powers
                    .iter_mut()
                    .for_each(|power| *power = self.0.names.fresh(format!("{}'", power.name()), 1));
            }
            contexts.push(declared);
            contexts.len() - 1
        })
    }

    fn power(&self, context: Term, counter: usize, base: Term, contexts: &mut Vec<Context>) -> Term {
        let place = self.declare(context, contexts);
        Term::app(contexts[place].powers[counter].clone(), vec![base])
    }

    fn loops(&self, symbols: &[&Symbol]) -> Vec<Guess> {
        let groups = recursive_groups(self.0.rules);
        let mut ranked: Vec<(usize, Guess)> = Vec::new();
        for symbol in symbols {
            let Some(group) = groups.iter().find(|group| group.contains(symbol)) else { continue };
            let found = loops::find(self.0.rules, symbol, group, &Work::limited_to(WORK_PER_SYMBOL));
            ranked.extend(found.iter().enumerate().filter_map(|(rank, own)| Some((rank, self.pumped(own)?))));
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, guess)| guess).collect()
    }

    /// The call of a loop, with each context as often as the one counter says.
    fn pumped(&self, Loop { call, places }: &Loop) -> Option<Guess> {
        let (least, mut contexts) = (self.least_values(call), Vec::new());
        let (mut term, mut fixed) = (call.clone(), Substitution::default());
        for (position, hole) in places {
            let part = call.at(&position.0)?;
            fixed.0.extend(part.variables().filter(|var| var != hole).map(|var| (var, least.0[&var].clone())));
            let context =
                part.map_variables(&mut |var| if var == *hole { Term::var(Var(0)) } else { least.0[&var].clone() });
            term = term.replace(&position.0, self.power(context, 0, least.0[hole].clone(), &mut contexts))?;
        }
        Some(Guess { term: fixed.apply(&term), counters: 1, contexts, result: None })
    }

    /// A left side that comes back as one of its branches, as a walk comes back one step lower.
    fn with_results(&self, symbols: &[&Symbol]) -> Vec<Guess> {
        let mut guesses = Vec::new();
        for (_, rule) in symbols.iter().flat_map(|symbol| self.0.rules.with_root(symbol)) {
            let ground = Substitution(rule.lhs().variables().map(|var| (var, self.0.names.filler())).collect());
            for rhs in rule.right_sides().filter(|rhs| !rule.is_sure() && rhs.size() < rule.lhs().size()) {
                for values in [&Substitution::default(), &ground] {
                    let (term, result) = (values.apply(rule.lhs()), Some(values.apply(rhs)));
                    guesses.push(Guess { term, counters: 0, contexts: Vec::new(), result });
                }
            }
        }
        guesses
    }

    /// The term with one variable counted, and the least values for the others.
    fn with_counted_variable(&self, term: &Term) -> Vec<Guess> {
        let counted = |(var, symbol, index): (Var, &Symbol, usize)| {
            let (mut values, mut contexts) = (self.least_values(term), Vec::new());
            values
                .0
                .insert(var, self.power(self.0.context(symbol, index)?, 0, self.least(symbol, index), &mut contexts));
            Some(Guess { term: values.apply(term), counters: 1, contexts, result: None })
        };
        self.places(term).into_iter().filter_map(counted).collect()
    }

    /// The recursive calls of right sides whose arguments are yet to be evaluated.
    fn nested(&self, symbols: &[&Symbol]) -> Vec<Guess> {
        let rules = self.0.rules;
        let parts = symbols.iter().flat_map(|symbol| rules.with_root(symbol)).flat_map(|(_, rule)| rule.right_sides());
        let is_nested = |call: &&Term| call.root().is_some_and(|root| symbols.contains(&root)) && !rules.is_basic(call);
        parts.flat_map(Term::subterms).filter(is_nested).flat_map(|call| self.with_counted_variable(call)).collect()
    }

    /// A call that takes apart what a random one builds. The counter is in the argument of that one, or around it.
    fn composed(&self, consumers: &[&Symbol], producers: &[&Symbol]) -> Vec<Guess> {
        let generic = |symbol: &Symbol, first: u32| {
            Term::app(symbol.clone(), (first..).take(symbol.arity()).map(Var).map(Term::var).collect())
        };
        let mut guesses = Vec::new();
        for (consumer, index) in
            consumers.iter().flat_map(|symbol| (0..symbol.arity()).map(move |index| (symbol, index)))
        {
            let sort = self.0.sorts.argument(consumer, index);
            for producer in producers.iter().filter(|producer| self.0.sorts.result(producer) == sort) {
                let inner = generic(producer, consumer.arity() as u32);
                let Some(term) = generic(consumer, 0).replace(&[index], inner.clone()) else { continue };
                guesses.extend(self.with_counted_variable(&term));
                let Some(context) = self.0.context(consumer, index) else { continue };
                let (values, mut contexts) = (self.least_values(&term), Vec::new());
                let around =
                    values.apply(&term).replace(&[index], self.power(context, 0, values.apply(&inner), &mut contexts));
                guesses.extend(around.map(|term| Guess { term, counters: 1, contexts, result: None }));
            }
        }
        guesses
    }
}
