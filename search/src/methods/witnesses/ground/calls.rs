//! The ground calls that some seeds lead to, each with its outcomes and a tree for each rule that fits it.
//!
//! An *entry* is the number of a pair of a call and an outcome. It stands for the unknown probability of that outcome.

use std::collections::BTreeSet;

use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};
use surely_kernel::arithmetic::Rational;
use surely_kernel::base::ids::{PatternId, ResultId};
use surely_kernel::limits::Work;
use surely_kernel::schedulers::{Move, Sum};
use surely_kernel::statement::{Branch, RuleSet};
use surely_kernel::terms::{Position, Symbol, Term, Var, matches};

use crate::analyses::calls::{first_innermost, matching_rules};
use crate::engine::Budget;
use crate::solvers::equations::Product;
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
    /// Whether every call has been followed.
    pub is_complete: bool,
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
    /// The probability, and the entries of the calls on the way.
    pub product: Product,
    pub outcome: usize,
}

impl Leaf {
    pub(super) fn weight(&self, bounds: &[f64]) -> f64 {
        self.product.factors.iter().fold(self.probability, |weight, &entry| weight * bounds[entry])
    }
}

/// A pattern, its counters, and its bound at those.
type BoundedCall = (PatternId, Vec<Sum>, Rational);

/// For a call that is not to be followed, the move that calls some other pattern without results, and its bound.
pub(super) type Frontier<'a> = &'a dyn Fn(&Term, usize) -> Option<BoundedCall>;

impl Calls {
    /// The trees are built again until no call gains an outcome.
    pub(super) fn explore(rules: &RuleSet, seeds: &[Term], limits: Limits, budget: &Budget) -> Option<Self> {
        let mut explorer = Explorer::new(rules, limits, &|_, _| None);
        for seed in seeds.iter().take(limits.calls) {
            if rules.has_normal_arguments(seed, &explorer.work).ok()? && explorer.is_open(seed) {
                explorer.place(seed);
            }
        }
        explorer.close(budget).map(|()| explorer.found)
    }

    /// The first call stands for the start term, and has one tree. The frontier is told how many calls there are.
    pub(super) fn from_start(
        rules: &RuleSet,
        start: &Term,
        limits: Limits,
        frontier: Frontier,
        budget: &Budget,
    ) -> Option<Self> {
        let mut explorer = Explorer { start: Some(start), ..Explorer::new(rules, limits, frontier) };
        let stop = explorer.new_entry();
        explorer.found.calls.push(Call {
            term: start.clone(),
            results: Vec::new(),
            stop,
            may_stop: true,
            trees: Vec::new(),
        });
        explorer.close(budget).map(|()| explorer.found)
    }
}

struct Explorer<'a> {
    rules: &'a RuleSet,
    limits: Limits,
    found: Calls,
    places: FxHashMap<Term, usize>,
    inspected: FxHashSet<&'a Symbol>,
    start: Option<&'a Term>,
    frontier: Frontier<'a>,
    /// The calls whose trees are out of date, and for each call those that depend on it.
    stale: BTreeSet<usize>,
    callers: FxHashMap<usize, BTreeSet<usize>>,
    work: Work,
}

impl<'a> Explorer<'a> {
    fn new(rules: &'a RuleSet, limits: Limits, frontier: Frontier<'a>) -> Self {
        let (found, work) =
            (Calls { calls: Vec::new(), entries: 0, is_complete: true }, Work::limited_to(limits.work as u64));
        let (places, stale, callers) = Default::default();
        Self {
            rules,
            limits,
            found,
            places,
            inspected: rules.inspected().into_iter().collect(),
            start: None,
            frontier,
            stale,
            callers,
            work,
        }
    }

    /// New calls wait until the trees of the earlier ones are up to date.
    fn close(&mut self, budget: &Budget) -> Option<()> {
        let mut fresh = 0..;
        while let Some(place) =
            self.stale.pop_last().or_else(|| fresh.next().filter(|&place| place < self.found.calls.len()))
        {
            self.found.calls[place].trees = self.trees(place).filter(|_| !budget.stopped())?;
        }
        Some(())
    }

    fn note_a_gain(&mut self, place: usize) {
        self.stale.extend(self.callers.get(&place).into_iter().flatten());
    }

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
        (place < self.limits.calls && call.size() <= self.limits.size && self.may_follow(call)).then_some(())?;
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
        if let Some(start) = self.start.filter(|_| place == 0) {
            let (mut tree, product) = (Tree::default(), Product { weight: Rational::one(), factors: Vec::new() });
            self.finish(place, start, Leaf { probability: 1.0, product, outcome: 0 }, &mut tree)?;
            return Some(vec![tree]);
        }
        for (id, rule) in matching_rules(self.rules, &call, &self.work)? {
            (!rule.has_extra_variable()).then_some(())?;
            let mut tree = Tree::default();
            tree.moves.push(Move::Rewrite { position: Position::default(), rule: id, bindings: Vec::new() });
            for Branch { probability, rhs } in rule.branches_under(&matches(rule.lhs(), &call)?) {
                let outcome = self.found.calls[place].stop;
                self.finish(
                    place,
                    &rhs,
                    Leaf {
                        probability: float(&probability),
                        product: Product { weight: probability, factors: Vec::new() },
                        outcome,
                    },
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
        let call = &self.pattern_for(call);
        let known = self.places.contains_key(call);
        if let Some((position, (pattern, counters, bound))) = (!known).then(|| self.beyond(term, &position)).flatten() {
            self.found.is_complete = false;
            tree.moves.push(Move::Call { position: position.clone(), pattern, counters });
            (leaf.probability, leaf.product.weight) = (leaf.probability * float(&bound), leaf.product.weight * bound);
            return self.finish(caller, &term.replace(&position.0, unknown)?, leaf, tree);
        }
        let Some(callee) = self.place(call) else {
            self.found.is_complete = false;
            tree.moves.push(Move::Evaluate { position: position.clone() });
            return self.finish(caller, &term.replace(&position.0, unknown)?, leaf, tree);
        };
        tree.moves.push(Move::Call { position: position.clone(), pattern: PatternId(callee), counters: Vec::new() });
        self.callers.entry(callee).or_default().insert(caller);
        let Call { results, stop, may_stop, .. } = &self.found.calls[callee];
        let outcomes: Vec<(Term, usize)> =
            results.iter().cloned().chain(may_stop.then_some((unknown, *stop))).collect();
        if outcomes.is_empty() {
            // The call never returns, so what follows it has no weight.
            tree.moves.push(Move::End {});
        }
        for (result, entry) in outcomes {
            let mut leaf = leaf.clone();
            leaf.product.factors.push(entry);
            self.finish(caller, &term.replace(&position.0, result)?, leaf, tree)?;
        }
        Some(())
    }

    /// From one start term, a call on unknown normal forms is followed too, if a rule matches it whatever they are.
    fn pattern_for(&self, call: &Term) -> Term {
        let mut numbers = 0..;
        match self.start.filter(|_| call.variable_bound() > 0) {
            Some(_) => call.map_variables(&mut |_| Term::var(Var(numbers.next().unwrap_or_default()))),
            None => call.clone(),
        }
    }

    fn may_follow(&self, call: &Term) -> bool {
        let has_rule = || matching_rules(self.rules, call, &self.work).is_some_and(|rules| !rules.is_empty());
        call.variable_bound() == 0 || (self.start.is_some() && has_rule())
    }

    /// The innermost term around a new call, or the call itself, that the frontier has a bound for.
    fn beyond(&self, term: &Term, call: &Position) -> Option<(Position, BoundedCall)> {
        let bound = |length: usize| {
            let part = term.at(&call.0[..length]).filter(|part| self.rules.is_call(part))?;
            Some((Position(call.0[..length].to_vec()), (self.frontier)(part, self.found.calls.len())?))
        };
        self.start.and((0..=call.0.len()).rev().find_map(bound))
    }

    /// The move that ends a branch at a normal form.
    fn outcome(&mut self, caller: usize, term: &Term, leaf: &mut Leaf) -> Move {
        let results = &self.found.calls[caller].results;
        let mut known = results.iter().position(|(result, _)| result == term);
        let is_start = self.start.is_some() && caller == 0;
        // A caller can tell nothing from a result whose root no left side inspects.
        let is_visible = self.start.is_none() || term.root().is_some_and(|root| self.inspected.contains(root));
        let fits = results.len() < self.limits.results && term.size() <= self.limits.size && !is_start && is_visible;
        if known.is_none() && fits && term.variable_bound() == 0 {
            known = Some(results.len());
            let entry = self.new_entry();
            self.found.calls[caller].results.push((term.clone(), entry));
            self.note_a_gain(caller);
        }
        let call = &mut self.found.calls[caller];
        let Some(result) = known else {
            if !std::mem::replace(&mut call.may_stop, true) {
                self.note_a_gain(caller);
            }
            return Move::End {};
        };
        leaf.outcome = call.results[result].1;
        Move::Return { result: ResultId(result) }
    }
}
