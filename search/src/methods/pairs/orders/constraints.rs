//! The pairs of a problem and the rules that may be usable, over one graph of shared terms.

use rustc_hash::{FxHashMap, FxHashSet};
use surely_kernel::base::ids::{PairId, RuleId};
use surely_kernel::goals::DpProblem;
use surely_kernel::limits::Work;
use surely_kernel::terms::{Symbol, Term, Var, View};

/// A symbol, or an annotated symbol.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SymbolId(pub(super) usize);

/// A node's arguments come before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NodeId(pub(super) usize);

pub(super) enum Node {
    Variable(u32),
    Application(SymbolId, Vec<NodeId>),
}

/// Where in a right side rules may apply. Arguments without any such place are left out.
pub(super) struct Calls {
    pub(super) root: SymbolId,
    /// Places in [`Constraints::rules`].
    pub(super) rules: Vec<usize>,
    pub(super) below: Vec<(usize, Calls)>,
}

/// A pair, or one branch of a rule.
pub(super) struct Inequality {
    pub(super) left: NodeId,
    pub(super) right: NodeId,
    pub(super) calls: Option<Calls>,
}

/// Symbols whose functions must bound their arguments. Each is applied to distinct variables, and is annotated or not.
#[derive(Default)]
pub(crate) struct Bounds(Vec<(Term, bool)>);

impl Bounds {
    /// An `annotated` symbol must be at least each argument, and a `constructor` greater.
    pub(crate) fn new<'a>(
        annotated: impl Iterator<Item = &'a Symbol>,
        constructors: impl Iterator<Item = &'a Symbol>,
    ) -> Self {
        let generic = |symbol: &Symbol| {
            Term::app(symbol.clone(), (0..symbol.arity() as u32).map(|index| Term::var(Var(index))).collect())
        };
        let annotated = annotated.map(|symbol| (generic(symbol), true));
        Self(annotated.chain(constructors.map(|symbol| (generic(symbol), false))).collect())
    }
}

#[derive(Default)]
pub(super) struct Constraints {
    symbols: Vec<(Symbol, bool)>,
    nodes: Vec<Node>,
    pub(super) pairs: Vec<(PairId, Inequality)>,
    pub(super) rules: Vec<(RuleId, Vec<Inequality>)>,
    /// A node, one of its arguments, and whether the two may be equal.
    pub(super) bounds: Vec<(NodeId, NodeId, bool)>,
    /// Whether rules need to be oriented only if they are usable.
    pub(super) only_usable: bool,
}

struct Builder<'a> {
    problem: &'a DpProblem,
    work: Work,
    constraints: Constraints,
    symbols: FxHashMap<(&'a Symbol, bool), SymbolId>,
    nodes: FxHashMap<(&'a Term, bool), NodeId>,
    places: FxHashMap<RuleId, usize>,
}

impl<'a> Builder<'a> {
    fn symbol(&mut self, symbol: &'a Symbol, annotated: bool) -> SymbolId {
        *self.symbols.entry((symbol, annotated)).or_insert_with(|| {
            self.constraints.symbols.push((symbol.clone(), annotated));
            SymbolId(self.constraints.symbols.len() - 1)
        })
    }

    fn node(&mut self, term: &'a Term, annotated: bool) -> NodeId {
        if let Some(&known) = self.nodes.get(&(term, annotated)) {
            return known;
        }
        let node = match term.view() {
            View::Var(var) => Node::Variable(var.0),
            View::App(symbol, arguments) => {
                let symbol = self.symbol(symbol, annotated);
                Node::Application(symbol, arguments.iter().map(|argument| self.node(argument, false)).collect())
            }
        };
        let id = NodeId(self.constraints.nodes.len());
        self.constraints.nodes.push(node);
        self.nodes.insert((term, annotated), id);
        id
    }

    fn place(&mut self, rule: RuleId) -> usize {
        *self.places.entry(rule).or_insert_with(|| {
            self.constraints.rules.push((rule, Vec::new()));
            self.constraints.rules.len() - 1
        })
    }

    /// The outer `None` says that the work ran out.
    fn calls(&mut self, term: &'a Term, lhs: &Term, annotated: bool) -> Option<Option<Calls>> {
        let Some(root) = term.root().filter(|_| self.constraints.only_usable) else { return Some(None) };
        let mut below = Vec::new();
        for (index, argument) in term.args().iter().enumerate() {
            below.extend(self.calls(argument, lhs, false)?.map(|calls| (index, calls)));
        }
        let ids = if annotated { Vec::new() } else { self.problem.rewriting().rules_at(term, lhs, &self.work).ok()? };
        let rules: Vec<usize> = ids.into_iter().map(|id| self.place(id)).collect();
        let root = self.symbol(root, annotated);
        Some((!rules.is_empty() || !below.is_empty()).then_some(Calls { root, rules, below }))
    }

    fn inequality(&mut self, lhs: &'a Term, rhs: &'a Term, annotated: bool) -> Option<Inequality> {
        self.work.spend(8 * (lhs.size() + rhs.size())).ok()?;
        let (left, right) = (self.node(lhs, annotated), self.node(rhs, annotated));
        Some(Inequality { left, right, calls: self.calls(rhs, lhs, annotated)? })
    }
}

impl Constraints {
    /// `None` if the problem takes more work than is left.
    pub(super) fn new(problem: &DpProblem, bounds: &Bounds, work: Work) -> Option<Constraints> {
        let only_usable = problem.has_terminating_arguments();
        let mut builder = Builder {
            problem,
            work,
            constraints: Constraints { only_usable, ..Constraints::default() },
            symbols: FxHashMap::default(),
            nodes: FxHashMap::default(),
            places: FxHashMap::default(),
        };
        let rules = problem.rewriting().rules();
        for (id, _) in rules.iter().filter(|_| !only_usable) {
            builder.place(id);
        }
        for (&id, pair) in problem.pairs() {
            let inequality = builder.inequality(&pair.lhs, &pair.rhs, true)?;
            builder.constraints.pairs.push((id, inequality));
        }
        let mut done = 0;
        while let Some(&(id, _)) = builder.constraints.rules.get(done) {
            let rule = rules.get(id).ok()?;
            let branches = rule.right_sides().map(|rhs| builder.inequality(rule.lhs(), rhs, false));
            builder.constraints.rules[done].1 = branches.collect::<Option<_>>()?;
            done += 1;
        }
        for (term, annotated) in &bounds.0 {
            for argument in term.args() {
                let bound = (builder.node(term, *annotated), builder.node(argument, false), *annotated);
                builder.constraints.bounds.push(bound);
            }
        }
        Some(builder.constraints)
    }

    pub(super) fn symbol_ids(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.symbols.len()).map(SymbolId)
    }

    pub(super) fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0].0
    }

    pub(super) fn arity(&self, id: SymbolId) -> usize {
        self.symbol(id).arity()
    }

    pub(super) fn is_annotated(&self, id: SymbolId) -> bool {
        self.symbols[id.0].1
    }

    /// The number of different terms.
    pub(super) fn size(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }

    fn inequalities(&self) -> impl Iterator<Item = &Inequality> {
        self.pairs.iter().map(|(_, pair)| pair).chain(self.rules.iter().flat_map(|(_, branches)| branches))
    }

    /// The roots of the rules' left sides.
    pub(super) fn defined_symbols(&self) -> FxHashSet<SymbolId> {
        let root = |branch: &Inequality| match self.node(branch.left) {
            Node::Variable(_) => None,
            Node::Application(symbol, _) => Some(*symbol),
        };
        self.rules.iter().flat_map(|(_, branches)| branches).filter_map(root).collect()
    }

    /// Symbols that, taken as maxima and all others as sums, let no variable count more on a right side than
    /// it occurs on the left.
    pub(super) fn copying_symbols(&self) -> FxHashSet<SymbolId> {
        let mut copying = FxHashSet::default();
        for inequality in self.inequalities() {
            let allowed = self.counts(inequality.left, None, &mut FxHashSet::default());
            self.counts(inequality.right, Some(&allowed), &mut copying);
        }
        copying
    }

    /// How often each variable counts in the node. Adds to `maxima` the symbols that exceed what is allowed.
    fn counts(&self, node: NodeId, allowed: Option<&Counts>, maxima: &mut FxHashSet<SymbolId>) -> Counts {
        let (symbol, arguments) = match self.node(node) {
            Node::Variable(variable) => return [(*variable, 1)].into_iter().collect(),
            Node::Application(symbol, arguments) => (symbol, arguments),
        };
        let (mut sums, mut greatest) = (Counts::default(), Counts::default());
        for (variable, count) in arguments.iter().flat_map(|&argument| self.counts(argument, allowed, maxima)) {
            *sums.entry(variable).or_default() += count;
            greatest.entry(variable).and_modify(|old| *old = count.max(*old)).or_insert(count);
        }
        if allowed.is_some_and(|allowed| sums.iter().any(|(variable, sum)| Some(sum) > allowed.get(variable))) {
            maxima.insert(*symbol);
        }
        if maxima.contains(symbol) { greatest } else { sums }
    }
}

type Counts = FxHashMap<u32, usize>;
