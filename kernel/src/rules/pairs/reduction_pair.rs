//! The reduction pair processor for classical pairs, and its strictly monotone form, which removes rules too.
//!
//! Along a chain, the terms never rise in a well-founded order. So they fall only finitely often.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::base::hash::Set;
use crate::base::ids::{PairId, RuleId};
use crate::base::limits::Work;
use crate::estimates::Usability;
use crate::goals::DpProblem;
use crate::interpretations::path_order::{Comparison, Order, ReductionPair, Relation};
use crate::rejection::{DecreaseFlaw, FunctionFlaw, Rejection, require};
use crate::terms::Term;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PairRuleRemoval {
    pub order: Order,
    pub strict: Vec<PairId>,
    pub keep: Vec<RuleId>,
}

/// The rules that must not increase: the usable ones under the order's argument filter, for innermost
/// rewriting or minimal chains, and otherwise all.
fn rules_to_orient(problem: &DpProblem, order: &ReductionPair, work: &Work) -> Result<BTreeSet<RuleId>, Rejection> {
    if !problem.has_terminating_arguments() {
        return Ok(problem.rewriting.rules.iter().map(|(id, _)| id).collect());
    }
    let regards = |symbol: &_, annotated, index| order.regards(symbol, annotated, index);
    problem.rewriting.usable_under(problem.pairs.values(), Usability::ByUnification, &regards, work)
}

/// The rules that a step with this order has to orient, for a reader of the proof.
pub fn oriented_rules(problem: &DpProblem, order: &Order, work: &Work) -> Result<BTreeSet<RuleId>, Rejection> {
    rules_to_orient(problem, &ReductionPair::new(order, work)?, work)
}

pub(crate) fn require_finitely_often(
    problem: &DpProblem,
    order: &Order,
    strict: &[PairId],
    work: &Work,
) -> Result<(), Rejection> {
    let order = ReductionPair::new(order, work)?;
    let mut comparison = Comparison::new(&order);
    pairs_decrease(problem, strict, &mut comparison)?;
    rules_do_not_rise(problem, &rules_to_orient(problem, &order, work)?, &mut comparison).map(drop)
}

/// A rule may go if it is strict or need not be oriented. The normal forms and minimality stay.
pub(crate) fn remove_rules(problem: &DpProblem, step: &PairRuleRemoval, work: &Work) -> Result<DpProblem, Rejection> {
    order_is_on_numbers(&step.order)?;
    let order = ReductionPair::new(&step.order, work)?;
    let oriented = rules_to_orient(problem, &order, work)?;
    symbols_are_strictly_monotone(problem, &oriented, &order, work)?;
    let kept = problem.rewriting.rules.subset(step.keep.iter().copied(), work)?;
    let mut comparison = Comparison::new(&order);
    pairs_decrease(problem, &step.strict, &mut comparison)?;
    // (5)
    for id in rules_do_not_rise(problem, &oriented, &mut comparison)? {
        require(kept.contains(id), DecreaseFlaw::RuleNotStrict(id))?;
    }
    let mut rest = problem.without(&step.strict)?;
    rest.rewriting.rules = kept.into();
    Ok(rest)
}

/// (1) No pair rises, and the strict ones fall.
pub(super) fn pairs_decrease(
    problem: &DpProblem,
    strict: &[PairId],
    comparison: &mut Comparison,
) -> Result<(), Rejection> {
    let strict: Set<&PairId> = strict.iter().collect();
    for (id, pair) in &problem.pairs {
        let relation = comparison.of_pair(pair)?;
        require(relation >= Relation::Weak, DecreaseFlaw::PairIncreases(*id))?;
        require(relation == Relation::Strict || !strict.contains(id), DecreaseFlaw::PairNotStrict(*id))?;
    }
    Ok(())
}

/// (2) Gives the rules that do not fall either.
fn rules_do_not_rise(
    problem: &DpProblem,
    oriented: &BTreeSet<RuleId>,
    comparison: &mut Comparison,
) -> Result<Vec<RuleId>, Rejection> {
    let mut weak = Vec::new();
    for &id in oriented {
        match comparison.of_rule(problem.rewriting.rules.get(id)?)? {
            Relation::Unrelated => return Err(DecreaseFlaw::RuleIncreases(id).into()),
            Relation::Weak => weak.push(id),
            Relation::Strict => {}
        }
    }
    Ok(weak)
}

/// (3)
fn order_is_on_numbers(order: &Order) -> Result<(), Rejection> {
    require(order.natural > 0 && order.arctic == 0 && !order.path, FunctionFlaw::CannotRemoveRules)
}

/// (4) So a rule that falls makes the whole term fall.
fn symbols_are_strictly_monotone(
    problem: &DpProblem,
    oriented: &BTreeSet<RuleId>,
    order: &ReductionPair,
    work: &Work,
) -> Result<(), Rejection> {
    let mut sides: Vec<(&Term, bool)> =
        problem.pairs.values().flat_map(|pair| [(&pair.lhs, true), (&pair.rhs, true)]).collect();
    for &id in oriented {
        sides.extend(problem.rewriting.rules.get(id)?.sides().map(|side| (side, false)));
    }
    let mut seen = Set::default();
    for (side, is_pair) in sides {
        for (place, term) in side.walk(work)?.enumerate() {
            let annotated = is_pair && place == 0;
            if let Some(symbol) = term.root().filter(|&symbol| seen.insert((symbol, annotated))) {
                order.require_monotone(symbol, annotated)?;
            }
        }
    }
    Ok(())
}
