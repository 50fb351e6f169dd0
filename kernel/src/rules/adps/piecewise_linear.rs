//! The reduction pair processor for piecewise-linear functions, for either strategy.
//!
//! As with polynomials, the #-sum must not rise in expectation. But a function with tests need not be affine, or even
//! monotone, so it matters how a step below it changes its argument. Each function states what it needs, and each
//! rule must meet the [demand](crate::interpretations::demand) of all that can stand above it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::arithmetic::{Affine, Region};
use crate::base::ids::RuleId;
use crate::base::limits::{Limit, Work};
use crate::goals::{AdpProblem, Annotation};
use crate::interpretations::demand::{Demand, demands};
use crate::interpretations::piecewise::{Algebra, Function, Piece};
use crate::rejection::{DecreaseFlaw, Rejection, require};
use crate::statement::Rule;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PiecewiseLinear {
    pub functions: Vec<Function>,
    pub strict: BTreeSet<RuleId>,
}

pub(crate) fn apply(problem: &AdpProblem, step: &PiecewiseLinear, work: &Work) -> Result<AdpProblem, Rejection> {
    // (1)
    let algebra = Algebra::new(&step.functions, work)?;
    require_decrease(problem, &algebra, &step.strict, work)?;
    Ok(problem.without_annotations_of(step.strict.iter().copied()))
}

/// (2) to (4).
pub(super) fn require_decrease(
    problem: &AdpProblem,
    algebra: &Algebra,
    strict: &BTreeSet<RuleId>,
    work: &Work,
) -> Result<(), Rejection> {
    let demands = demands(problem, &algebra.needs, work)?;
    for (&adp, &demand) in &demands {
        demand_is_met(adp, problem.all.get(adp)?, demand, algebra, work)?;
    }
    for &adp in problem.annotated.keys().chain(strict).collect::<BTreeSet<_>>() {
        let (rule, is_strict) = (problem.all.get(adp)?, strict.contains(&adp));
        // Any other demand, or none, keeps the annotated terms above the redex from growing in each branch.
        let may_raise = is_strict && demands.get(&adp) == Some(&Demand::Expected);
        for case in cases(rule, problem.annotations_of(adp), may_raise, algebra, work)? {
            sum_does_not_rise(adp, rule, &case, work)?;
            if is_strict {
                sum_falls(adp, rule, &case, work)?;
            }
        }
    }
    Ok(())
}

/// (2)
fn demand_is_met(adp: RuleId, rule: &Rule, demand: Demand, algebra: &Algebra, work: &Work) -> Result<(), Rejection> {
    for (region, falls) in flat_drops(algebra, rule, work)? {
        require(meets(demand, rule, &region, &falls, work)?, DecreaseFlaw::DemandNotMet(adp))?;
    }
    Ok(())
}

/// (3) `[ℓ#] ≥ E[V(r)]`.
fn sum_does_not_rise(adp: RuleId, rule: &Rule, case: &Case, work: &Work) -> Result<(), Rejection> {
    require(meets(Demand::Expected, rule, &case.region, &case.sum_drops, work)?, DecreaseFlaw::SumIncreases(adp))
}

/// (4) At each point of the region, the #-sum falls in expectation, or in a branch whose flat value, if given, does
/// not rise. The functions have finitely many denominators, so each fall has a fixed least size.
fn sum_falls(adp: RuleId, rule: &Rule, case: &Case, work: &Work) -> Result<(), Rejection> {
    let expected = rule.expectation(&case.sum_drops, work)?;
    // The points at which nothing has fallen so far.
    let mut rest = case.region.clone();
    for (branch, drop) in case.sum_drops.iter().chain([&expected]).enumerate() {
        if case.flat_drops.get(branch).map_or(Ok(true), |flat| rest.implies(flat, work))? {
            let Some(part) = rest.part(&Affine::default().minus(drop, work)?, false, work)? else { return Ok(()) };
            rest = part;
        }
    }
    Err(DecreaseFlaw::NotStrict(adp).into())
}

/// Values of an ADP's variables for which all its terms are affine.
struct Case {
    region: Region,
    /// `[ℓ#] − V(r)` for each branch.
    sum_drops: Vec<Affine>,
    /// `[ℓ] − [r]` for each branch, if that was asked for.
    flat_drops: Vec<Affine>,
}

/// Cases that cover all values of the variables.
fn cases(
    rule: &Rule,
    annotations: &[Annotation],
    with_flat: bool,
    algebra: &Algebra,
    work: &Work,
) -> Result<Vec<Case>, Limit> {
    let mut pieces = if with_flat { flat_drops(algebra, rule, work)? } else { vec![Piece::default()] };
    for term in annotations.iter().map(|mark| &mark.pair.rhs).chain([rule.lhs()]) {
        pieces = algebra.push(term, true, pieces, work)?;
    }
    let case = |(region, mut flat_drops): Piece| {
        let values = flat_drops.split_off(flat_drops.len() - annotations.len() - 1);
        let left = &values[annotations.len()];
        let mut sum_drops = left.copies(rule.branches().len(), rule.lhs().variable_bound() as usize, work)?;
        for (mark, value) in annotations.iter().zip(&values) {
            sum_drops[mark.branch] = sum_drops[mark.branch].minus(value, work)?;
        }
        Ok(Case { region, sum_drops, flat_drops })
    };
    pieces.into_iter().map(case).collect()
}

/// `[ℓ] − [r]` for each branch `r`.
pub fn flat_drops(algebra: &Algebra, rule: &Rule, work: &Work) -> Result<Vec<Piece>, Limit> {
    let mut pieces = vec![Piece::default()];
    for term in rule.sides() {
        pieces = algebra.push(term, false, pieces, work)?;
    }
    for (_, values) in &mut pieces {
        *values = values[1..].iter().map(|right| values[0].minus(right, work)).collect::<Result<_, _>>()?;
    }
    Ok(pieces)
}

/// Whether a value that falls by `drops[i]` in branch `i` meets the demand in all of the region.
pub fn meets(demand: Demand, rule: &Rule, region: &Region, drops: &[Affine], work: &Work) -> Result<bool, Limit> {
    if demand == Demand::Expected {
        return region.implies(&rule.expectation(drops, work)?, work);
    }
    drops.iter().try_fold(true, |so_far, drop| {
        let rise = Affine::default().minus(drop, work)?;
        Ok(so_far && region.implies(drop, work)? && (demand == Demand::Sure || region.implies(&rise, work)?))
    })
}
