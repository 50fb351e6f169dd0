//! The ground calls that some seeds lead to, each with its outcomes and a tree for each rule that fits it.
//!
//! An *entry* is the number of a pair of a call and an outcome. It stands for the unknown probability of that outcome.

use rustc_hash::FxHashMap;
use surely_kernel::base::ids::{PatternId, ResultId};
use surely_kernel::limits::Work;
use surely_kernel::schedulers::Move;
use surely_kernel::statement::{Branch, RuleSet};
use surely_kernel::terms::{Position, Term, Var, matches};

use crate::analyses::calls::{first_innermost, matching_rules};
use crate::engine::Budget;
use crate::solvers::grid::float;

/// What is beyond these counts as stopping.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub calls: usize,
    /// The most symbols in a call or a result.
    pub size: usize,
    /// The most results of one call.
    pub results: usize,
    pub work: usize,
}

pub(super) struct Calls {
    pub calls: Vec<Call>,
    pub entries: usize,
}

pub(super) struct Call {
    pub term: Term,
    /// Each with its entry.
    pub results: Vec<(Term, usize)>,
    /// The entry for stopping with anything else.
    pub stop: usize,
    pub may_stop: bool,
    pub trees: Vec<Tree>,
}

impl Call {
    /// The entries, in the order of the branches that follow a move to this call.
    pub(super) fn outcomes(&self) -> impl Iterator<Item = usize> {
        let stop = (self.may_stop || self.results.is_empty()).then_some(self.stop);
        self.results.iter().map(|(_, entry)| *entry).chain(stop)
    }
}

/// Its moves name a call by its place.
#[derive(Default)]
pub(super) struct Tree {
    pub moves: Vec<Move>,
    pub leaves: Vec<Leaf>,
}

#[derive(Clone)]
pub(super) struct Leaf {
    probability: f64,
    /// The entries of the calls on the way.
    factors: Vec<usize>,
    pub outcome: usize,
}

impl Leaf {
    pub(super) fn weight(&self, bounds: &[f64]) -> f64 {
        self.factors.iter().fold(self.probability, |weight, &entry| weight * bounds[entry])
    }
}

impl Calls {
    /// The trees are built again until no call gains an outcome.
    pub(super) fn explore(rules: &RuleSet, seeds: &[Term], limits: Limits, budget: &Budget) -> Option<Self> {
        let mut explorer = Explorer {
            rules,
            limits,
            found: Self { calls: Vec::new(), entries: 0 },
            places: FxHashMap::default(),
            has_gained: true,
            work: Work::limited_to(limits.work as u64),
        };
        for seed in seeds.iter().take(limits.calls) {
            if rules.has_normal_arguments(seed, &explorer.work).ok()? && explorer.is_open(seed) {
                explorer.place(seed);
            }
        }
        while std::mem::take(&mut explorer.has_gained) {
            let mut place = 0;
            while place < explorer.found.calls.len() {
                explorer.found.calls[place].trees = explorer.trees(place).filter(|_| !budget.stopped())?;
                place += 1;
            }
        }
        Some(explorer.found)
    }
}

struct Explorer<'a> {
    rules: &'a RuleSet,
    limits: Limits,
    found: Calls,
    places: FxHashMap<Term, usize>,
    has_gained: bool,
    work: Work,
}

impl Explorer<'_> {
    fn new_entry(&mut self) -> usize {
        self.found.entries += 1;
        self.found.entries - 1
    }

    /// The place of a call, unless it is beyond the limits.
    fn place(&mut self, call: &Term) -> Option<usize> {
        if let Some(&place) = self.places.get(call) {
            return Some(place);
        }
        let place = self.found.calls.len();
        (place < self.limits.calls && call.size() <= self.limits.size && call.variable_bound() == 0).then_some(())?;
        let (stop, may_stop) = (self.new_entry(), self.limits.results == 0);
        self.found.calls.push(Call { term: call.clone(), results: Vec::new(), stop, may_stop, trees: Vec::new() });
        self.places.insert(call.clone(), place);
        Some(place)
    }

    /// Whether some instance of the term may be a redex.
    fn is_open(&self, term: &Term) -> bool {
        let has_rule = || matching_rules(self.rules, term, &self.work).is_none_or(|rules| !rules.is_empty());
        self.rules.is_call(term) && (term.variable_bound() > 0 || has_rule())
    }

    fn trees(&mut self, place: usize) -> Option<Vec<Tree>> {
        let call = self.found.calls[place].term.clone();
        let mut trees = Vec::new();
        for (id, rule) in matching_rules(self.rules, &call, &self.work)? {
            (!rule.has_extra_variable()).then_some(())?;
            let mut tree = Tree::default();
            tree.moves.push(Move::Rewrite { position: Position::default(), rule: id, bindings: Vec::new() });
            for Branch { probability, rhs } in rule.branches_under(&matches(rule.lhs(), &call)?) {
                let outcome = self.found.calls[place].stop;
                self.finish(
                    place,
                    &rhs,
                    Leaf { probability: float(&probability), factors: Vec::new(), outcome },
                    &mut tree,
                )?;
            }
            trees.push(tree);
        }
        Some(trees)
    }

    /// Adds the moves that take a term in the tree of the `caller` to its normal forms.
    fn finish(&mut self, caller: usize, term: &Term, mut leaf: Leaf, tree: &mut Tree) -> Option<()> {
        self.work.spend(term.size()).ok()?;
        let Some((position, call)) = first_innermost(term, &|term| self.is_open(term)) else {
            tree.moves.push(self.outcome(caller, term, &mut leaf));
            tree.leaves.push(leaf);
            return Some(());
        };
        let unknown = Term::var(Var(term.variable_bound()));
        let Some(callee) = self.place(call) else {
            tree.moves.push(Move::Evaluate { position: position.clone() });
            return self.finish(caller, &term.replace(&position.0, unknown)?, leaf, tree);
        };
        tree.moves.push(Move::Call { position: position.clone(), pattern: PatternId(callee), counters: Vec::new() });
        let Call { results, stop, may_stop, .. } = &self.found.calls[callee];
        let outcomes: Vec<(Term, usize)> =
            results.iter().cloned().chain(may_stop.then_some((unknown, *stop))).collect();
        if outcomes.is_empty() {
            // The call never returns, so what follows it has no weight.
            tree.moves.push(Move::End {});
        }
        for (result, entry) in outcomes {
            let mut leaf = leaf.clone();
            leaf.factors.push(entry);
            self.finish(caller, &term.replace(&position.0, result)?, leaf, tree)?;
        }
        Some(())
    }

    /// The move that ends a branch at a normal form.
    fn outcome(&mut self, caller: usize, term: &Term, leaf: &mut Leaf) -> Move {
        let results = &self.found.calls[caller].results;
        let mut known = results.iter().position(|(result, _)| result == term);
        let fits = results.len() < self.limits.results && term.size() <= self.limits.size;
        if known.is_none() && fits && term.variable_bound() == 0 {
            known = Some(results.len());
            let entry = self.new_entry();
            self.found.calls[caller].results.push((term.clone(), entry));
            self.has_gained = true;
        }
        let call = &mut self.found.calls[caller];
        let Some(result) = known else {
            self.has_gained |= !std::mem::replace(&mut call.may_stop, true);
            return Move::End {};
        };
        leaf.outcome = call.results[result].1;
        Move::Return { result: ResultId(result) }
    }
}
