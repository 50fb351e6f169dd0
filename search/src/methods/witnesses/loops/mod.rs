//! Loops `t →⁺ C[tσ]` of rules that have one branch. The kernel checks them as witnesses.

mod flat;
mod positions;
mod program;
mod semi_unify;
mod unfold;
mod unifier;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use surely_kernel::certificate::Step;
use surely_kernel::schedulers::Move;
use surely_kernel::terms::{Position, Symbol, Term, Var};
use surely_kernel::{Statement, Strategy};

use super::doubts::{accepted, suspects};
use super::sequence::loop_witness;
use crate::engine::{Budget, Doubt, Method};
use program::Program;
use unfold::{Direction, FlatLoop, Unfolding};

/// The effort of each unfolding by the end of each round.
const EFFORTS: [usize; 8] = [500, 10_000, 20_000, 150_000, 300_000, 2_000_000, 4_000_000, 20_000_000];
/// What a unit of effort leaves in memory, over all directions.
const BYTES_PER_EFFORT: usize = 24;
/// The effort between two looks at the clock.
const SLICE: usize = 50_000;
/// The kernel refuses a loop whose steps are not innermost for all instances, or whose start is not basic.
/// Asking it costs as much as this effort, besides the size of the system.
const COST_OF_A_CHECK: usize = 500;

/// A variable that only the right side has can stand for the left side.
#[derive(Clone)]
pub(crate) struct ExtraVariable;

impl Method for ExtraVariable {
    type Subject = Doubt;

    fn name(&self) -> &'static str {
        "extra_variable"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, doubt: &Doubt, budget: &Budget) -> Option<Vec<Step>> {
        extra_variable(&doubt.statement, budget)
    }
}

fn extra_variable(statement: &Statement, budget: &Budget) -> Option<Vec<Step>> {
    let rules = statement.system.rules().iter().filter(|_| statement.strategy == Strategy::Full);
    rules.filter(|(_, rule)| rule.has_extra_variable()).take_while(|_| !budget.stopped()).find_map(|(id, rule)| {
        let (lhs, rhs) = (rule.lhs(), rule.right_sides().next()?);
        let first = Var(lhs.variable_bound());
        let position = rhs.visit(&mut |path, term| match term.as_var() {
            Some(var) if var == first => Err(Position(path.to_vec())),
            _ => Ok(()),
        });
        let value = |var| (Var(var), if var == first.0 { lhs.clone() } else { Term::var(Var(var)) });
        let bindings = (first.0..rhs.variable_bound()).map(value).collect();
        let step = Move::Rewrite { position: Position::default(), rule: id, bindings };
        accepted(statement, loop_witness(lhs.clone(), vec![step], position.err()?), budget)
    })
}

/// Unfolds the dependency pairs in several directions, and goes on in each round from where it was.
#[derive(Clone, Default)]
pub(crate) struct Loops(Option<Unfoldings>);

impl Method for Loops {
    type Subject = Doubt;

    fn name(&self) -> &'static str {
        "loops"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, doubt: &Doubt, budget: &Budget) -> Option<Vec<Step>> {
        let suspects = suspects(doubt).map(|suspects| suspects.into_iter().cloned().collect());
        // With fewer suspects, a new search gets further than the old one.
        self.0.take_if(|unfoldings| unfoldings.suspects != suspects);
        let unfoldings = self.0.get_or_insert_with(|| Unfoldings::new(&doubt.statement, suspects));
        let found = unfoldings.go_on(&doubt.statement, budget);
        if !unfoldings.searches.iter().all(Unfolding::is_exhausted) {
            budget.run_out();
        }
        found
    }
}

#[derive(Clone)]
struct Unfoldings {
    suspects: Option<FxHashSet<Symbol>>,
    program: Arc<Program>,
    searches: Vec<Unfolding>,
    effort: usize,
    checks: usize,
}

impl Unfoldings {
    fn new(statement: &Statement, suspects: Option<FxHashSet<Symbol>>) -> Self {
        let rules = statement.system.rules();
        let is_open = |symbol: &Symbol| suspects.as_ref().is_none_or(|suspects| suspects.contains(symbol));
        let program = Arc::new(Program::new(rules, is_open));
        // An innermost loop is one of full rewriting too.
        let directions: &[Direction] = match statement.strategy {
            Strategy::Full => &[Direction::Needed, Direction::Forward, Direction::Backward, Direction::Innermost],
            _ if rules.iter().any(|(_, rule)| rule.has_extra_variable()) => &[],
            _ => &[Direction::Innermost],
        };
        let searches = directions.iter().map(|&direction| Unfolding::new(program.clone(), direction)).collect();
        Self { suspects, program, searches, effort: 0, checks: 0 }
    }

    fn go_on(&mut self, statement: &Statement, budget: &Budget) -> Option<Vec<Step>> {
        let effort = budget.fitting(budget.by_round(&EFFORTS), BYTES_PER_EFFORT);
        let most_checks = 4 + effort / (COST_OF_A_CHECK + statement.system.rules().size());
        while self.effort < effort && !budget.stopped() && !self.searches.iter().all(Unfolding::is_exhausted) {
            self.effort = effort.min(self.effort + SLICE);
            for search in &mut self.searches {
                while self.checks < most_checks
                    && let Some(found) = search.next_loop(self.effort)
                {
                    self.checks += 1;
                    let steps = confirm(statement, &self.program, found, budget);
                    if steps.is_some() || budget.stopped() {
                        return steps;
                    }
                }
            }
        }
        None
    }
}

/// For the kernel's innermost steps a variable stands for any normal form. If that is too much, a constant
/// that no rule has takes its place.
fn confirm(statement: &Statement, program: &Program, found: FlatLoop, budget: &Budget) -> Option<Vec<Step>> {
    let rewrite = |(position, rule)| Move::Rewrite { position: Position(position), rule, bindings: Vec::new() };
    let moves: Vec<Move> = found.steps.into_iter().map(rewrite).collect();
    let attempt = |start| accepted(statement, loop_witness(start, moves.clone(), Position(found.end.clone())), budget);
    let start = program.term(&found.start);
    attempt(start.clone()).or_else(|| {
        let constant = Term::app(program.unused_constant(), Vec::new());
        attempt(start.map_variables(&mut |_| constant.clone()))
    })
}
