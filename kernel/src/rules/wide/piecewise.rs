//! The reduction pair processor for piecewise-linear functions, for either strategy.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::demand::{Demand, demands};
use super::function::{Algebra, Function, Piece};
use super::region::{Affine, Region};
use crate::adp::AdpProblem;
use crate::limits::{Limit, Work};
use crate::rejection::{Rejection, require};
use crate::rule::{Rule, RuleId};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PiecewiseLinear {
    pub functions: Vec<Function>,
    pub strict: BTreeSet<RuleId>,
}

pub(crate) fn apply(problem: &AdpProblem, step: &PiecewiseLinear, work: &Work) -> Result<AdpProblem, Rejection> {
    let algebra = Algebra::new(&step.functions, work)?;
    let demands = demands(problem, &algebra.needs, work)?;
    for (&adp, &demand) in &demands {
        let rule = problem.all.get(adp)?;
        for (region, drops) in flat_drops(&algebra, rule, work)? {
            require(meets(demand, rule, &region, &drops, work)?, Rejection::DemandNotMet(adp))?;
        }
    }
    for &adp in problem.annotated.keys().chain(&step.strict).collect::<BTreeSet<_>>() {
        let (rule, annotations) = (problem.all.get(adp)?, problem.annotations_of(adp));
        // Any other demand, or none, keeps the annotated terms above the redex from growing in each branch.
        let may_raise = step.strict.contains(&adp) && demands.get(&adp) == Some(&Demand::Expected);
        let mut pieces = if may_raise { flat_drops(&algebra, rule, work)? } else { vec![Piece::default()] };
        for term in annotations.iter().map(|mark| &mark.pair.rhs).chain([rule.lhs()]) {
            pieces = algebra.push(term, true, pieces, work)?;
        }
        for (region, mut flat) in pieces {
            let values = flat.split_off(flat.len() - annotations.len() - 1);
            work.keep(
                rule.branches().len() * (values[annotations.len()].words() + rule.lhs().variable_bound() as usize),
            )?;
            let mut drops = vec![values[annotations.len()].clone(); rule.branches().len()];
            for (mark, value) in annotations.iter().zip(&values) {
                drops[mark.branch] = drops[mark.branch].minus(value, work)?;
            }
            require(meets(Demand::Expected, rule, &region, &drops, work)?, Rejection::SumIncreases(adp))?;
            if step.strict.contains(&adp) {
                require(is_strict(rule, &region, &drops, &flat, work)?, Rejection::NotStrict(adp))?;
            }
        }
    }
    Ok(problem.without_annotations_of(step.strict.iter().copied()))
}

/// `[ℓ] − [r]` for each branch `r`.
pub fn flat_drops(algebra: &Algebra, rule: &Rule, work: &Work) -> Result<Vec<Piece>, Limit> {
    let mut pieces = vec![Piece::default()];
    for term in [rule.lhs()].into_iter().chain(rule.right_sides()) {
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
        return region.implies(&expectation(rule, drops, work)?, work);
    }
    drops.iter().try_fold(true, |so_far, drop| {
        let rise = Affine::default().minus(drop, work)?;
        Ok(so_far && region.implies(drop, work)? && (demand == Demand::Sure || region.implies(&rise, work)?))
    })
}

/// At each point of the region, the #-sum must fall in expectation, or in a branch whose flat value, if given,
/// does not rise. The functions have finitely many denominators, so each fall has a fixed least size.
fn is_strict(rule: &Rule, region: &Region, drops: &[Affine], flat: &[Affine], work: &Work) -> Result<bool, Limit> {
    let mut rest = region.clone();
    for (branch, drop) in drops.iter().chain([&expectation(rule, drops, work)?]).enumerate() {
        if flat.get(branch).map_or(Ok(true), |flat| rest.implies(flat, work))? {
            let Some(part) = rest.part(&Affine::default().minus(drop, work)?, false, work)? else { return Ok(true) };
            rest = part;
        }
    }
    Ok(false)
}

fn expectation(rule: &Rule, values: &[Affine], work: &Work) -> Result<Affine, Limit> {
    let mut weighted = rule.branches().iter().zip(values);
    weighted.try_fold(Affine::default(), |total, (branch, value)| total.plus(&branch.probability, value, work))
}
