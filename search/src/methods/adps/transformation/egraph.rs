//! Plans rewriting with an e-graph.
//!
//! A call is saturated under the sure rules, and the form that hides the least below defined symbols is
//! extracted: there Cap keeps the most, and an order has the least to bound. The e-graph's equalities are
//! symmetric, so they only guide a directed evaluation, which rewrites an argument just when the way to that
//! form needs it. So it passes by calls that are long, endless or erased, where innermost steps get stuck.

use egg::{CostFunction, Extractor, Id, RecExpr};
use rustc_hash::FxHashMap;
use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::estimates::Usability;
use surely_kernel::goals::AdpProblem;
use surely_kernel::rules::adps::rewriting::Rewrite;
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Position, Term, Var, matches};

use super::places::{Place, calls};
use super::plan::{MAX_STEPS, Plan};
use crate::egraph::{Graph, Head, Node, add, class_of, saturate};

pub(super) const NAME: &str = crate::egraph::EGRAPH;

const MAX_NODES: usize = 400;
const MAX_RULES: usize = 80;
const MAX_RULE_SIZE: usize = 200;

/// The size of all subterms with a defined root, then the size of the term.
struct Hidden<'a>(&'a RuleSet);

impl CostFunction<Node> for Hidden<'_> {
    type Cost = (usize, usize);

    fn cost<C: FnMut(Id) -> Self::Cost>(&mut self, node: &Node, mut cost_of: C) -> Self::Cost {
        let add =
            |total: Self::Cost, part: Self::Cost| (total.0.saturating_add(part.0), total.1.saturating_add(part.1));
        let (hidden, size) = node.children.iter().map(|&child| cost_of(child)).fold((0, 1), add);
        let is_defined = matches!(&node.head, Head::Symbol(symbol) if self.0.defines(symbol));
        (if is_defined { size.saturating_add(hidden) } else { hidden }, size)
    }
}

/// Rewrites each call of the ADP towards its best form.
pub(super) fn improve(plan: &mut Plan, adp: RuleId) {
    let problem = plan.problem.clone();
    let mut places = calls(&problem, adp);
    places.retain(|place| has_sure_redex(problem.flagged(), &place.term));
    let Some((graph, rules)) = saturated(&problem, adp, &places, plan) else { return };
    let extractor = Extractor::new(&graph, Hidden(problem.flagged()));
    let mut replay = Replay { plan, graph: &graph, rules, adp, branch: 0, fuel: 0 };
    for place in places {
        let Some((_, best)) = class_of(&graph, &place.term).map(|class| extractor.find_best(class)) else { continue };
        (replay.branch, replay.fuel) = (place.branch, MAX_STEPS);
        replay.reach(&place.position, &best, best.root());
    }
}

fn has_sure_redex(rules: &RuleSet, term: &Term) -> bool {
    term.subterms().any(|subterm| {
        let mut candidates = subterm.root().into_iter().flat_map(|root| rules.with_root(root));
        candidates.any(|(_, rule)| rule.is_sure() && matches(rule.lhs(), subterm).is_some())
    })
}

type SureRules<'a> = Vec<(RuleId, &'a Rule)>;

fn saturated<'a>(
    problem: &'a AdpProblem,
    adp: RuleId,
    places: &[Place],
    plan: &Plan,
) -> Option<(Graph, SureRules<'a>)> {
    places.first()?;
    let (lhs, rewriting) = (problem.all().get(adp).ok()?.lhs(), problem.rewriting());
    let terms = places.iter().map(|place| (&place.term, lhs));
    let usable = rewriting.usable_rules(terms, Usability::ByRoot, &|_, _| true, &plan.budget.work()).ok()?;
    let usable = usable.into_iter().filter_map(|id| Some((id, problem.flagged().get(id).ok()?)));
    let rules: SureRules =
        usable.filter(|(_, rule)| rule.is_sure() && rule.size() <= MAX_RULE_SIZE).take(MAX_RULES).collect();
    let mut graph = Graph::default();
    places.iter().for_each(|place| _ = add(&mut graph, &place.term));
    saturate(&mut graph, &rules.iter().map(|&(_, rule)| rule).collect::<Vec<_>>(), MAX_NODES);
    Some((graph, rules))
}

/// Directed steps in one branch. Each is offered to the kernel, and the first that it refuses ends the way.
struct Replay<'a, 'p, 'c> {
    plan: &'p mut Plan<'c>,
    graph: &'a Graph,
    rules: SureRules<'a>,
    adp: RuleId,
    branch: usize,
    fuel: usize,
}

impl Replay<'_, '_, '_> {
    fn term_at(&self, position: &Position) -> Option<Term> {
        self.plan.problem.all().get(self.adp).ok()?.branches()[self.branch].rhs.at(&position.0).cloned()
    }

    /// Rewrites the subterm at the position to the subterm `at` of `form`.
    fn reach(&mut self, position: &Position, form: &RecExpr<Node>, at: Id) -> Option<()> {
        let Node { head: wanted, children: parts } = &form[at];
        let classes = self.graph.lookup_expr_ids(form)?;
        loop {
            let term = self.term_at(position)?;
            let fits = |(arg, &part): (&Term, &Id)| class_of(self.graph, arg) == Some(classes[usize::from(part)]);
            if Head::of(&term) == *wanted && term.args().iter().zip(parts).all(fits) {
                break;
            }
            self.step_at(position)?;
        }
        parts.iter().enumerate().for_each(|(index, &part)| _ = self.reach(&position.then(&[index]), form, part));
        Some(())
    }

    /// Takes the step at the position that the e-graph foresees, after those below that make it possible.
    fn step_at(&mut self, position: &Position) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        let term = self.term_at(position)?;
        let classes: Vec<Id> = term.args().iter().map(|arg| class_of(self.graph, arg)).collect::<Option<_>>()?;
        let applies = |(_, rule): &&(RuleId, &Rule)| {
            let mut bound = FxHashMap::default();
            rule.lhs().root() == term.root()
                && rule.lhs().args().iter().zip(&classes).all(|(arg, &class)| self.has_instance(class, arg, &mut bound))
        };
        let &(with, rule) = self.rules.iter().find(applies)?;
        self.expose_arguments(position, rule.lhs())?;
        if matches(rule.lhs(), &self.term_at(position)?).is_none() {
            self.equalise(position, rule.lhs())?;
        }
        let step = Rewrite { adp: self.adp, branch: self.branch, position: position.clone(), with, vrf: Vec::new() };
        self.plan.take(Step::Rewriting(step))?;
        self.adp = self.plan.newest()?;
        Some(())
    }

    /// Whether the class holds an instance of the pattern. It never backtracks, so it may miss one.
    fn has_instance(&self, class: Id, pattern: &Term, bound: &mut FxHashMap<Var, Id>) -> bool {
        let class = self.graph.find(class);
        if let Some(var) = pattern.as_var() {
            return *bound.entry(var).or_insert(class) == class;
        }
        let node = self.graph[class].nodes.iter().find(|node| node.head == Head::of(pattern));
        node.is_some_and(|node| {
            node.children.iter().zip(pattern.args()).all(|(&child, arg)| self.has_instance(child, arg, bound))
        })
    }

    /// Rewrites below the position until the symbols of the pattern stand there.
    fn expose_arguments(&mut self, position: &Position, pattern: &Term) -> Option<()> {
        for (index, arg) in pattern.args().iter().enumerate().filter(|(_, arg)| arg.root().is_some()) {
            let position = position.then(&[index]);
            while self.term_at(&position)?.root() != arg.root() {
                self.step_at(&position)?;
            }
            self.expose_arguments(&position, arg)?;
        }
        Some(())
    }

    /// For a pattern that repeats a variable: rewrites what its variables match to the best forms.
    fn equalise(&mut self, position: &Position, pattern: &Term) -> Option<()> {
        let rules = self.plan.problem.flagged().clone();
        let extractor = Extractor::new(self.graph, Hidden(&rules));
        let mut visit = |path: &[usize], part: &Term| {
            if part.as_var().is_some() {
                let position = position.then(path);
                let class = self.term_at(&position).and_then(|term| class_of(self.graph, &term)).ok_or(())?;
                let (_, best) = extractor.find_best(class);
                self.reach(&position, &best, best.root()).ok_or(())?;
            }
            Ok::<(), ()>(())
        };
        pattern.visit(&mut visit).ok()
    }
}
