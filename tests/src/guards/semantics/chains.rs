//! Random chains of a classical problem. One that comes back to a term is an infinite chain.

use std::collections::BTreeSet;

use surely_kernel::Statement;
use surely_kernel::base::ids::{PairId, RuleId};
use surely_kernel::goals::{DpProblem, Goal};
use surely_kernel::limits::Work;
use surely_search::probe;

use super::{Finding, expect};
use crate::guards::dice::Dice;
use crate::guards::tree::{LARGE, Supply, Tree};

const RUNS: usize = 10;
const STEPS: usize = 24;

pub(super) struct Loop {
    pub start: Tree,
    pub pairs: BTreeSet<PairId>,
    rules: BTreeSet<RuleId>,
}

/// A step with a pair, with the steps below the root that follow it.
struct Visit {
    redex: Tree,
    pair: PairId,
    result: Tree,
    rules: Vec<RuleId>,
}

/// The loops of a few runs, each minimal if the problem asks for that. Each run must follow the graph's edges.
pub(super) fn loops(problem: &DpProblem, dice: &mut Dice) -> Result<Vec<Loop>, Finding> {
    let rules = problem.rewriting().rules().iter().flat_map(|(_, rule)| rule.right_sides().chain([rule.lhs()]));
    let supply = Supply::new(problem.pairs().values().flat_map(|pair| [&pair.lhs, &pair.rhs]).chain(rules));
    let edges = problem.edges(&Work::default()).ok();
    let node = |pair: PairId| problem.pairs().range(..pair).count();
    let mut found = Vec::new();
    for _ in 0..RUNS {
        let visits = run(problem, &supply, dice);
        for (earlier, later) in visits.iter().zip(visits.iter().skip(1)) {
            let is_edge = edges.as_ref().is_none_or(|edges| edges[node(earlier.pair)].contains(&node(later.pair)));
            expect(is_edge, "a chain of pairs follows no edge", &earlier.redex)?;
        }
        let first_repeat = |(end, last): (usize, &Visit)| {
            Some(&visits[visits[..end].iter().position(|visit| visit.redex == last.redex)?..end])
        };
        let cycle = visits.iter().enumerate().find_map(first_repeat);
        let is_minimal = |visit: &Visit| visit.result.args.iter().all(|arg| terminates(problem, arg, &mut 200));
        if let Some(cycle) = cycle.filter(|cycle| !problem.is_minimal() || cycle.iter().all(is_minimal)) {
            let (pairs, rules) = (cycle.iter().map(|visit| visit.pair), cycle.iter().flat_map(|visit| &visit.rules));
            found.push(Loop { start: cycle[0].redex.clone(), pairs: pairs.collect(), rules: rules.copied().collect() });
        }
    }
    Ok(found)
}

fn run(problem: &DpProblem, supply: &Supply, dice: &mut Dice) -> Vec<Visit> {
    let (rules, normal) = (problem.rewriting().rules(), problem.rewriting().normal().map(AsRef::as_ref));
    let mut visits: Vec<Visit> = Vec::new();
    let first = problem.pairs().values().nth(dice.below(problem.pairs().len()));
    let Some(mut tree) = first.and_then(|pair| supply.instance(&pair.lhs, normal, dice)) else { return visits };
    for _ in 0..STEPS {
        let is_ready = normal.is_none_or(|normal| tree.has_normal_arguments(normal));
        let matching = problem.pairs().iter().filter(|_| is_ready);
        let at_root: Vec<_> = matching
            .filter_map(|(id, pair)| Some((*id, Tree::instance(&pair.rhs, &tree.matched_by(&pair.lhs)?))))
            .collect();
        let below: Vec<_> = tree.redexes(rules, normal).into_iter().filter(|(at, _)| !at.is_empty()).collect();
        if let Some((pair, result)) = dice.pick(&at_root).filter(|_| below.is_empty() || !dice.one_in(3)) {
            visits.push(Visit { redex: tree, pair: *pair, result: result.clone(), rules: Vec::new() });
            tree = result.clone();
        } else if let Some((position, rule)) = dice.pick(&below) {
            let mut results = tree.rewritten(position, rules, *rule);
            tree = results.swap_remove(dice.below(results.len()));
            visits.last_mut().into_iter().for_each(|visit| visit.rules.push(*rule));
        } else {
            break;
        }
        if tree.size() > LARGE {
            break;
        }
    }
    visits
}

/// Whether all runs from the term end, within the steps that are left for all of them together.
fn terminates(problem: &DpProblem, tree: &Tree, steps_left: &mut usize) -> bool {
    let (rules, normal) = (problem.rewriting().rules(), problem.rewriting().normal().map(AsRef::as_ref));
    if *steps_left == 0 || tree.size() > LARGE {
        return false;
    }
    *steps_left -= 1;
    let redexes = tree.redexes(rules, normal).into_iter();
    redexes.flat_map(|(at, rule)| tree.rewritten(&at, rules, rule)).all(|next| terminates(problem, &next, steps_left))
}

/// A step must leave each loop in some goal.
pub(super) fn examine(
    statement: &Statement,
    problem: &DpProblem,
    rule: &str,
    left: &[Goal],
    dice: &mut Dice,
) -> Result<(), Finding> {
    let loops = loops(problem, dice)?;
    let Some(first) = loops.first() else { return Ok(()) };
    if !["pair_graph", "remove_pairs", "pair_usable_rules", "pair_rule_removal"].contains(&rule) {
        let is_lost = left.iter().all(|goal| probe::prove(statement, goal, 1).is_some());
        return expect(!is_lost, "a problem with a loop becomes provable", &first.start);
    }
    loops.iter().try_for_each(|found| {
        let holds_it = |goal: &Goal| {
            matches!(goal, Goal::Dp(rest) if found.pairs.iter().all(|pair| rest.pairs().contains_key(pair))
                && found.rules.iter().all(|&rule| rest.rewriting().rules().contains(rule)))
        };
        expect(left.iter().any(holds_it), "a loop is lost", &found.start)
    })
}
