//! Guesses of the steps about the expected runtime.

use std::collections::BTreeSet;

use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{ReductProblem, RuntimeProblem};
use surely_kernel::interpretations::moments::RandomSymbol;
use surely_kernel::rules::adps::finite_model::FiniteModel;
use surely_kernel::rules::runtime::count::{Count, Measure};
use surely_kernel::rules::runtime::finite_state::{FiniteState, Finiteness};
use surely_kernel::rules::runtime::follow_calls::Copies;
use surely_kernel::rules::runtime::level::Level;
use surely_kernel::rules::runtime::moments::Moments;
use surely_kernel::rules::runtime::propagate::Propagate;
use surely_kernel::rules::runtime::reachable_rules::ReachableRules;
use surely_kernel::statement::RuleSet;

use super::functions::{Role, Shape, Signature};
use super::{Shares, all_or_some, pairs};
use crate::guards::dice::Dice;

pub(super) const RULES: Shares = &[
    ("reachable_rules", 1),
    ("follow_calls", 4),
    ("orthogonal_switch", 1),
    ("count", 10),
    ("propagate", 3),
    ("finite_state", 1),
];

pub(super) const ON_REDUCTS: Shares =
    &[("level", 4), ("forget_levels", 1), ("pair_graph", 3), ("pair_usable_rules", 1), ("remove_pairs", 2)];

pub(super) fn guess(rule: &str, problem: &RuntimeProblem, dice: &mut Dice) -> Option<Step> {
    Some(match rule {
        "reachable_rules" => {
            Step::ReachableRules(ReachableRules { keep: dice.some(problem.live().iter().map(|(id, _)| id)) })
        }
        "follow_calls" => Step::FollowCalls(copies(problem.live(), dice)),
        "orthogonal_switch" => Step::OrthogonalSwitch(copies(problem.live(), dice)),
        "count" => Step::Count(count(problem, dice)),
        "propagate" => {
            let mut rules = dice.some(problem.open());
            dice.shuffle(&mut rules);
            Step::Propagate(Propagate { rules })
        }
        "finite_state" => Step::FiniteState(FiniteState { by: dice.of([Finiteness::Termination, Finiteness::Levels]) }),
        _ => return None,
    })
}

pub(super) fn on_reducts(rule: &str, problem: &ReductProblem, dice: &mut Dice) -> Option<Step> {
    let own = problem.pairs();
    match rule {
        "level" => {
            let signature = Signature::of(own.rewriting().rules()).with_pairs(own.pairs().values()).monotone(dice);
            Some(Step::Level(Level { functions: signature.piecewise(dice) }))
        }
        "forget_levels" => Some(Step::ForgetLevels {}),
        _ => pairs::guess(rule, own, dice),
    }
}

pub(super) fn copies(rules: &RuleSet, dice: &mut Dice) -> Copies {
    Copies { copied: if dice.one_in(2) { Vec::new() } else { Signature::of(rules).positions(Role::Defined, dice) } }
}

fn count(problem: &RuntimeProblem, dice: &mut Dice) -> Count {
    let rules: BTreeSet<RuleId> = dice.some(problem.open()).into_iter().collect();
    let (flat, shape) = (Signature::of(problem.all()), Shape::draw(dice));
    let measure = match dice.below(6) {
        0 => Measure::Monotone { interpretation: flat.monotone(dice).interpretation(shape, dice) },
        1 => Measure::Multilinear { interpretation: flat.with_calls().interpretation(shape, dice) },
        2 => Measure::Piecewise { functions: flat.with_calls().piecewise(dice) },
        3 => {
            let FiniteModel { free, states, values, .. } = flat.with_calls().finite_model(BTreeSet::new(), dice);
            Measure::FiniteModel { free, states, values }
        }
        _ => Measure::Moments(moments(problem, &flat.with_calls(), dice)),
    };
    let dimension = measure.interpretation().map(|own| own.dimension).filter(|_| !dice.one_in(3));
    let degrees = dimension.map(|dimension| (0..dimension).map(|_| dice.of([0, 1, 1, 1, 2])).collect());
    Count { rules, measure, degrees, callers: earlier_rules(problem, dice) }
}

fn moments(problem: &RuntimeProblem, signature: &Signature, dice: &mut Dice) -> Moments {
    let mut shape = Shape::draw(dice);
    shape.dimension = 1;
    let (mut interpretation, mut random) = (signature.interpretation(shape, dice), Vec::new());
    let with_coins = problem.live().iter().filter(|(_, rule)| !rule.is_sure()).map(|(_, rule)| rule.root());
    for symbol in all_or_some(with_coins.collect::<BTreeSet<_>>().into_iter().collect(), dice) {
        interpretation.functions.retain(|function| function.annotated || function.symbol != *symbol);
        let moments = (0..dice.of([1, 1, 2])).map(|_| signature.polynomial(symbol, Role::Defined, shape, dice));
        random.push(RandomSymbol { symbol: symbol.clone(), moments: moments.collect() });
    }
    Moments { interpretation, random, restarts: earlier_rules(problem, dice) }
}

/// Most often none. Else rules that have a bound, or any.
fn earlier_rules(problem: &RuntimeProblem, dice: &mut Dice) -> BTreeSet<RuleId> {
    let rules = match dice.below(8) {
        0 | 1 => dice.some(problem.counted().keys().copied()),
        2 => dice.some(problem.open()),
        _ => Vec::new(),
    };
    rules.into_iter().collect()
}
