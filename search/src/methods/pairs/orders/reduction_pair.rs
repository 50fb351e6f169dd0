//! Asks the SAT solver for an order of a given kind that makes some pair, or some rule, strict.

use rustc_hash::FxHashSet;
use surely_kernel::base::ids::{PairId, RuleId};
use surely_kernel::goals::DpProblem;
use surely_kernel::interpretations::path_order::{Entry, Meaning, Order};
use surely_kernel::limits::Work;
use surely_kernel::rules::pairs::reduction_pair::oriented_rules;
use surely_kernel::terms::{Symbol, Term};

use super::algebra::{Algebra, Components, Trivial};
use super::arctic::Arctic;
use super::constraints::{Calls, Constraints, Inequality, SymbolId};
use super::differences::Differences;
use super::open_symbols::Opening;
use super::path::{self, Choice, PathOrder};
use super::sums::Sums;
use super::template::{Template, Values};
use crate::engine::Budget;
use crate::solvers::sat::{Bit, Circuit, Model, Solver};
use crate::templates::polynomial::Comparison;

#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) size_limit: usize,
    pub(super) conflicts: usize,
}

pub(super) struct Found {
    pub(super) order: Order,
    pub(super) strict: Vec<PairId>,
    /// The rules that are oriented, but not strictly.
    pub(super) weak_rules: Vec<RuleId>,
    pub(super) open: Vec<Symbol>,
}

struct Encoding<'a> {
    constraints: &'a Constraints,
    algebra: &'a dyn Algebra,
    /// Empty without a path order.
    choices: &'a [Choice],
    /// Per rule, whether it must be oriented.
    usable: Vec<Bit>,
}

impl Encoding<'_> {
    /// If `reached`, the rules that apply at regarded positions are usable.
    fn require_usable(&self, circuit: &mut Circuit, reached: Bit, calls: &Calls) {
        let usable = circuit.all(calls.rules.iter().map(|&rule| self.usable[rule]));
        circuit.require_implication(reached, usable);
        for (argument, below) in &calls.below {
            let by_value = self.algebra.depends_on(circuit, calls.root, *argument);
            let by_path = self.choices.get(calls.root.0).map_or(Bit::FALSE, |root| root.regards(circuit, *argument));
            let regarded = circuit.or(by_value, by_path);
            let reached = circuit.and(reached, regarded);
            self.require_usable(circuit, reached, below);
        }
    }

    /// Requires a weak decrease of the pairs and the usable rules. Gives the strictness of each of the two.
    fn require_weak(&self, circuit: &mut Circuit) -> (Vec<Bit>, Vec<Bit>) {
        let mut path = PathOrder::new(self.constraints, self.algebra, self.choices);
        let mut orient = |circuit: &mut Circuit, condition: Bit, inequality: &Inequality| {
            let Comparison { weak, strict } = if self.choices.is_empty() {
                self.algebra.compare(circuit, inequality.left, inequality.right)
            } else {
                path.compare(circuit, inequality.left, inequality.right)
            };
            circuit.require_implication(condition, weak);
            inequality.calls.iter().for_each(|calls| self.require_usable(circuit, condition, calls));
            strict
        };
        let pairs = self.constraints.pairs.iter().map(|(_, pair)| orient(circuit, Bit::TRUE, pair)).collect();
        let rules = self.constraints.rules.iter().zip(&self.usable).map(|((_, branches), &usable)| {
            let strict: Vec<Bit> = branches.iter().map(|branch| orient(circuit, usable, branch)).collect();
            circuit.all(strict)
        });
        (pairs, rules.collect())
    }

    fn read(&self, circuit: &Circuit, model: &Model) -> Order {
        let entry = |id: SymbolId| {
            let choice = self.choices.get(id.0);
            let meaning = match choice.and_then(|choice| choice.projection(model)) {
                Some(argument) => Meaning::Argument(argument),
                None => Meaning::Function {
                    components: self.algebra.read(circuit, model, id),
                    precedence: choice.map_or(0, |choice| choice.precedence(circuit, model)),
                    status: choice.map_or_else(Vec::new, |choice| choice.status(model)),
                },
            };
            Entry { symbol: self.constraints.symbol(id).clone(), annotated: self.constraints.is_annotated(id), meaning }
        };
        let Components { natural, arctic, nonpositive } = self.algebra.components();
        let symbols = self.constraints.symbol_ids().map(entry).collect();
        Order { natural, arctic, nonpositive, path: !self.choices.is_empty(), symbols }
    }
}

/// A model in which one of the `goals` holds, and as many others as are cheap to add.
fn satisfy_many(circuit: &mut Circuit, goals: &[Bit], conflicts: usize, budget: &Budget) -> Option<Model> {
    const ROUNDS: usize = 8;
    circuit.require_any(goals.iter().copied());
    budget.or_run_out((!circuit.is_too_large()).then_some(()))?;
    if goals.iter().all(|&goal| goal == Bit::FALSE) {
        return None;
    }
    let mut solver = Solver::new(budget);
    let mut model = solver.solve(circuit, &[], conflicts).model()?;
    for _ in 0..ROUNDS {
        let (mut assumptions, open): (Vec<Bit>, Vec<Bit>) = goals.iter().partition(|&&goal| model.holds(goal));
        assumptions.push(circuit.any(open));
        match solver.solve(circuit, &assumptions, 50 + conflicts / 50).model() {
            Some(better) => model = better,
            None => break,
        }
    }
    Some(model)
}

fn algebra(
    circuit: &mut Circuit,
    constraints: &Constraints,
    values: Values,
    budget: &Budget,
) -> Option<Box<dyn Algebra>> {
    let mut build = || -> Option<Box<dyn Algebra>> {
        Some(match values {
            Values::Trivial => Box::new(Trivial),
            Values::Sums(shape, maxima) => Box::new(Sums::new(circuit, constraints, shape, maxima)?),
            Values::Differences(shape) => Box::new(Differences::new(circuit, constraints, shape)?),
            Values::Arctic(shape) => Box::new(Arctic::new(circuit, constraints, shape)?),
        })
    };
    let algebra = build();
    if algebra.is_none() && circuit.is_too_large() {
        budget.run_out();
    }
    algebra
}

/// An order without a path that meets the bounds of the constraints, and orients the rest weakly.
pub(super) fn find_bounded(
    constraints: &Constraints,
    template: &Template,
    effort: Effort,
    budget: &Budget,
) -> Option<Order> {
    let circuit = &mut Circuit::saturating(effort.size_limit, template.bits);
    let algebra = algebra(circuit, constraints, template.values, budget)?;
    let usable = constraints.rules.iter().map(|_| circuit.unknown_bit()).collect();
    let encoding = Encoding { constraints, algebra: &*algebra, choices: &[], usable };
    encoding.require_weak(circuit);
    for &(node, argument, may_be_equal) in &constraints.bounds {
        let Comparison { weak, strict } = algebra.compare(circuit, node, argument);
        circuit.require(if may_be_equal { weak } else { strict });
    }
    let model = Solver::new(budget).solve(circuit, &[], effort.conflicts).model()?;
    Some(encoding.read(circuit, &model))
}

pub(super) fn find(
    problem: &DpProblem,
    constraints: &Constraints,
    template: &Template,
    effort: Effort,
    budget: &Budget,
) -> Option<Found> {
    let circuit = &mut Circuit::saturating(effort.size_limit, template.bits);
    let algebra = algebra(circuit, constraints, template.values, budget)?;
    let monotone = template.is_monotone();
    let choices = if template.path { path::choices(circuit, constraints, &*algebra) } else { Vec::new() };
    let optional = constraints.only_usable && !monotone;
    let opening = template.open.then(|| Opening::new(circuit, constraints, &*algebra));
    let is_oriented = |(_, branches): &(RuleId, Vec<Inequality>)| match &opening {
        Some(opening) => !opening.is_open(branches[0].left),
        None if optional => circuit.unknown_bit(),
        None => Bit::TRUE,
    };
    let usable = constraints.rules.iter().map(is_oriented).collect();
    let encoding = Encoding { constraints, algebra: &*algebra, choices: &choices, usable };
    let (strict_pairs, strict_rules) = encoding.require_weak(circuit);
    let mut goals = strict_pairs.clone();
    if monotone {
        goals.extend(&strict_rules);
        goals.push(Bit::from(constraints.rules.len() < problem.rewriting().rules().len()));
    }
    let model = satisfy_many(circuit, &goals, effort.conflicts, budget)?;
    let strict = constraints.pairs.iter().zip(strict_pairs).filter(|&(_, strict)| model.holds(strict));
    let weak_rules = constraints.rules.iter().zip(strict_rules).filter(|&(_, strict)| !model.holds(strict));
    let mut weak_rules: Vec<RuleId> = weak_rules.map(|((id, _), _)| *id).collect();
    weak_rules.sort_unstable();
    let order = without_idle_symbols(problem, encoding.read(circuit, &model))?;
    let open = opening.map_or_else(Vec::new, |opening| opening.read(&model));
    Some(Found { order, strict: strict.map(|((id, _), _)| *id).collect(), weak_rules, open })
}

/// Leaves out the symbols that occur only in rules that turned out not to be usable.
fn without_idle_symbols(problem: &DpProblem, mut order: Order) -> Option<Order> {
    let mut sides: Vec<&Term> =
        problem.pairs().values().flat_map(|pair| pair.lhs.args().iter().chain(pair.rhs.args())).collect();
    for id in oriented_rules(problem, &order, &Work::default()).ok()? {
        let rule = problem.rewriting().rules().get(id).ok()?;
        sides.extend(rule.right_sides().chain([rule.lhs()]));
    }
    let used: FxHashSet<_> = sides.into_iter().flat_map(Term::subterms).filter_map(Term::root).collect();
    order.symbols.retain(|entry| entry.annotated || used.contains(&entry.symbol));
    Some(order)
}
