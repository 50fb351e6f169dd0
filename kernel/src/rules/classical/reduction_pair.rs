//! The reduction pair processor for classical pairs, and its strictly monotone form, which removes rules too.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::order::{Comparison, Order, OrderError, ReductionPair, Relation};
use crate::dp::{DpProblem, PairId};
use crate::estimate::Usability;
use crate::hash::Set;
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::rule::RuleId;
use crate::term::Term;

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

/// Checks the pairs and the rules, and gives the rules that decrease only weakly.
fn orient(
    problem: &DpProblem,
    order: &ReductionPair,
    strict: &[PairId],
    work: &Work,
) -> Result<Vec<RuleId>, Rejection> {
    let mut comparison = Comparison::new(order);
    let strict: Set<&PairId> = strict.iter().collect();
    for (id, pair) in &problem.pairs {
        let relation = comparison.of_pair(pair)?;
        require(relation >= Relation::Weak, OrderError::PairIncreases(*id).into())?;
        require(relation == Relation::Strict || !strict.contains(id), Rejection::PairNotStrict(*id))?;
    }
    let mut weak = Vec::new();
    for id in rules_to_orient(problem, order, work)? {
        match comparison.of_rule(problem.rewriting.rules.get(id)?)? {
            Relation::Unrelated => return Err(OrderError::RuleIncreases(id).into()),
            Relation::Weak => weak.push(id),
            Relation::Strict => {}
        }
    }
    Ok(weak)
}

pub(crate) fn require_finitely_often(
    problem: &DpProblem,
    order: &Order,
    strict: &[PairId],
    work: &Work,
) -> Result<(), Rejection> {
    orient(problem, &ReductionPair::new(order, work)?, strict, work).map(drop)
}

/// A rule may go if it is strict or need not be oriented. The normal forms and minimality stay.
pub(crate) fn remove_rules(problem: &DpProblem, step: &PairRuleRemoval, work: &Work) -> Result<DpProblem, Rejection> {
    let Order { natural, arctic, path, .. } = step.order;
    require(natural > 0 && arctic == 0 && !path, OrderError::CannotRemoveRules.into())?;
    let order = ReductionPair::new(&step.order, work)?;
    let mut symbols = Set::default();
    let mut require_monotone = |side: &Term, annotated: bool| {
        work.spend(side.size())?;
        let roots =
            side.subterms().enumerate().filter_map(|(place, term)| Some((term.root()?, annotated && place == 0)));
        let mut new = roots.filter(|&(symbol, annotated)| symbols.insert((symbol.clone(), annotated)));
        new.try_for_each(|(symbol, annotated)| order.require_monotone(symbol, annotated))
    };
    for pair in problem.pairs.values() {
        [&pair.lhs, &pair.rhs].into_iter().try_for_each(|side| require_monotone(side, true))?;
    }
    for id in rules_to_orient(problem, &order, work)? {
        let rule = problem.rewriting.rules.get(id)?;
        rule.right_sides().chain([rule.lhs()]).try_for_each(|side| require_monotone(side, false))?;
    }
    let kept = problem.rewriting.rules.subset(step.keep.iter().copied(), work)?;
    for id in orient(problem, &order, &step.strict, work)? {
        require(kept.contains(id), OrderError::RuleNotStrict(id).into())?;
    }
    let mut rest = problem.without(&step.strict)?;
    rest.rewriting.rules = kept.into();
    Ok(rest)
}
