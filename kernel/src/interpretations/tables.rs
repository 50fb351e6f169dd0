//! Functions on a finite set of states, given by tables.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::demand::Demand;
use crate::base::hash::Map;
use crate::base::limits::{Limit, Work};
use crate::rejection::{FunctionFlaw, Rejection, require};
use crate::statement::RuleSet;
use crate::terms::{Symbol, Term, Var};

/// An element of a finite model. State 0 is that of variables, and of symbols without a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct State(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table<T> {
    pub symbol: Symbol,
    /// The arguments that the function reads.
    pub arguments: BTreeSet<usize>,
    /// The states of those arguments, in ascending order of the arguments, and the result.
    pub entries: Vec<(Vec<State>, T)>,
}

/// The states of the variables of a rule. A variable that is missing has state 0.
pub type Assignment = Map<Var, State>;

/// Every list of `length` states below `free`.
pub fn tuples(free: usize, length: usize, work: &Work) -> Result<Vec<Vec<State>>, Limit> {
    (0..length).try_fold(vec![Vec::new()], |shorter: Vec<Vec<State>>, _| {
        work.keep(shorter.len().saturating_mul(free).saturating_mul(2 + length))?;
        Ok(shorter.iter().flat_map(|tuple| (0..free).map(|last| [&tuple[..], &[State(last)]].concat())).collect())
    })
}

/// The arguments that a function reads, and its result wherever it is defined.
pub(crate) type Lookup<'a, T> = (&'a BTreeSet<usize>, BTreeMap<Vec<State>, T>);

/// Functions that are defined on all tuples of free states, and on the other tuples that their tables list.
pub(crate) struct Tables<'a, T> {
    pub(crate) functions: BTreeMap<&'a Symbol, Lookup<'a, T>>,
    default: T,
}

impl<'a, T: Clone> Tables<'a, T> {
    pub(crate) fn new(tables: &'a [Table<T>], free: usize, default: T, work: &Work) -> Result<Self, Rejection> {
        let mut functions = BTreeMap::new();
        for Table { symbol, arguments, entries } in tables {
            work.spend(symbol.arity().saturating_add(entries.len() * (1 + arguments.len())))?;
            let mut results: BTreeMap<_, _> = entries.iter().cloned().collect();
            let fits = arguments.last() < Some(&symbol.arity())
                && results.len() == entries.len()
                && results.keys().all(|tuple| tuple.len() == arguments.len());
            for tuple in tuples(free, arguments.len(), work)? {
                results.entry(tuple).or_insert_with(|| default.clone());
            }
            let is_new = functions.insert(symbol, (arguments, results)).is_none();
            require(fits && is_new, FunctionFlaw::IllFormedFunction(symbol.clone()))?;
        }
        Ok(Self { functions, default })
    }

    /// The arguments of the term that the function of its root reads.
    pub(crate) fn read<'t>(&self, term: &'t Term) -> impl Iterator<Item = &'t Term> {
        let function = term.root().and_then(|root| self.functions.get(root));
        function.into_iter().flat_map(|(arguments, _)| arguments.iter().filter_map(|&at| term.args().get(at)))
    }

    pub(crate) fn get(&self, symbol: &Symbol, tuple: &[State]) -> Result<&T, Rejection> {
        let result = self.functions.get(symbol).map_or(Some(&self.default), |(_, results)| results.get(tuple));
        Ok(result.ok_or_else(|| FunctionFlaw::NoEntry(symbol.clone(), tuple.iter().map(|state| state.0).collect()))?)
    }

    /// The result for the root of a term, given the states of its arguments.
    pub(crate) fn at(&self, term: &Term, states: &Tables<State>, assignment: &Assignment) -> Result<&T, Rejection> {
        let tuple = self.read(term).map(|argument| states.state(argument, assignment));
        term.root().map_or(Ok(&self.default), |root| self.get(root, &tuple.collect::<Result<Vec<_>, _>>()?))
    }

    /// A function demands something of exactly the arguments that it reads.
    pub(crate) fn needs(&self, annotated: bool) -> impl Iterator<Item = ((&'a Symbol, bool), Vec<Demand>)> {
        self.functions.iter().map(move |(&symbol, (arguments, _))| {
            let need = |at| if arguments.contains(&at) { Demand::Equal } else { Demand::Nothing };
            ((symbol, annotated), (0..symbol.arity()).map(need).collect())
        })
    }

    /// Each entry that has the state as an argument, with each place where it has.
    pub(crate) fn contexts(&self) -> Map<State, Vec<Place<'_>>> {
        let mut contexts: Map<State, Vec<_>> = Map::default();
        for (&symbol, (_, results)) in &self.functions {
            for (tuple, place) in results.keys().flat_map(|tuple| (0..tuple.len()).map(move |at| (tuple, at))) {
                contexts.entry(tuple[place]).or_default().push((symbol, tuple.as_slice(), place));
            }
        }
        contexts
    }

    /// The results when each of the `targets` in turn stands at the place.
    pub(crate) fn after(&self, context: Place, targets: &[State], work: &Work) -> Result<Vec<T>, Rejection> {
        let (symbol, tuple, place) = context;
        work.keep(targets.len() * (1 + tuple.len() / 8))?;
        let moved = |&target| self.get(symbol, &[&tuple[..place], &[target], &tuple[place + 1..]].concat()).cloned();
        targets.iter().map(moved).collect()
    }
}

impl Tables<'_, State> {
    pub(crate) fn state(&self, term: &Term, assignment: &Assignment) -> Result<State, Rejection> {
        match term.as_var() {
            Some(var) => Ok(assignment.get(&var).copied().unwrap_or_default()),
            None => self.at(term, self, assignment).copied(),
        }
    }

    /// Checks that normal forms have free states: each entry that leads out of those stands for redexes only.
    pub(crate) fn require_normal_forms_free(&self, free: usize, all: &RuleSet, work: &Work) -> Result<(), Rejection> {
        let mut sources: Sources = Map::default();
        for (&symbol, (_, results)) in &self.functions {
            for (tuple, &state) in results.iter().filter(|(tuple, _)| tuple.iter().all(|state| state.0 < free)) {
                sources.entry(state).or_default().push((symbol, tuple));
            }
        }
        for &entry in sources.iter().filter(|(state, _)| state.0 >= free).flat_map(|(_, entries)| entries) {
            let is_redex = all.with_root(entry.0).try_fold(false, |found, (_, rule)| {
                work.spend(rule.lhs().size())?;
                Ok::<_, Limit>(found || (rule.lhs().is_linear() && self.covers(rule.lhs(), entry, &sources, work)?))
            })?;
            require(is_redex, FunctionFlaw::PendingNormalForm(entry.0.clone()))?;
        }
        Ok(())
    }

    /// Whether the linear pattern matches every term of the entry whose arguments are normal forms.
    fn covers(&self, pattern: &Term, entry: Entry, sources: &Sources, work: &Work) -> Result<bool, Limit> {
        work.spend(1 + pattern.args().len())?;
        let is_rigid = |argument: &&Term| argument.as_var().is_none();
        let unread = pattern.args().iter().filter(is_rigid).count() - self.read(pattern).filter(is_rigid).count();
        let mut covered = pattern.root() == Some(entry.0) && unread == 0;
        for (argument, state) in self.read(pattern).zip(entry.1).filter(|(argument, _)| is_rigid(argument)) {
            covered &= *state != State(0);
            for &source in sources.get(state).into_iter().flatten() {
                if !(covered && self.covers(argument, source, sources, work)?) {
                    return Ok(false);
                }
            }
        }
        Ok(covered)
    }
}

type Entry<'a> = (&'a Symbol, &'a [State]);

/// An entry, and a place in its tuple.
pub(crate) type Place<'a> = (&'a Symbol, &'a [State], usize);

/// The entries on free states that lead to each state.
type Sources<'a> = Map<State, Vec<Entry<'a>>>;
