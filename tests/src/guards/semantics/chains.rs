//! Random chains of a classical problem. One that comes back to a term is an infinite chain.

use std::collections::BTreeSet;

use surely_kernel::base::ids::{PairId, RuleId};
use surely_kernel::certificate::Step;
use surely_kernel::estimates::Pair;
use surely_kernel::goals::{DpProblem, Goal};
use surely_kernel::limits::Work;

use super::{Finding, expect};
use crate::guards::dice::Dice;
use crate::guards::tree::{LARGE, Supply, Tree};

const STEPS: usize = 10;
/// How many terms are looked at to show that all runs end.
const MOST_TERMS: usize = 40;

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

/// The loop of a run, if it has one that is minimal where the problem asks for that. The run must follow the graph.
pub(super) fn random_loop(problem: &DpProblem, dice: &mut Dice) -> Result<Option<Loop>, Finding> {
    let rules = problem.rewriting().rules().iter().flat_map(|(_, rule)| rule.sides());
    let supply = Supply::new(problem.pairs().values().flat_map(|pair| [&pair.lhs, &pair.rhs]).chain(rules));
    let visits = run(problem, &supply, dice);
    if let Some([earlier, later]) = visits.windows(2).nth(dice.below(visits.len().saturating_sub(1))) {
        let [from, to] = [earlier, later].map(|visit| problem.pair(visit.pair).expect("the run took it from there"));
        let edges = problem.rewriting().edges(&[from], &[&to.lhs], &Work::default());
        expect(edges != Ok(vec![Vec::new()]), "a chain of pairs follows no edge", &earlier.redex)?;
    }
    let first_repeat = |(end, last): (usize, &Visit)| {
        Some(&visits[visits[..end].iter().position(|visit| visit.redex == last.redex)?..end])
    };
    let cycle = visits.iter().enumerate().find_map(first_repeat);
    let is_minimal = |visit: &Visit| visit.result.args.iter().all(|arg| terminates(problem, arg, &mut { MOST_TERMS }));
    Ok(cycle.filter(|cycle| !problem.is_minimal() || cycle.iter().all(is_minimal)).map(|cycle| Loop {
        start: cycle[0].redex.clone(),
        pairs: cycle.iter().map(|visit| visit.pair).collect(),
        rules: cycle.iter().flat_map(|visit| &visit.rules).copied().collect(),
    }))
}

/// The steps with a pair, and those with a rule below the root.
type Steps = (Vec<(PairId, Tree)>, Vec<(Vec<usize>, RuleId)>);

fn steps(problem: &DpProblem, tree: &Tree) -> Steps {
    let (rules, normal) = (problem.rewriting().rules(), problem.rewriting().normal().map(AsRef::as_ref));
    let is_ready = normal.is_none_or(|normal| tree.has_normal_arguments(normal));
    let result = |(id, pair): (&PairId, &Pair)| Some((*id, Tree::instance(&pair.rhs, &tree.matched_by(&pair.lhs)?)));
    let at_root = problem.pairs().iter().filter(|_| is_ready).filter_map(result).collect();
    (at_root, tree.redexes(rules, normal).into_iter().filter(|(at, _)| !at.is_empty()).collect())
}

fn run(problem: &DpProblem, supply: &Supply, dice: &mut Dice) -> Vec<Visit> {
    let (rules, normal) = (problem.rewriting().rules(), problem.rewriting().normal().map(AsRef::as_ref));
    let mut visits: Vec<Visit> = Vec::new();
    let first = problem.pairs().values().nth(dice.below(problem.pairs().len()));
    let Some(mut tree) = first.and_then(|pair| supply.instance(&pair.lhs, normal, dice)) else { return visits };
    for _ in 0..STEPS {
        let (at_root, below) = steps(problem, &tree);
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

/// The same for the chains from the term.
fn chains_end(problem: &DpProblem, tree: &Tree, steps_left: &mut usize) -> bool {
    if *steps_left == 0 || tree.size() > LARGE {
        return false;
    }
    *steps_left -= 1;
    let (at_root, below) = steps(problem, tree);
    let below = below.into_iter().flat_map(|(at, rule)| tree.rewritten(&at, problem.rewriting().rules(), rule));
    at_root.into_iter().map(|(_, next)| next).chain(below).all(|next| chains_end(problem, &next, steps_left))
}

/// A step must leave each loop in some goal. A transformation may change it, but not the term that it starts from.
pub(super) fn examine(problem: &DpProblem, step: &Step, left: &[Goal], dice: &mut Dice) -> Result<(), Finding> {
    let Some(found) = random_loop(problem, dice)? else { return Ok(()) };
    let only_removes =
        matches!(step, Step::PairGraph(_) | Step::RemovePairs(_) | Step::PairUsableRules(_) | Step::PairRuleRemoval(_));
    let holds_it = |goal: &Goal| match goal {
        Goal::Dp(rest) if only_removes => {
            found.pairs.iter().all(|pair| rest.pairs().contains_key(pair))
                && found.rules.iter().all(|&rule| rest.rewriting().rules().contains(rule))
        }
        Goal::Dp(rest) => !chains_end(rest, &found.start, &mut { MOST_TERMS }),
        _ => false,
    };
    expect(left.iter().any(holds_it), "a loop is lost", &found.start)
}
