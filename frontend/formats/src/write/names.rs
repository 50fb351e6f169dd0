//! Names that a format can spell, and that keep symbols and variables apart.

use std::collections::{HashMap, HashSet};

use surely_kernel::System;
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Symbol, Term, Var};

pub(super) struct Names<'a> {
    /// In the order of their first occurrence, as are the variables.
    pub symbols: Vec<&'a Symbol>,
    pub variables: Vec<String>,
    pub renamings: Vec<(String, String)>,
    symbol_names: HashMap<&'a str, String>,
    variable_names: HashMap<Variable<'a>, usize>,
}

/// A variable has the user's name, or only a number in a rule that a program made.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Variable<'a> {
    Named(&'a str),
    Numbered(Var),
}

impl<'a> Variable<'a> {
    fn of(rule: &'a Rule, var: Var) -> Self {
        rule.variable_name(var).map_or(Self::Numbered(var), Self::Named)
    }
}

impl<'a> Names<'a> {
    pub fn new(system: &'a System, can_spell: fn(&str) -> bool) -> Self {
        let can_spell = |name: &str| !name.is_empty() && !name.contains(char::is_control) && can_spell(name);
        let (mut symbols, mut variables) = (Vec::new(), Vec::new());
        let (mut seen_symbols, mut seen_variables) = (HashSet::new(), HashSet::new());
        for (_, rule) in system.rules().iter() {
            for term in std::iter::once(rule.lhs()).chain(rule.right_sides()).flat_map(Term::subterms) {
                symbols.extend(term.root().filter(|&symbol| seen_symbols.insert(symbol)));
                let variable = term.as_var().map(|var| Variable::of(rule, var));
                variables.extend(variable.filter(|&variable| seen_variables.insert(variable)));
            }
        }

        let mut fresh = Fresh::default();
        fresh.taken.extend(symbols.iter().map(|symbol| symbol.name().to_owned()));
        let keeps_name: Vec<bool> = (variables.iter())
            .map(|variable| matches!(variable, Variable::Named(name) if can_spell(name) && *name != ":" && fresh.taken.insert((*name).to_owned())))
            .collect();

        let mut renamings = Vec::new();
        let mut symbol_names = HashMap::new();
        for name in symbols.iter().map(|symbol| symbol.name()) {
            symbol_names.entry(name).or_insert_with(|| {
                if can_spell(name) {
                    return name.to_owned();
                }
                let new = fresh.like(name, "f");
                renamings.push((name.to_owned(), new.clone()));
                new
            });
        }
        let variable_names = variables.iter().copied().zip(0..).collect();
        let variables = std::iter::zip(variables, keeps_name)
            .map(|(variable, keeps_name)| match variable {
                Variable::Named(name) if keeps_name => name.to_owned(),
                Variable::Named(name) => fresh.like(name, "x"),
                Variable::Numbered(Var(number)) => fresh.like(&format!("x{number}"), "x"),
            })
            .collect();
        Self { symbols, variables, renamings, symbol_names, variable_names }
    }

    pub fn symbol(&self, symbol: &Symbol) -> &str {
        &self.symbol_names[symbol.name()]
    }

    pub fn variable(&self, rule: &'a Rule, var: Var) -> &str {
        &self.variables[self.variable_names[&Variable::of(rule, var)]]
    }
}

#[derive(Default)]
struct Fresh {
    taken: HashSet<String>,
    /// The last suffix tried for each stem, so that many names with one stem take linear time.
    suffixes: HashMap<String, usize>,
}

impl Fresh {
    /// An unused name of letters, digits and underscores that recalls `name`.
    fn like(&mut self, name: &str, fallback: &str) -> String {
        let words: Vec<&str> =
            name.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let stem = if words.is_empty() { fallback.to_owned() } else { words.join("_") };
        let suffix = self.suffixes.entry(stem.clone()).or_default();
        let mut candidate = stem.clone();
        while !self.taken.insert(candidate.clone()) {
            *suffix += 1;
            candidate = format!("{stem}_{suffix}");
        }
        candidate
    }
}
