//! Where exploration starts, and which contexts are worth counting.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use surely_kernel::base::ids::{Counter, RuleId};
use surely_kernel::goals::Goal;
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Substitution, Symbol, Term, Var};
use surely_kernel::{StartTerms, Statement};

use super::counting::Counting;
use super::explore::Cost;
use crate::analyses::instances::start_terms;
use crate::engine::Doubt;

/// The extra cost of a rule that no open goal mentions.
const SETTLED_COST: Cost = 12;
/// The cost of a left side with guessed arguments, before their size.
const GUESS_COST: Cost = 6;
/// The largest ground subterm of a rule that serves as a guess, or as a sibling of a hole.
const SMALL: usize = 8;

pub(super) struct Seeds<'a> {
    statement: &'a Statement,
    rules: &'a RuleSet,
    /// The rules of the open goals come first.
    ranked: Vec<(&'a Rule, Cost)>,
    /// In the order of their first occurrence.
    signature: Vec<&'a Symbol>,
    /// Calls that the user's start term leads to.
    near: &'a [Term],
}

impl<'a> Seeds<'a> {
    pub fn new(Doubt { statement, open, near }: &'a Doubt) -> Self {
        let rules = statement.system.rules();
        let reached = distinct(near.iter().filter_map(Term::root)).into_iter().flat_map(|root| rules.with_root(root));
        let focus: BTreeSet<RuleId> =
            open.iter().flat_map(|goal| mentioned(goal, rules)).chain(reached.map(|(id, _)| id)).collect();
        let cost = |id| if focus.is_empty() || focus.contains(&id) { 0 } else { SETTLED_COST };
        let mut ranked: Vec<(&Rule, Cost)> = rules.iter().map(|(id, rule)| (rule, cost(id))).collect();
        ranked.sort_by_key(|(_, cost)| *cost);
        let signature = distinct(subterms(ranked.iter().map(|(rule, _)| *rule)).filter_map(Term::root));
        Self { statement, rules, ranked, signature, near }
    }

    pub fn is_taken(&self, symbol: &Symbol) -> bool {
        self.signature.contains(&symbol)
    }

    fn is_call(&self, term: &Term) -> bool {
        term.root().is_some_and(|root| self.rules.defines(root))
    }

    fn open_rules(&self) -> impl Iterator<Item = &'a Rule> {
        self.ranked.iter().take_while(|(_, cost)| *cost == 0).map(|(rule, _)| *rule)
    }

    /// A constant that the system lacks. It stands for a variable that is never instantiated.
    fn rigid(&self, index: u32) -> Term {
        let mut name = format!("z{}", if index == 0 { String::new() } else { index.to_string() });
        while self.signature.iter().any(|symbol| symbol.name() == name) {
            name.push('\'');
        }
        Term::app(Symbol::new(&name, 0), Vec::new())
    }

    /// Left sides, the calls in right sides, and left sides with guessed arguments. Or else instances of the user's term.
    pub fn terms(&self, states: usize) -> Vec<(Term, Cost)> {
        if self.statement.from.is_some() {
            return start_terms(self.statement, states.isqrt()).into_iter().zip((0..).step_by(GUESS_COST)).collect();
        }
        let ranked = &self.ranked[..self.ranked.len().min(states)];
        let mut seeds: Vec<(Term, Cost)> = ranked.iter().map(|(rule, cost)| (rule.lhs().clone(), *cost)).collect();
        let calls = ranked.iter().flat_map(|&(rule, cost)| {
            let calls = rule.right_sides().flat_map(Term::subterms).filter(|term| self.is_call(term));
            calls.map(move |call| (call.clone(), cost + 1))
        });
        seeds.extend(calls.take(states));
        let guesses = self.guesses(states.isqrt());
        let share = states / (2 * ranked.len());
        for &(rule, cost) in ranked.iter().filter(|(rule, _)| rule.lhs().variable_bound() > 0 && share > 0) {
            let rigid = rule.lhs().map_variables(&mut |var| self.rigid(var.0));
            let guessed = tuples(&guesses, rule.lhs().variable_bound() as usize)
                .map(|images| Substitution::of(&images).apply(rule.lhs()));
            for instance in [rigid].into_iter().chain(guessed).take(share) {
                let growth = instance.size() - rule.lhs().size();
                seeds.push((instance, cost + GUESS_COST + growth));
            }
        }
        seeds
    }

    /// Small ground terms: those of the rules, and then symbols over them.
    fn guesses(&self, count: usize) -> Vec<Term> {
        let is_allowed =
            |term: &Term| self.statement.start == StartTerms::All || !term.subterms().any(|part| self.is_call(part));
        let ground = subterms(self.ranked.iter().map(|(rule, _)| *rule));
        let mut guesses = distinct(
            ground.filter(|term| term.variable_bound() == 0 && term.size() <= SMALL && is_allowed(term)).cloned(),
        );
        guesses.sort_by_key(Term::size);
        guesses.truncate(count);
        let small = &guesses[..guesses.len().min(3)];
        let applied = |symbol: &&Symbol| {
            let term = |args| Term::app((*symbol).clone(), args);
            tuples(small, symbol.arity()).map(term).filter(is_allowed).take(9).collect::<Vec<_>>()
        };
        let built: Vec<Term> = self.signature.iter().flat_map(applied).take(4 * count).collect();
        distinct(guesses.into_iter().chain(built))
    }

    /// What stands in for the variables beside a hole, and for arguments that are not counted.
    fn filler(&self) -> Term {
        let is_value = |term: &&Term| term.root().is_some() && term.size() == 1 && !self.is_call(term);
        let mut counted = self.signature.iter().filter(|symbol| symbol.arity() == 1 && !self.rules.defines(symbol));
        let numeral = counted.find_map(|symbol| self.rivals(symbol).into_iter().next());
        let value = || subterms(self.rules.iter().map(|(_, rule)| rule)).find(is_value).cloned();
        numeral.or_else(value).unwrap_or_else(|| self.rigid(0))
    }

    /// The constants that left sides have in a place where a rule has `symbol`, as `0` is to `s`. Then those that
    /// the start term has below it.
    fn rivals(&self, symbol: &Symbol) -> Vec<Term> {
        let all = || self.ranked.iter().map(|(rule, _)| *rule);
        let places: FxHashSet<_> = subterms(all())
            .flat_map(arguments)
            .filter(|(_, arg)| arg.root() == Some(symbol))
            .map(|(place, _)| place)
            .collect();
        let patterns = all().flat_map(|rule| rule.lhs().subterms()).flat_map(arguments);
        let constants =
            patterns.filter(|(place, arg)| places.contains(place) && arg.size() == 1 && arg.root().is_some());
        let near = self.near.iter().flat_map(Term::subterms).filter(|term| term.root() == Some(symbol));
        let bottoms = near.filter_map(|term| term.args().last()).filter(|arg| arg.size() == 1);
        distinct(constants.map(|(_, arg)| arg).chain(bottoms).filter(|arg| !self.is_call(arg)).cloned())
    }

    /// The contexts that right sides build, the most promising first: those that left sides take apart, then
    /// nested calls, then moduli, then contexts of two symbols.
    pub fn contexts(&self, count: usize) -> Vec<Term> {
        let filler = self.filler();
        let inspected: FxHashSet<&Symbol> =
            self.rules.iter().flat_map(|(_, rule)| rule.lhs().subterms().skip(1)).filter_map(Term::root).collect();
        let open = |term: &Term, index: usize, hole: Term| {
            let mut args: Vec<Term> =
                term.args().iter().map(|arg| arg.map_variables(&mut |_| filler.clone())).collect();
            args[index] = hole;
            let is_plain = |(at, arg): (usize, &Term)| {
                at == index || (arg.size() <= SMALL && !arg.subterms().any(|part| self.is_call(part)))
            };
            args.iter().enumerate().all(is_plain).then(|| term.with_args(args))
        };
        let mut found: Vec<(usize, Term)> = Vec::new();
        for term in self.ranked.iter().flat_map(|(rule, _)| rule.right_sides()).flat_map(Term::subterms) {
            let is_inspected = term.root().is_some_and(|root| inspected.contains(root));
            for (index, arg) in term.args().iter().enumerate().take(SMALL) {
                let repeats = arg.root() == term.root();
                if !(repeats || is_inspected) || !(repeats || arg.variable_bound() > 0 || term.args().len() == 1) {
                    continue;
                }
                let Some(context) = open(term, index, Term::var(Var(0))) else { continue };
                let rank =
                    usize::from(!repeats && term.args().len() > 1) + usize::from(!is_inspected || self.is_call(term));
                found.push((rank, context));
                for inner in (0..arg.args().len().min(SMALL)).filter(|&inner| arg.args()[inner].variable_bound() > 0) {
                    found.extend(
                        open(arg, inner, Term::var(Var(0)))
                            .and_then(|inner| open(term, index, inner))
                            .map(|two| (3 + rank, two)),
                    );
                }
            }
            if found.len() > 64 * count {
                break;
            }
        }
        found.extend(self.rules.iter().flat_map(|(_, rule)| rule.lhs().args()).filter_map(tower).map(|term| (2, term)));
        found.sort_by_key(|(rank, _)| *rank);
        let mut contexts = distinct(found.into_iter().map(|(_, context)| context));
        contexts.truncate(count);
        contexts
    }

    /// Left sides of the open rules, with runs of the context for one variable or for all.
    pub fn counted(&self, counting: &Counting, states: usize) -> Vec<(Term, Cost)> {
        let context = &counting.context.declared.term;
        let mut bases = context.root().map(|root| self.rivals(root)).unwrap_or_default();
        bases.truncate(2);
        if bases.is_empty() {
            bases.push(self.rigid(0));
        }
        let filler = self.filler();
        let mut seeds = Vec::new();
        for (rank, base) in bases.iter().enumerate() {
            let run = |counter: u32| {
                counting.context.power(Counter(counter as usize), base.clone()).unwrap_or_else(|| base.clone())
            };
            if self.is_call(context) {
                seeds.push((run(0), rank));
            }
            for lhs in self.open_rules().map(Rule::lhs).take(states / 2) {
                let count = lhs.variable_bound();
                for counted in (0..count.min(SMALL as u32)).map(Var) {
                    let with = |other: &dyn Fn(Var) -> Term| {
                        lhs.map_variables(&mut |var| if var == counted { run(0) } else { other(var) })
                    };
                    seeds.push((with(&Term::var), rank));
                    seeds.extend([&filler, base].map(|value| (with(&|_| value.clone()), rank + 2)));
                }
                if count > 1 {
                    seeds.push((lhs.map_variables(&mut |var| run(var.0)), rank + 1));
                }
            }
        }
        distinct(seeds)
    }
}

/// A pattern such as `s(s(s(x)))` as a context. A helper that takes it off computes a residue.
fn tower(pattern: &Term) -> Option<Term> {
    let is_storey = |term: &Term| term.root().is_none() || (term.root() == pattern.root() && term.args().len() == 1);
    (pattern.size() > 3 && pattern.subterms().all(is_storey)).then(|| pattern.map_variables(&mut |_| Term::var(Var(0))))
}

fn mentioned(goal: &Goal, rules: &RuleSet) -> Vec<RuleId> {
    match goal {
        Goal::System(problem) => problem.rules().iter().map(|(id, _)| id).collect(),
        Goal::Adp(problem) => problem.annotated().keys().copied().collect(),
        Goal::Dp(problem) => {
            let roots = distinct(problem.pairs().values().filter_map(|pair| pair.lhs.root()));
            roots.into_iter().flat_map(|root| rules.with_root(root)).map(|(id, _)| id).collect()
        }
        Goal::Runtime(problem) => problem.open().collect(),
        Goal::Reducts(_) | Goal::Start(_) | Goal::Entered(_) => Vec::new(),
    }
}

fn subterms<'r>(rules: impl Iterator<Item = &'r Rule>) -> impl Iterator<Item = &'r Term> {
    rules.flat_map(|rule| [rule.lhs()].into_iter().chain(rule.right_sides())).flat_map(Term::subterms)
}

/// Each argument, with the root and the index that it stands at.
fn arguments(term: &Term) -> impl Iterator<Item = ((Option<&Symbol>, usize), &Term)> {
    term.args().iter().enumerate().map(|(index, arg)| ((term.root(), index), arg))
}

fn distinct<T: Clone + Eq + std::hash::Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}

/// All tuples of the terms. Those that use only the first `k` terms come before the others.
fn tuples(terms: &[Term], length: usize) -> impl Iterator<Item = Vec<Term>> {
    (1..=terms.len()).flat_map(move |known| {
        let count = known.checked_pow(length as u32).unwrap_or(usize::MAX);
        let digits = move |code: usize| {
            (0..length).scan(code, move |rest, _| Some(std::mem::replace(rest, *rest / known) % known))
        };
        let new = (0..count).rev().filter(move |&code| digits(code).any(|digit| digit == known - 1));
        new.map(move |code| digits(code).map(|digit| terms[digit].clone()).collect())
    })
}
