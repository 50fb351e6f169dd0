//! Exploring the terms that a scheduler can reach, the cheapest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use surely_kernel::base::ids::RuleId;
use surely_kernel::limits::Work;
use surely_kernel::schedulers::{NormalForms, Powers};
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Position, Renumbering, Substitution, Symbol, Term, Var, matches, unify};
use surely_kernel::{Statement, Strategy};

use super::counting::Counting;
use super::space::{Action, Edge, Kind, Space, State, StateId};
use crate::engine::Budget;
use crate::methods::witnesses::counted::fixing;

/// How far a state is from a start term. Choices and growth are dear, and forced steps are cheap.
pub(super) type Cost = usize;

const CHOICE_COST: Cost = 2;
const NARROWING_COST: Cost = 4;
/// How many of the earlier states with the same root are tried as generalisations, and how many are kept.
const GENERALISATIONS_TRIED: usize = 64;
const GENERALISATIONS_KEPT: usize = 3;
/// The kernel's units of work that one explored state may take on average.
const WORK_PER_STATE: u64 = 20_000;

pub(super) struct Exploration<'a> {
    pub statement: &'a Statement,
    /// Innermost steps are steps of full rewriting too, and there are far fewer of them.
    pub strategy: Strategy,
    pub counting: Option<&'a Counting>,
    /// How many states are explored.
    pub states: usize,
}

impl<'a> Exploration<'a> {
    pub fn run(&self, seeds: &[(Term, Cost)], budget: &Budget) -> Option<Space<'a>> {
        let rules = self.statement.system.rules();
        let work = Work::limited_to(WORK_PER_STATE * self.states as u64 + 8 * rules.size() as u64);
        let contexts = self.counting.map_or(&[][..], |counting| std::slice::from_ref(&counting.context.declared));
        let powers = Powers::new(rules, contexts, &work).ok()?;
        let largest = rules.iter().map(|(_, rule)| rule.size()).max()?;
        let mut explorer = Explorer {
            space: Space { statement: self.statement, counting: self.counting, states: Vec::new() },
            strategy: self.strategy,
            rules,
            powers: &powers,
            work: &work,
            max_size: 2 * largest + 4 * self.states.isqrt(),
            lhs_depth: rules.iter().map(|(_, rule)| rule.lhs().depth()).max()?,
            ids: FxHashMap::default(),
            normal: FxHashMap::default(),
            general: FxHashMap::default(),
            costs: Vec::new(),
            queue: BinaryHeap::new(),
        };
        seeds.iter().for_each(|(term, cost)| drop(explorer.edge_to(term, *cost)));
        for explored in 0..self.states {
            let Some((id, cost)) = explorer.next() else { break };
            if explored % 64 == 63 && budget.stopped() {
                return None;
            }
            if work.keep(explorer.space[id].term.size()).is_err() {
                break;
            }
            explorer.expand(id, cost);
        }
        Some(explorer.space)
    }
}

struct Explorer<'a, 'w> {
    space: Space<'a>,
    strategy: Strategy,
    rules: &'a RuleSet,
    powers: &'w Powers<'w>,
    work: &'w Work,
    max_size: usize,
    lhs_depth: usize,
    ids: FxHashMap<Term, StateId>,
    normal: FxHashMap<Term, bool>,
    /// The states with variables or counters, by root.
    general: FxHashMap<Symbol, Vec<StateId>>,
    /// `None` once the state is explored.
    costs: Vec<Option<Cost>>,
    queue: BinaryHeap<Reverse<(Cost, StateId)>>,
}

/// The parts of a split, before they are states.
type Parts = Vec<(Position, Term)>;

impl<'a> Explorer<'a, '_> {
    fn next(&mut self) -> Option<(StateId, Cost)> {
        loop {
            let Reverse((cost, id)) = self.queue.pop()?;
            if self.costs[id.0].take().is_some() {
                return Some((id, cost));
            }
        }
    }

    fn edge_to(&mut self, term: &Term, cost: Cost) -> Option<Edge> {
        if term.size() > self.max_size || self.is_normal(term) {
            return None;
        }
        let (term, sums) = match self.space.counting {
            Some(counting) => counting.generalise(term, self.powers)?,
            None => (term.clone(), Vec::new()),
        };
        let term = Renumbering::default().apply(term).ok()?;
        let to = *self.ids.entry(term.clone()).or_insert(StateId(self.space.states.len()));
        if to.0 == self.space.states.len() {
            if let Some(root) = term.root().filter(|_| term.variable_bound() > 0 || !sums.is_empty()) {
                self.general.entry(root.clone()).or_default().push(to);
            }
            self.space.states.push(State { term, least: vec![0; sums.len()], actions: Vec::new(), bottom: Vec::new() });
            self.costs.push(Some(Cost::MAX));
        }
        if let Some(known) = self.costs[to.0].as_mut().filter(|known| cost < **known) {
            *known = cost;
            self.queue.push(Reverse((cost, to)));
        }
        Some(Edge { to, sums })
    }

    /// Whether the term is surely normal, as the kernel defines that.
    fn is_normal(&mut self, term: &Term) -> bool {
        if let Some(&known) = self.normal.get(term) {
            return known;
        }
        let normal = term.args().iter().all(|arg| self.is_normal(arg)) && self.is_stuck(term);
        self.normal.insert(term.clone(), normal);
        normal
    }

    fn is_stuck(&self, term: &Term) -> bool {
        if self.space.counting.is_some() {
            let normal_forms = NormalForms { rules: self.rules, powers: self.powers, work: self.work };
            return normal_forms.require_no_redex_at_root(term).is_ok();
        }
        let is_apart = |rule: &Rule| matches!(unify(term, rule.lhs_apart(), self.work), Ok(None));
        term.root().is_none() || self.candidates(term).iter().all(|(_, rule)| is_apart(rule))
    }

    fn candidates(&self, term: &Term) -> Vec<(RuleId, &'a Rule)> {
        self.rules.candidates(term, self.work).unwrap_or_default()
    }

    fn expand(&mut self, id: StateId, cost: Cost) {
        let term = self.space[id].term.clone();
        let mut actions = self.generalisations(id, cost);
        let is_counted = |action: &Action| action.edges.iter().flatten().any(|edge| !edge.sums.is_empty());
        let is_covered = self.space[id].least.is_empty() && actions.iter().any(is_counted);
        for parts in self.splits(&term) {
            actions.push(self.split(parts, cost));
        }
        // Below a constructor, the parts have all the steps.
        let root = self.powers.view(&term).map_or(&term, |power| &power.context.term).root();
        if !is_covered && root.is_some_and(|root| self.rules.defines(root)) {
            match self.space.counting {
                Some(counting) => actions.extend(self.counted_steps(id, counting, cost)),
                None => actions.extend(self.steps(&term, cost)),
            }
            if self.space.counting.is_none() && term.variable_bound() > 0 {
                self.narrow(&term, &term, cost + NARROWING_COST);
            }
        }
        self.space.states[id.0].actions = actions;
    }

    fn split(&mut self, parts: Parts, cost: Cost) -> Action {
        let edges = parts.iter().map(|(_, term)| self.edge_to(term, cost + 1)).collect();
        Action { kind: Kind::Split(parts.into_iter().map(|(position, _)| position).collect()), edges }
    }

    /// All arguments without the root, or one argument and then the root with any value in its place.
    fn splits(&mut self, term: &Term) -> Vec<Parts> {
        let arguments = term.args().iter().enumerate().filter(|(_, arg)| !self.is_normal(arg));
        let arguments: Parts = arguments.map(|(index, arg)| (Position(vec![index]), arg.clone())).collect();
        let mut splits = Vec::new();
        for (position, arg) in arguments.iter().filter(|_| self.space.counting.is_none()) {
            let is_ignored = |(_, rule): (_, &Rule)| rule.lhs().at(&position.0).is_some_and(|arg| arg.root().is_none());
            if term.root().is_some_and(|root| self.rules.with_root(root).any(is_ignored))
                && let Some(outer) = term.replace(&position.0, Term::var(Var(term.variable_bound())))
            {
                splits.push(vec![(position.clone(), arg.clone()), (Position::default(), outer)]);
            }
        }
        splits.extend((!arguments.is_empty()).then_some(arguments));
        splits
    }

    /// The state as an instance of earlier ones, after what their variables stand for has run.
    fn generalisations(&mut self, id: StateId, cost: Cost) -> Vec<Action> {
        let term = self.space[id].term.clone();
        let root = term.root().filter(|root| self.rules.defines(root));
        let earlier = root.and_then(|root| self.general.get(root)).into_iter().flatten();
        let earlier = earlier.take_while(|&&other| other < id).take(GENERALISATIONS_TRIED);
        let found: Vec<(Edge, Substitution)> = earlier.filter_map(|&other| self.instance_of(other, &term)).collect();
        let mut actions = Vec::new();
        for (edge, bindings) in found.into_iter().rev() {
            if actions.len() < GENERALISATIONS_KEPT
                && let Some(parts) = self.inner_parts(&edge, &bindings)
            {
                let Action { kind: Kind::Split(mut positions), mut edges } = self.split(parts, cost) else { continue };
                positions.push(Position::default());
                edges.push(Some(edge));
                actions.push(Action { kind: Kind::Split(positions), edges });
            }
        }
        actions.reverse();
        actions
    }

    fn instance_of(&self, to: StateId, term: &Term) -> Option<(Edge, Substitution)> {
        let general = &self.space[to];
        let Some(counting) = self.space.counting else {
            return Some((Edge { to, sums: Vec::new() }, matches(&general.term, term)?));
        };
        let (mut bindings, mut sums) = (Substitution::default(), vec![None; general.least.len()]);
        counting.extend_to_match(&general.term, term, &mut bindings, &mut sums).then_some(())?;
        Some((Edge { to, sums: sums.into_iter().collect::<Option<_>>()? }, bindings))
    }

    /// The bindings that can still run. Copies of one would part ways, so innermost rewriting allows none.
    fn inner_parts(&mut self, edge: &Edge, bindings: &Substitution) -> Option<Parts> {
        let mut parts = Vec::new();
        if bindings.0.values().all(|binding| self.is_normal(binding)) {
            return Some(parts);
        }
        let general = self.space[edge.to].term.clone();
        let occurrences = general.occurrences();
        let visited = general.visit(&mut |path, subterm| {
            let Some(var) = subterm.as_var().filter(|var| !self.is_normal(&bindings.0[var])) else { return Ok(()) };
            if occurrences[&var] == 1 {
                let located = self.space.counting.map(|counting| counting.locate(&general, path, &edge.sums));
                parts.push((Position(located.unwrap_or_else(|| path.to_vec())), bindings.0[&var].clone()));
            } else if self.strategy == Strategy::Innermost {
                return Err(());
            }
            Ok(())
        });
        visited.ok().map(|()| parts)
    }

    /// Sets the state's least counters, and its steps below them.
    fn counted_steps(&mut self, id: StateId, counting: &Counting, cost: Cost) -> Vec<Action> {
        let term = self.space[id].term.clone();
        let mut least = self.space[id].least.clone();
        if counting.inward {
            least.fill((self.lhs_depth - 1).max(1));
        } else {
            for subterm in term.subterms() {
                let unrolled =
                    counting.context.counter_of(subterm).map(|_| counting.context.copies(1, subterm.clone()));
                let call = unrolled.as_ref().unwrap_or(subterm);
                for (_, rule) in call.root().into_iter().flat_map(|root| self.rules.with_root(root)) {
                    let mut raised = least.clone();
                    if counting.raise_to_match(subterm, rule.lhs(), 0, &mut raised) {
                        least = raised;
                    }
                }
            }
        }
        let steps = self.steps(&counting.unroll(&term, &least), cost);
        if let [counter] = (0..least.len()).filter(|&counter| least[counter] > 0).collect::<Vec<_>>()[..] {
            for constant in 0..least[counter] {
                let instance = self.powers.standard_form(&term, &fixing(least.len(), counter, constant));
                let steps = instance.map(|instance| self.steps(&instance, cost + CHOICE_COST));
                self.space.states[id.0].bottom.push(steps.unwrap_or_default());
            }
        }
        self.space.states[id.0].least = least;
        steps
    }

    fn steps(&mut self, term: &Term, cost: Cost) -> Vec<Action> {
        let mut redexes = Vec::new();
        self.collect_redexes(term, &mut Vec::new(), &mut redexes);
        if self.strategy == Strategy::Innermost {
            // An innermost redex with one rule has to be contracted before anything above it, and the
            // scheduler loses nothing by seeing the outcome early.
            let forced = redexes.chunk_by(|a, b| a.position == b.position).filter(|rules| rules.len() == 1);
            if let Some(forced) = forced.flatten().min_by_key(|redex| !redex.rule.is_sure()) {
                redexes = vec![forced.clone()];
            }
        }
        let cost = cost + 1 + CHOICE_COST * redexes.len().max(1).ilog2() as usize;
        let step = |Redex { position, id, rule, matcher }| {
            let outcome = |rhs| {
                let result = term.replace(&position.0, matcher.apply(rhs))?;
                self.edge_to(&result, cost + result.size().saturating_sub(term.size()).div_ceil(2))
            };
            let edges = rule.right_sides().map(outcome).collect();
            Action { kind: Kind::Step(position, id), edges }
        };
        redexes.into_iter().map(step).collect()
    }

    fn collect_redexes(&mut self, term: &Term, path: &mut Vec<usize>, redexes: &mut Vec<Redex<'a>>) {
        if self.is_normal(term) {
            return;
        }
        if self.strategy == Strategy::Full || term.args().iter().all(|arg| self.is_normal(arg)) {
            for (id, rule) in self.candidates(term) {
                if let Some(matcher) = matches(rule.lhs(), term) {
                    redexes.push(Redex { position: Position(path.clone()), id, rule, matcher });
                }
            }
        }
        for (index, arg) in term.args().iter().enumerate() {
            path.push(index);
            self.collect_redexes(arg, path, redexes);
            path.pop();
        }
    }

    /// Adds, as start terms, the instances of `state` in which `subterm` or a part of it becomes a redex.
    fn narrow(&mut self, state: &Term, subterm: &Term, cost: Cost) {
        if subterm.variable_bound() == 0 || self.is_normal(subterm) {
            return;
        }
        for (_, rule) in self.candidates(subterm) {
            if matches(rule.lhs(), subterm).is_none()
                && let Ok(Some(unifier)) = unify(subterm, rule.lhs_apart(), self.work)
                && let Ok(instance) =
                    unifier.apply(state, self.work).and_then(|term| Renumbering::default().apply(term))
            {
                self.edge_to(&instance, cost + instance.size().saturating_sub(state.size()));
            }
        }
        subterm.args().iter().for_each(|arg| self.narrow(state, arg, cost));
    }
}

#[derive(Clone)]
struct Redex<'a> {
    position: Position,
    id: RuleId,
    rule: &'a Rule,
    matcher: Substitution,
}
