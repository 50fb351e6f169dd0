//! Infinite sequences of steps with rules that have one branch: loops `t →⁺ C[tσ]`, and runs that count. The kernel
//! checks them as witnesses.

mod counting;
mod flat;
mod positions;
mod program;
mod semi_unify;
mod unfold;
mod unifier;

use rustc_hash::FxHashSet;
use surely_kernel::disproof::{self, Move, Witness};
use surely_kernel::goal::Goal;
use surely_kernel::rule_set::RuleSet;
use surely_kernel::step::Step;
use surely_kernel::term::{Position, Symbol, Term, Var};
use surely_kernel::{Statement, Strategy};

use crate::context::Context;
use crate::disproof::loop_witness;
use crate::method::{Find, Method};
use program::Program;
use unfold::{Direction, FlatLoop, Unfolding};

pub(crate) const METHODS: &[Method] = &[
    Method::new("extra_variable", 0, Find::Disproof(extra_variable)).beyond_the_paper(),
    Method::new("loops", 0, Find::Disproof(unfold::<500>)).beyond_the_paper(),
    Method::new("loops", 1, Find::Disproof(unfold::<10_000>)).beyond_the_paper(),
    Method::new("loops", 3, Find::Disproof(unfold::<150_000>)).beyond_the_paper(),
    Method::new("loops", 5, Find::Disproof(unfold::<2_000_000>)).beyond_the_paper(),
    Method::new("loops", 7, Find::Disproof(unfold::<20_000_000>)).beyond_the_paper(),
    Method::new("counting", 2, Find::Disproof(counting::find::<20_000>)).beyond_the_paper(),
    Method::new("counting", 4, Find::Disproof(counting::find::<300_000>)).beyond_the_paper(),
    Method::new("counting", 7, Find::Disproof(counting::find::<5_000_000>)).beyond_the_paper(),
];

/// The effort between two looks at the clock.
const SLICE: usize = 50_000;
/// The kernel refuses a loop whose steps are not innermost for all instances, or whose start is not basic.
/// Asking it costs as much as this effort, besides the size of the system.
const COST_OF_A_CHECK: usize = 500;

/// A variable that only the right side has can stand for the left side.
fn extra_variable(statement: &Statement, _: &[Goal], context: &Context) -> Option<Step> {
    let rules = statement.system.rules().iter().filter(|_| statement.strategy == Strategy::Full);
    rules.filter(|(_, rule)| rule.has_extra_variable()).take_while(|_| !context.stopped()).find_map(|(id, rule)| {
        let (lhs, rhs) = (rule.lhs(), rule.right_sides().next()?);
        let first = Var(lhs.variable_bound());
        let position = rhs.visit(&mut |path, term| match term.as_var() {
            Some(var) if var == first => Err(Position(path.to_vec())),
            _ => Ok(()),
        });
        let value = |var| (Var(var), if var == first.0 { lhs.clone() } else { Term::var(Var(var)) });
        let bindings = (first.0..rhs.variable_bound()).map(value).collect();
        let step = Move::Rewrite { position: Position::default(), rule: id, bindings };
        accepted(statement, loop_witness(lhs.clone(), vec![step], position.err()?), context)
    })
}

fn unfold<const EFFORT: usize>(statement: &Statement, open: &[Goal], context: &Context) -> Option<Step> {
    let rules = statement.system.rules();
    let suspects = suspects(rules, open);
    let program = Program::new(rules, |symbol| suspects.as_ref().is_none_or(|suspects| suspects.contains(symbol)));
    let directions: &[Direction] = match statement.strategy {
        Strategy::Full => &[Direction::Needed, Direction::Forward, Direction::Backward],
        _ if rules.iter().any(|(_, rule)| rule.has_extra_variable()) => &[],
        _ => &[Direction::Innermost],
    };
    let mut searches: Vec<Unfolding> = directions.iter().map(|&way| Unfolding::new(&program, way)).collect();
    let mut checks = 4 + EFFORT / (COST_OF_A_CHECK + rules.size());
    for budget in (0..EFFORT).step_by(SLICE).map(|spent| EFFORT.min(spent + SLICE)) {
        for search in &mut searches {
            while let Some(found) = search.next_loop(budget).filter(|_| !context.stopped()) {
                checks = checks.checked_sub(1)?;
                if let Some(step) = confirm(statement, &program, found, context) {
                    return Some(step);
                }
            }
        }
        if context.stopped() || searches.iter().all(Unfolding::is_exhausted) {
            break;
        }
    }
    None
}

/// The symbols whose calls the proof search has left open, if the open goals tell.
fn suspects<'a>(rules: &RuleSet, open: &'a [Goal]) -> Option<FxHashSet<&'a Symbol>> {
    let mut suspects = FxHashSet::default();
    for goal in open {
        let Goal::Dp(problem) = goal else { return None };
        suspects.extend(problem.pairs().values().filter_map(|pair| pair.lhs.root()));
    }
    // Uncurrying brings in symbols of its own.
    (!suspects.is_empty() && suspects.iter().all(|symbol| rules.defines(symbol))).then_some(suspects)
}

/// For the kernel's innermost steps a variable stands for any normal form. If that is too much, a constant
/// that no rule has takes its place.
fn confirm(statement: &Statement, program: &Program, found: FlatLoop, context: &Context) -> Option<Step> {
    let rewrite = |(position, rule)| Move::Rewrite { position: Position(position), rule, bindings: Vec::new() };
    let moves: Vec<Move> = found.steps.into_iter().map(rewrite).collect();
    let attempt = |start| accepted(statement, loop_witness(start, moves.clone(), Position(found.end.clone())), context);
    let start = program.term(&found.start);
    attempt(start.clone()).or_else(|| {
        let constant = Term::app(program.unused_constant(), Vec::new());
        attempt(start.map_variables(&mut |_| constant.clone()))
    })
}

fn accepted(statement: &Statement, witness: Witness, context: &Context) -> Option<Step> {
    disproof::check(statement, &witness, &context.work()).is_ok().then_some(Step::Witness(witness))
}
