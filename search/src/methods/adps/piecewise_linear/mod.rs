//! Piecewise-linear reduction pairs. Helpers and guards get their exact meaning on numbers, each annotated
//! symbol gets a decision tree over the tests that matter to it, and linear programming fills in the leaves.

mod cuts;
mod learn;
mod meaning;
mod template;

use std::collections::BTreeSet;

use surely_kernel::arithmetic::Affine;
use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::AdpProblem;
use surely_kernel::interpretations::piecewise::{Algebra, Function};
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::piecewise_linear::{Conditions, PiecewiseLinear};
use surely_kernel::terms::{Symbol, Term};

use crate::analyses::sorts::{Sorts, active_size, annotated_rules};
use crate::engine::{Budget, Method};
use cuts::Instance;
pub(crate) use learn::{affine, branch};
use meaning::Meaning;
use template::Attempt;

pub(crate) const NAME: &str = "piecewise_linear";

/// The method, with the limits of its first round.
#[derive(Clone, Copy)]
pub(crate) struct Piecewise {
    /// For each attempt, how far from a test the counters get further breaks. `None` gives them none at all.
    radii: &'static [Option<i64>],
    size: usize,
    cases: usize,
    /// For the regions, and again for each linear program.
    work: usize,
}

impl Piecewise {
    pub(crate) const COARSE: Self = Self { radii: &[None, Some(0)], size: 600, cases: 100, work: 2_000_000 };
    pub(crate) const FINE: Self = Self { radii: &[None, Some(0), Some(2)], size: 3_000, cases: 400, work: 10_000_000 };
    pub(crate) const FINEST: Self = Self { radii: &[Some(1), Some(6)], size: 3_000, cases: 1_200, work: 30_000_000 };
}

impl Method for Piecewise {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        NAME
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        self.search(problem, Aim::Removal(None), budget).map(|step| vec![Step::PiecewiseLinear(step)])
    }
}

/// What the functions are for.
#[derive(Clone, Copy)]
pub(crate) enum Aim<'a> {
    /// Some ADP is strict, where the invariant holds if there is one.
    Removal(Option<&'a Algebra<'a>>),
    /// Some of the ADPs fall by 1 in expectation.
    Count { wanted: &'a BTreeSet<RuleId>, is_bounded: bool },
    /// No ADP rises, and the functions of the annotated symbols and of these bound their arguments.
    Level(&'a BTreeSet<Symbol>),
}

impl Piecewise {
    pub(crate) fn search(self, problem: &AdpProblem, aim: Aim, budget: &Budget) -> Option<PiecewiseLinear> {
        if annotated_rules(problem).all(|(_, rule)| rule.root().arity() == 0) {
            return None;
        }
        budget.admit(active_size(problem), self.size)?;
        let work = Work::limited_to(budget.grown(self.work) as u64);
        let step = find(problem, self, aim, &work, budget);
        if work.left() == 0 {
            budget.run_out();
        }
        step
    }
}

/// What the function of an annotated symbol may do with an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// A step can change its value.
    Ignored,
    /// It has a finite sort: tests only.
    Tested,
    Counter,
}

/// The symbols of the left sides, in order, with the roles of their arguments.
pub(crate) type Roles<'a> = Vec<(&'a Symbol, Vec<Role>)>;

/// The functions of the symbols that are not annotated, and the roles of the arguments of the others.
pub(crate) fn analyse<'a>(
    problem: &'a AdpProblem,
    sorts: &Sorts<'a>,
    work: &Work,
) -> Option<(Vec<Function>, Roles<'a>)> {
    let meaning = Meaning::find(problem, sorts, work)?;
    let rules = annotated_rules(problem).chain(problem.flagged().iter());
    let functions = meaning.functions(rules.flat_map(|(_, rule)| rule.right_sides().chain([rule.lhs()])));
    Some((functions, roles(problem, sorts, &meaning)))
}

fn find(problem: &AdpProblem, method: Piecewise, aim: Aim, work: &Work, budget: &Budget) -> Option<PiecewiseLinear> {
    let sorts = match aim {
        Aim::Level(visible) => Sorts::of_problem(problem).with_whole_sizes(visible.iter()),
        _ => Sorts::of_problem(problem),
    };
    let (mut functions, roles) = analyse(problem, &sorts, work)?;
    let mut are_read = roles.iter().flat_map(|(_, roles)| roles).map(|&role| role != Role::Ignored);
    let reads_enough = if matches!(aim, Aim::Level(_)) { are_read.all(|is| is) } else { are_read.any(|is| is) };
    reads_enough.then_some(())?;
    let invariant = if let Aim::Removal(invariant) = aim { invariant } else { None };
    let algebra = Algebra::new(&functions, work).ok()?;
    let instances = instances(problem, &roles, &Conditions { algebra: &algebra, invariant, work })?;
    let cuts = cuts::find(&instances);
    let attempt = Attempt { problem, roles: &roles, instances: &instances, cuts: &cuts, aim, method, work };
    let mut step = method.radii.iter().find_map(|&radius| attempt.run(radius, budget))?;
    step.functions.append(&mut functions);
    Some(step)
}

fn roles<'a>(problem: &'a AdpProblem, sorts: &Sorts, meaning: &Meaning) -> Roles<'a> {
    let mut roles = Roles::new();
    for symbol in annotated_rules(problem).map(|(_, rule)| rule.root()) {
        let role = |index| {
            let mut calls = problem.pairs().filter(|pair| pair.rhs.root() == Some(symbol));
            match calls.all(|pair| meaning.keeps_its_value(&pair.rhs.args()[index])) {
                false => Role::Ignored,
                true if meaning.is_counter(sorts.argument(symbol, index)) => Role::Counter,
                true => Role::Tested,
            }
        };
        if roles.iter().all(|(other, _)| *other != symbol) {
            roles.push((symbol, (0..symbol.arity()).map(role).collect()));
        }
    }
    roles
}

fn instances<'a>(problem: &'a AdpProblem, roles: &Roles, conditions: &Conditions) -> Option<Vec<Instance<'a>>> {
    let Conditions { algebra, work, .. } = conditions;
    let is_read = |term: &Term, index: usize| {
        roles.iter().any(|(symbol, roles)| term.root() == Some(symbol) && roles[index] != Role::Ignored)
    };
    let mut instances = Vec::new();
    for (adp, rule) in annotated_rules(problem) {
        let marked = problem.annotations_of(adp).iter().map(|mark| &mark.pair.rhs);
        let terms: Vec<&Term> = [rule.lhs()].into_iter().chain(marked).collect();
        let mut pieces = conditions.domain(rule).ok()?;
        for term in &terms {
            for (_, argument) in term.args().iter().enumerate().filter(|(index, _)| is_read(term, *index)) {
                pieces = algebra.push(argument, false, pieces, work).ok()?;
            }
        }
        for (region, values) in pieces {
            let mut values = values.into_iter();
            let call = |term: &&'a Term| {
                let argument = |index| if is_read(term, index) { values.next() } else { Some(Affine::default()) };
                Some((term.root()?, (0..term.args().len()).map(argument).collect::<Option<_>>()?))
            };
            instances.push(Instance { adp, region, calls: terms.iter().map(call).collect::<Option<_>>()? });
        }
    }
    Some(instances)
}
