//! The meaning of helper functions and guards on numbers.
//!
//! Constructor terms stand for their size, and constants of a finite sort for distinct numbers. A defined
//! symbol is *exact* if some piecewise-linear function makes both sides of each of its rules equal. That
//! function is guessed from the values that the rules force on small numbers, and then checked.

use num_traits::ToPrimitive;
use rustc_hash::{FxHashMap, FxHashSet};
use surely_kernel::Strategy;
use surely_kernel::arithmetic::Affine;
use surely_kernel::base::graph::cyclic_components;
use surely_kernel::goals::AdpProblem;
use surely_kernel::interpretations::demand::Demand;
use surely_kernel::interpretations::piecewise::{Algebra, Function, Tree};
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::piecewise_linear::{flat_drops, meets};
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Symbol, Term, Var, View};

use super::learn::{Samples, affine, learn};
use crate::analyses::sorts::{Sort, Sorts};

/// The most assignments with which a rule is sampled, and the most values of one variable among them.
const MAX_ASSIGNMENTS: usize = 256;
const MAX_VALUES: usize = 7;
/// Larger samples come from functions that are not piecewise linear. The bound also rules out overflow.
const MAX_SAMPLE: i64 = 1 << 16;

pub(super) struct Meaning<'a> {
    problem: &'a AdpProblem,
    /// A symbol without a tree is 0.
    trees: FxHashMap<&'a Symbol, Tree>,
    /// The defined symbols that are not exact.
    inexact: FxHashSet<&'a Symbol>,
    /// The sorts whose constructors have arguments.
    counters: FxHashSet<Sort>,
}

impl<'a> Meaning<'a> {
    /// In full rewriting, a variable can hold any call, so one inexact symbol spoils all. It may become
    /// exact if all constructors of its sort are 0.
    pub(super) fn find(problem: &'a AdpProblem, sorts: &Sorts<'a>, work: &Work) -> Option<Self> {
        let first = Self::with_blind_sorts(problem, sorts, &FxHashSet::default(), work)?;
        let blind: FxHashSet<Sort> = first.inexact.iter().map(|symbol| sorts.result(symbol)).collect();
        if problem.strategy() == Strategy::Innermost || blind.is_empty() {
            return Some(first);
        }
        let second = Self::with_blind_sorts(problem, sorts, &blind, work);
        second.filter(|second| second.inexact.is_empty() && !second.trees.is_empty()).or(Some(first))
    }

    fn with_blind_sorts(
        problem: &'a AdpProblem,
        sorts: &Sorts<'a>,
        blind: &FxHashSet<Sort>,
        work: &Work,
    ) -> Option<Self> {
        let (trees, inexact, counters) = Default::default();
        let mut meaning = Self { problem, trees, inexact, counters };
        let (defined, mut constructors): (Vec<_>, Vec<_>) =
            sorts.symbols().partition(|symbol| problem.flagged().defines(symbol));
        constructors.retain(|symbol| !blind.contains(&sorts.result(symbol)));
        meaning.number_constructors(&constructors, sorts);
        for group in meaning.callees_first(&defined) {
            let are_known = meaning.are_exact(&group, work)?
                || (meaning.guess(&group, work).is_some() && meaning.are_exact(&group, work)?);
            if !are_known {
                meaning.trees.retain(|symbol, _| !group.contains(symbol));
                meaning.inexact.extend(group);
            }
        }
        Some(meaning)
    }

    /// Constructors that no rule looks at are all 0.
    fn number_constructors(&mut self, constructors: &[&'a Symbol], sorts: &Sorts) {
        for &symbol in constructors.iter().filter(|symbol| symbol.arity() > 0 && sorts.is_matched(symbol)) {
            let form: Vec<i64> = [true].into_iter().chain(sorts.size_arguments(symbol)).map(i64::from).collect();
            self.trees.insert(symbol, Tree::Linear(affine(&form)));
            self.counters.insert(sorts.result(symbol));
        }
        let unmatched =
            constructors.iter().filter(|symbol| !sorts.is_matched(symbol) && !self.problem.all().defines(symbol));
        let mut taken: FxHashMap<Sort, i64> = unmatched.map(|symbol| (sorts.result(symbol), 1)).collect();
        let mut constants: Vec<&Symbol> =
            constructors.iter().copied().filter(|symbol| sorts.is_matched(symbol)).collect();
        constants.retain(|symbol| !self.counters.contains(&sorts.result(symbol)));
        constants.sort_by_key(|symbol| symbol.name());
        for symbol in constants {
            let next = taken.entry(sorts.result(symbol)).or_default();
            self.trees.extend((*next > 0).then(|| (symbol, Tree::Linear(affine(&[*next])))));
            *next += 1;
        }
    }

    /// The groups of mutually recursive symbols, each after those that it calls.
    fn callees_first(&self, defined: &[&'a Symbol]) -> Vec<Vec<&'a Symbol>> {
        let places: FxHashMap<&Symbol, usize> = defined.iter().copied().zip(0..).collect();
        let callees = |symbol| {
            let sides = self.rules(symbol).flat_map(|rule| rule.right_sides().chain([rule.lhs()]));
            sides.flat_map(Term::subterms).filter_map(|term| places.get(term.root()?).copied()).collect()
        };
        // A left side is an edge from its root to itself, so every symbol is in a cyclic component.
        let edges: Vec<Vec<usize>> = defined.iter().copied().map(callees).collect();
        let (mut waiting, mut done) = (cyclic_components(&edges), vec![false; defined.len()]);
        let is_ready = |group: &[usize], done: &[bool]| {
            group.iter().flat_map(|&caller| &edges[caller]).all(|callee| done[*callee] || group.contains(callee))
        };
        let next = || {
            let group = waiting.remove(waiting.iter().position(|group| is_ready(group, &done))?);
            group.iter().for_each(|&member| done[member] = true);
            Some(group.into_iter().map(|member| defined[member]).collect())
        };
        std::iter::from_fn(next).collect()
    }

    fn rules(&self, symbol: &Symbol) -> impl Iterator<Item = &'a Rule> {
        self.problem.flagged().with_root(symbol).map(|(_, rule)| rule)
    }

    /// The functions of the symbols that occur in the terms, in the order of their first occurrence.
    pub(super) fn functions<'t>(&self, terms: impl Iterator<Item = &'t Term>) -> Vec<Function> {
        let mut seen = FxHashSet::default();
        let symbols = terms.flat_map(Term::subterms).filter_map(Term::root).filter(|&symbol| seen.insert(symbol));
        let function = |symbol: &Symbol| {
            Some(Function { symbol: symbol.clone(), annotated: false, value: self.trees.get(symbol)?.clone() })
        };
        symbols.filter_map(function).collect()
    }

    fn are_exact(&self, group: &[&'a Symbol], work: &Work) -> Option<bool> {
        let rules: Vec<&Rule> = group.iter().flat_map(|symbol| self.rules(symbol)).collect();
        let sides = || rules.iter().flat_map(|rule| rule.right_sides().chain([rule.lhs()]));
        if !rules.iter().flat_map(|rule| rule.right_sides()).all(|rhs| self.has_exact_symbols(rhs)) {
            return Some(false);
        }
        if sides().all(|side| side.root().is_some_and(|root| !self.trees.contains_key(root))) {
            return Some(true);
        }
        let functions = self.functions(sides());
        let algebra = Algebra::new(&functions, work).ok()?;
        for rule in &rules {
            for (region, drops) in flat_drops(&algebra, rule, work).ok()? {
                if !meets(Demand::Equal, rule, &region, &drops, work).ok()? {
                    return Some(false);
                }
            }
        }
        Some(true)
    }

    /// The subterms on which the value of the term depends.
    fn depended_on<'t>(&self, term: &'t Term) -> impl Iterator<Item = &'t Term> {
        let mut pending = vec![term];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            if let Some(tree) = term.root().and_then(|root| self.trees.get(root)) {
                pending.extend(term.args().iter().enumerate().filter(|(at, _)| tree.mentions(*at)).map(|(_, arg)| arg));
            }
            Some(term)
        })
    }

    fn has_exact_symbols(&self, term: &Term) -> bool {
        self.depended_on(term).filter_map(Term::root).all(|symbol| !self.inexact.contains(symbol))
    }

    /// Whether no step changes the value of an instance of the term.
    pub(super) fn keeps_its_value(&self, term: &Term) -> bool {
        let is_data = |term: &Term| term.root().is_some_and(|root| !self.problem.flagged().defines(root));
        let variables_keep = self.problem.strategy() == Strategy::Innermost || self.inexact.is_empty();
        self.has_exact_symbols(term) && (variables_keep || self.depended_on(term).all(is_data))
    }

    pub(super) fn is_counter(&self, sort: Sort) -> bool {
        self.counters.contains(&sort)
    }

    /// Reads the rules as equations between numbers, until they force no further value.
    fn guess(&mut self, group: &[&'a Symbol], work: &Work) -> Option<()> {
        let mut samples: FxHashMap<&Symbol, Samples> = group.iter().map(|&symbol| (symbol, Samples::new())).collect();
        let rules = group.iter().flat_map(|symbol| self.rules(symbol));
        let mut open: Vec<(&Rule, &Term, Vec<i64>)> = Vec::new();
        for rule in rules {
            for assignment in self.assignments(rule, group) {
                open.extend(rule.right_sides().map(|rhs| (rule, rhs, assignment.clone())));
            }
        }
        let mut before = usize::MAX;
        while open.len() < std::mem::replace(&mut before, open.len()) {
            for (rule, rhs, assignment) in std::mem::take(&mut open) {
                work.spend(8 * rule.size()).ok()?;
                let value = |term| self.evaluate(term, &assignment, &samples);
                let arguments = rule.lhs().args().iter().map(value).collect::<Option<Vec<i64>>>();
                match arguments.zip(value(rhs)) {
                    Some((at, value)) if *samples.get_mut(rule.root())?.entry(at.clone()).or_insert(value) != value => {
                        return None;
                    }
                    Some(_) => {}
                    None => open.push((rule, rhs, assignment)),
                }
            }
        }
        for &symbol in group {
            self.trees.insert(symbol, learn(&samples[symbol], symbol.arity(), work)?);
        }
        Some(())
    }

    /// Small values for the variables on which the arguments of the left side, or a right side, may depend.
    fn assignments(&self, rule: &Rule, group: &[&Symbol]) -> Vec<Vec<i64>> {
        let mut terms: Vec<&Term> = rule.right_sides().chain([rule.lhs()]).collect();
        let mut variables: Vec<Var> = Vec::new();
        while let Some(term) = terms.pop() {
            for part in self.depended_on(term) {
                variables.extend(part.as_var().filter(|var| !variables.contains(var)));
                terms.extend(part.args().iter().filter(|_| part.root().is_some_and(|root| group.contains(&root))));
            }
        }
        let fits =
            |values: &usize| values.checked_pow(variables.len() as u32).is_some_and(|count| count <= MAX_ASSIGNMENTS);
        let values = (1..=MAX_VALUES).rev().find(fits).unwrap_or(1) as i64;
        variables.iter().fold(vec![vec![0; rule.lhs().variable_bound() as usize]], |assignments, var| {
            let set = |mut assignment: Vec<i64>, value| {
                assignment[var.0 as usize] = value;
                assignment
            };
            assignments.iter().flat_map(|assignment| (0..values).map(|value| set(assignment.clone(), value))).collect()
        })
    }

    /// `None` if the value is not known yet.
    fn evaluate(&self, term: &Term, assignment: &[i64], samples: &FxHashMap<&Symbol, Samples>) -> Option<i64> {
        let (symbol, arguments) = match term.view() {
            View::Var(var) => return Some(assignment[var.0 as usize]),
            View::App(symbol, arguments) => (symbol, arguments),
        };
        let value = |argument| self.evaluate(argument, assignment, samples);
        if let Some(known) = samples.get(symbol) {
            return known.get(&arguments.iter().map(value).collect::<Option<Vec<i64>>>()?).copied();
        }
        let Some(mut tree) = self.trees.get(symbol) else { return Some(0) };
        let needed = |(at, argument)| if tree.mentions(at) { value(argument) } else { Some(0) };
        let values: Vec<i64> = arguments.iter().enumerate().map(needed).collect::<Option<_>>()?;
        let at = |form: &Affine| -> Option<i64> {
            form.0
                .iter()
                .zip([&1].into_iter().chain(&values))
                .map(|(factor, value)| Some(factor.0.numer().to_i64()? * value))
                .sum()
        };
        loop {
            match tree {
                Tree::Linear(form) => return at(form).filter(|&value| value <= MAX_SAMPLE),
                Tree::If { test, then, otherwise } => tree = if at(test)? >= 0 { then } else { otherwise },
            }
        }
    }
}
