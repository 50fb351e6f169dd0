//! The ground terms of a run. Equal terms are one node, so copying and comparing them costs nothing.

use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use surely_kernel::System;
use surely_kernel::arithmetic::Rational;
use surely_kernel::base::hash::{Map, hash_of};
use surely_kernel::base::ids::RuleId;
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Symbol, Term, Var, View};

use super::index::{Index, MAX_KEY};

/// So few rules of a symbol are tried faster than they are looked up.
const FEW_RULES: usize = 4;
/// A run whose terms fill more cells than this is cut off. A cell is a symbol or an argument.
const MAX_CELLS: usize = 4_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NodeId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SymbolId(u32);

/// A term over numbered symbols.
pub(super) enum Pattern {
    Var(Var),
    App(SymbolId, Vec<Pattern>),
}

impl Pattern {
    /// The symbols, with `None` for a variable.
    fn preorder(&self) -> impl Iterator<Item = Option<SymbolId>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || match pending.pop()? {
            Self::Var(_) => Some(None),
            Self::App(symbol, arguments) => {
                pending.extend(arguments.iter().rev());
                Some(Some(*symbol))
            }
        })
    }
}

pub(super) struct SimpleRule {
    pub id: RuleId,
    lhs: Pattern,
    variables: usize,
    /// Each right side, with the greatest draw of 64 bits that selects it or an earlier one.
    branches: Vec<(u64, Pattern)>,
}

/// The rules, by the symbol at their root.
#[derive(Default)]
pub(super) struct Program {
    symbols: Map<Symbol, SymbolId>,
    names: Vec<Symbol>,
    rules: Vec<Vec<SimpleRule>>,
    /// For the symbols with more than a few rules.
    indexes: Map<SymbolId, Index<SymbolId>>,
}

impl Program {
    pub fn new(system: &System) -> Self {
        let mut program = Self::default();
        for (id, rule) in system.rules().iter() {
            let (root, simple) = (program.symbol(rule.root()), program.rule(id, rule));
            program.rules[root.0 as usize].push(simple);
        }
        for (root, rules) in (0..).map(SymbolId).zip(&program.rules).filter(|(_, rules)| rules.len() > FEW_RULES) {
            let index = program.indexes.entry(root).or_insert_with(Index::new);
            for (place, rule) in rules.iter().enumerate() {
                index.insert(rule.lhs.preorder().take(MAX_KEY), place);
            }
        }
        program
    }

    fn rule(&mut self, id: RuleId, rule: &Rule) -> SimpleRule {
        let draws = Rational::from(BigInt::from(u64::MAX));
        let mut total = Rational::zero();
        let mut branches = Vec::new();
        for branch in rule.branches() {
            total += &branch.probability;
            branches.push(((&total * &draws).to_integer().to_u64().unwrap_or(u64::MAX), self.pattern(&branch.rhs)));
        }
        SimpleRule { id, lhs: self.pattern(rule.lhs()), variables: rule.lhs().variable_bound() as usize, branches }
    }

    fn symbol(&mut self, symbol: &Symbol) -> SymbolId {
        *self.symbols.entry(symbol.clone()).or_insert_with(|| {
            self.rules.push(Vec::new());
            self.names.push(symbol.clone());
            SymbolId(self.rules.len() as u32 - 1)
        })
    }

    pub fn pattern(&mut self, term: &Term) -> Pattern {
        match term.view() {
            View::Var(var) => Pattern::Var(*var),
            View::App(symbol, arguments) => {
                Pattern::App(self.symbol(symbol), arguments.iter().map(|argument| self.pattern(argument)).collect())
            }
        }
    }

    pub fn name(&self, symbol: SymbolId) -> &str {
        self.names[symbol.0 as usize].name()
    }

    pub fn rules(&self, root: SymbolId) -> &[SimpleRule] {
        &self.rules[root.0 as usize]
    }
}

pub(super) struct Node {
    pub symbol: SymbolId,
    pub arguments: Rc<[NodeId]>,
    pub is_redex: bool,
    /// Whether the term holds a symbol that has rules.
    pub has_call: bool,
    /// A hash of the whole term, which is the same in every run.
    pub fingerprint: u64,
    /// The number of redexes in the term. Copying makes it exponential, so it is a float that stops at its maximum.
    pub redexes: f64,
}

#[derive(Default)]
pub(super) struct Store {
    nodes: Vec<Node>,
    /// For each symbol, its nodes by their arguments.
    known: Vec<Map<Rc<[NodeId]>, NodeId>>,
    cells: usize,
    bindings: Vec<Option<NodeId>>,
}

impl Store {
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    pub fn is_normal(&self, id: NodeId) -> bool {
        self.node(id).redexes == 0.0
    }

    pub fn is_full(&self) -> bool {
        self.cells > MAX_CELLS
    }

    pub fn clear(&mut self) {
        for node in self.nodes.drain(..) {
            self.known[node.symbol.0 as usize].clear();
        }
        self.cells = 0;
    }

    pub fn make(&mut self, program: &Program, symbol: SymbolId, arguments: &[NodeId]) -> NodeId {
        self.known.resize_with(program.rules.len(), Map::default);
        if let Some(&id) = self.known[symbol.0 as usize].get(arguments) {
            return id;
        }
        let id = NodeId(self.nodes.len() as u32);
        let below: f64 = arguments.iter().map(|&argument| self.node(argument).redexes).sum();
        let arguments = Rc::<[NodeId]>::from(arguments);
        self.cells += 1 + arguments.len();
        self.known[symbol.0 as usize].insert(arguments.clone(), id);
        let has_call =
            !program.rules(symbol).is_empty() || arguments.iter().any(|&argument| self.node(argument).has_call);
        let mix = |hash: u64, &argument: &NodeId| scrambled(hash.rotate_left(17) ^ self.node(argument).fingerprint);
        let fingerprint = arguments.iter().fold(scrambled(hash_of(&symbol)), mix);
        self.nodes.push(Node { symbol, arguments, is_redex: false, has_call, fingerprint, redexes: 0.0 });
        let is_redex = self.matching(program, id).next().is_some();
        let node = &mut self.nodes[id.0 as usize];
        (node.is_redex, node.redexes) = (is_redex, (below + f64::from(is_redex)).min(f64::MAX));
        id
    }

    /// The instance of a pattern whose variables all have a value.
    pub fn instance(&mut self, program: &Program, pattern: &Pattern, values: &[NodeId]) -> NodeId {
        match pattern {
            Pattern::Var(var) => values[var.0 as usize],
            Pattern::App(symbol, arguments) => {
                let arguments: Vec<NodeId> =
                    arguments.iter().map(|argument| self.instance(program, argument, values)).collect();
                self.make(program, *symbol, &arguments)
            }
        }
    }

    /// The rules that match the term at its root, in their order.
    pub fn matching<'p>(&mut self, program: &'p Program, id: NodeId) -> impl Iterator<Item = &'p SimpleRule> {
        let root = self.node(id).symbol;
        let rules = program.rules(root);
        let open = |id: NodeId| (self.node(id).symbol, &*self.node(id).arguments);
        let (few, indexed) = match rules.len() {
            0..=FEW_RULES => (rules, Vec::new()),
            _ => (&[][..], program.indexes[&root].candidates(id, &open)),
        };
        few.iter().chain(indexed.into_iter().map(|place| &rules[place])).filter(move |rule| self.matches(rule, id))
    }

    fn matches(&mut self, rule: &SimpleRule, id: NodeId) -> bool {
        self.bindings.clear();
        self.bindings.resize(rule.variables, None);
        bind(&self.nodes, &rule.lhs, id, &mut self.bindings)
    }

    /// Rewrites a redex with a rule that matches it. `draw` selects the branch.
    pub fn rewrite(&mut self, program: &Program, rule: &SimpleRule, redex: NodeId, draw: u64) -> NodeId {
        self.matches(rule, redex);
        let values: Vec<NodeId> = self.bindings.iter().flatten().copied().collect();
        let (_, rhs) = &rule.branches[rule.branches.partition_point(|&(last, _)| last < draw)];
        self.instance(program, rhs, &values)
    }
}

fn scrambled(value: u64) -> u64 {
    fastrand::Rng::with_seed(value).u64(..)
}

fn bind(nodes: &[Node], pattern: &Pattern, id: NodeId, bindings: &mut [Option<NodeId>]) -> bool {
    match pattern {
        Pattern::Var(var) => *bindings[var.0 as usize].get_or_insert(id) == id,
        Pattern::App(symbol, patterns) => {
            let node = &nodes[id.0 as usize];
            node.symbol == *symbol
                && std::iter::zip(patterns, &*node.arguments).all(|(pattern, &id)| bind(nodes, pattern, id, bindings))
        }
    }
}
