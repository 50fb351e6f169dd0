//! The sure rules of a system and their dependency pairs, as flat terms.

use rustc_hash::FxHashMap;
use surely_kernel::base::graph::cyclic_components;
use surely_kernel::base::ids::RuleId;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Symbol, Term, Var, View};

use super::flat::{CAPACITY, Cell, matches, path, subterm};
use super::positions::Analysis;

/// Larger rules take no part in the search.
const LARGEST_RULE: usize = 2_000;

/// A rule, or a dependency pair: a rule with only the subterm at `call` of its right side.
pub(super) struct Link {
    pub(super) lhs: Vec<Cell>,
    pub(super) rhs: Vec<Cell>,
    pub(super) variables: usize,
    pub(super) rule: RuleId,
    pub(super) call: Vec<usize>,
}

/// What is known of one symbol. The numbers are those of links.
#[derive(Default)]
struct Uses {
    rules_from: Vec<usize>,
    rules_to: Vec<usize>,
    pairs_from: Vec<usize>,
    pairs_to: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Program {
    symbols: Vec<Symbol>,
    uses: Vec<Uses>,
    /// The rules come first, then the pairs.
    links: Vec<Link>,
    rules: usize,
    collapsing: Vec<usize>,
}

impl Program {
    /// Only pairs between symbols for which `is_open` holds are kept, and only those on a cycle of calls.
    pub(super) fn new(rules: &RuleSet, is_open: impl Fn(&Symbol) -> bool) -> Self {
        let mut program = Self::default();
        let mut numbers = FxHashMap::default();
        for (id, rule) in rules.iter().filter(|(_, rule)| rule.is_sure() && !rule.has_extra_variable()) {
            if rule.size() <= LARGEST_RULE && numbers.len() + rule.size() < CAPACITY {
                let lhs = program.flatten(rule.lhs(), &mut numbers);
                let rhs = program.flatten(&rule.branches()[0].rhs, &mut numbers);
                let variables = rule.lhs().variable_bound() as usize;
                program.add_rule(Link { lhs, rhs, variables, rule: id, call: Vec::new() });
            }
        }
        program.add_pairs(is_open);
        program
    }

    fn flatten<'a>(&mut self, term: &'a Term, numbers: &mut FxHashMap<&'a Symbol, usize>) -> Vec<Cell> {
        let cell = |term: &'a Term| match term.view() {
            View::Var(var) => Cell::variable(var.0 as usize),
            View::App(symbol, _) => {
                let number = numbers.entry(symbol).or_insert_with(|| {
                    self.symbols.push(symbol.clone());
                    self.uses.push(Uses::default());
                    self.symbols.len() - 1
                });
                Cell::symbol(*number, term.size())
            }
        };
        term.subterms().map(cell).collect()
    }

    fn add_rule(&mut self, rule: Link) {
        self.uses[root(&rule.lhs)].rules_from.push(self.rules);
        match rule.rhs[0].as_symbol() {
            Some(symbol) => self.uses[symbol].rules_to.push(self.rules),
            None => self.collapsing.push(self.rules),
        }
        self.links.push(rule);
        self.rules += 1;
    }

    fn add_pairs(&mut self, is_open: impl Fn(&Symbol) -> bool) {
        let open: Vec<bool> = self.symbols.iter().map(is_open).collect();
        let mut calls = vec![Vec::new(); self.symbols.len()];
        let mut candidates = Vec::new();
        for (index, rule) in self.links.iter().enumerate().filter(|(_, rule)| open[root(&rule.lhs)]) {
            let analysis = Analysis::new(self, &rule.rhs);
            for (at, cell) in rule.rhs.iter().enumerate().filter(|(_, cell)| cell.as_symbol().is_some_and(|f| open[f]))
            {
                let call = subterm(&rule.rhs, at);
                let is_in_lhs = (1..rule.lhs.len()).any(|inner| subterm(&rule.lhs, inner) == call);
                if !is_in_lhs && self.rules_from(*cell).any(|(_, next)| analysis.may_reach(at, &next.lhs)) {
                    calls[root(&rule.lhs)].push(root(call));
                    candidates.push((index, at));
                }
            }
        }
        let mut component_of = vec![None; self.symbols.len()];
        for (component, symbols) in cyclic_components(&calls).into_iter().enumerate() {
            symbols.into_iter().for_each(|symbol| component_of[symbol] = Some(component));
        }
        for (index, at) in candidates {
            let Link { lhs, rhs, variables, rule, .. } = &self.links[index];
            let (from, to) = (root(lhs), root(subterm(rhs, at)));
            if component_of[from].is_some() && component_of[from] == component_of[to] {
                self.uses[from].pairs_from.push(self.links.len());
                self.uses[to].pairs_to.push(self.links.len());
                let (call, rhs) = (path(rhs, at), subterm(rhs, at).to_vec());
                self.links.push(Link { lhs: lhs.clone(), rhs, variables: *variables, rule: *rule, call });
            }
        }
    }

    pub(super) fn link(&self, index: usize) -> &Link {
        &self.links[index]
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, &Link)> {
        self.links.iter().enumerate().skip(self.rules)
    }

    fn listed(&self, cell: Cell, list: fn(&Uses) -> &[usize]) -> impl Iterator<Item = (usize, &Link)> {
        let (symbol, any) = match cell.as_symbol() {
            Some(symbol) => (list(&self.uses[symbol]), 0..0),
            None => (&[][..], 0..self.rules),
        };
        symbol.iter().copied().chain(any).map(|index| (index, &self.links[index]))
    }

    /// The rules whose left side can have this head: for a variable, all.
    pub(super) fn rules_from(&self, head: Cell) -> impl Iterator<Item = (usize, &Link)> {
        self.listed(head, |uses| &uses.rules_from)
    }

    /// The rules whose right side can have this head: for a variable, all.
    pub(super) fn rules_to(&self, head: Cell) -> impl Iterator<Item = (usize, &Link)> {
        let collapsing = self.collapsing.iter().filter(move |_| head.as_symbol().is_some());
        self.listed(head, |uses| &uses.rules_to).chain(collapsing.map(|&index| (index, &self.links[index])))
    }

    pub(super) fn pairs_from(&self, symbol: Cell) -> impl Iterator<Item = (usize, &Link)> {
        self.listed(symbol, |uses| &uses.pairs_from)
    }

    pub(super) fn pairs_to(&self, symbol: Cell) -> impl Iterator<Item = (usize, &Link)> {
        self.listed(symbol, |uses| &uses.pairs_to)
    }

    pub(super) fn is_redex(&self, term: &[Cell]) -> bool {
        term[0].as_symbol().is_some() && self.rules_from(term[0]).any(|(_, rule)| matches(&rule.lhs, term))
    }

    pub(super) fn has_inner_redex(&self, term: &[Cell]) -> bool {
        (1..term.len()).any(|at| self.is_redex(subterm(term, at)))
    }

    pub(super) fn unused_constant(&self) -> Symbol {
        let mut names = (0..).map(|primes| Symbol::new(&format!("c{}", "'".repeat(primes)), 0));
        names.find(|name| !self.symbols.contains(name)).expect("there are more names than symbols")
    }

    pub(super) fn term(&self, cells: &[Cell]) -> Term {
        match cells[0].as_variable() {
            Some(variable) => Term::var(Var(variable as u32)),
            None => {
                let args = super::flat::arguments(cells, 0).map(|at| self.term(subterm(cells, at)));
                Term::app(self.symbols[root(cells)].clone(), args.collect())
            }
        }
    }
}

fn root(term: &[Cell]) -> usize {
    term[0].as_symbol().expect("the term is no variable")
}
