//! The reduction pair processor for piecewise-linear functions, for either strategy.
//!
//! As with polynomials, the #-sum must not rise in expectation. But a function with tests need not be affine, or even
//! monotone, so it matters how a step below it changes its argument. Each function states what it needs, and each
//! rule must meet the [demand](crate::interpretations::demand) of all that can stand above it.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::One;
use serde::{Deserialize, Serialize};

use crate::arithmetic::{Affine, Exact, Rational, Region};
use crate::base::ids::RuleId;
use crate::base::limits::{Limit, Work};
use crate::goals::{AdpProblem, Annotation};
use crate::interpretations::demand::{Demand, demands};
use crate::interpretations::piecewise::{Algebra, Function, Piece};
use crate::rejection::{DecreaseFlaw, Rejection, require};
use crate::statement::{Rule, RuleSet};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PiecewiseLinear {
    pub functions: Vec<Function>,
    pub strict: BTreeSet<RuleId>,
}

pub(crate) fn apply(problem: &AdpProblem, step: &PiecewiseLinear, work: &Work) -> Result<AdpProblem, Rejection> {
    // (1)
    let algebra = Algebra::new(&step.functions, work)?;
    let conditions = Conditions { algebra: &algebra, invariant: None, work };
    conditions.require_decrease(problem, &demands(problem, &algebra.needs, work)?, &step.strict)?;
    Ok(problem.without_annotations_of(step.strict.iter().copied()))
}

/// The conditions on the rules. With an `invariant`, they are asked only where it is 0 for the left side.
pub struct Conditions<'a> {
    pub algebra: &'a Algebra<'a>,
    pub invariant: Option<&'a Algebra<'a>>,
    pub work: &'a Work,
}

impl Conditions<'_> {
    /// (2) to (4).
    pub(crate) fn require_decrease(
        &self,
        problem: &AdpProblem,
        demands: &BTreeMap<RuleId, Demand>,
        strict: &BTreeSet<RuleId>,
    ) -> Result<(), Rejection> {
        self.require_demands(&problem.all, demands)?;
        for &adp in problem.annotated.keys().chain(strict).collect::<BTreeSet<_>>() {
            let (rule, is_strict) = (problem.all.get(adp)?, strict.contains(&adp));
            // Any other demand, or none, keeps the annotated terms above the redex from growing in each branch.
            let may_raise = is_strict && demands.get(&adp) == Some(&Demand::Expected);
            for case in self.cases(rule, problem.annotations_of(adp), may_raise)? {
                sum_does_not_rise(adp, rule, &case, self.work)?;
                if is_strict {
                    sum_falls(adp, rule, &case, self.work)?;
                }
            }
        }
        Ok(())
    }

    /// (2)
    pub(crate) fn require_demands(&self, rules: &RuleSet, demands: &BTreeMap<RuleId, Demand>) -> Result<(), Rejection> {
        for (&id, &demand) in demands {
            let rule = rules.get(id)?;
            for (region, falls) in drops_in(self.domain(rule)?, self.algebra, rule, self.work)? {
                require(meets(demand, rule, &region, &falls, self.work)?, DecreaseFlaw::DemandNotMet(id))?;
            }
        }
        Ok(())
    }

    /// Whether `[ℓ#] ≥ 1 + E[V(r)]`.
    pub(crate) fn falls_by_one(&self, problem: &AdpProblem, adp: RuleId) -> Result<bool, Rejection> {
        let (rule, one) = (problem.all.get(adp)?, Affine(vec![Exact(Rational::one())]));
        for Case { region, sum_drops, .. } in self.cases(rule, problem.annotations_of(adp), false)? {
            if !region.implies(&rule.expectation(&sum_drops, self.work)?.minus(&one, self.work)?, self.work)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Pieces without values, which cover all values of the variables at which the conditions are asked.
    pub fn domain(&self, rule: &Rule) -> Result<Vec<Piece>, Limit> {
        let Some(invariant) = self.invariant else { return Ok(vec![Piece::default()]) };
        let mut pieces = Vec::new();
        for (region, values) in invariant.push(rule.lhs(), true, vec![Piece::default()], self.work)? {
            let part = region.part(&Affine::default().minus(&values[0], self.work)?, false, self.work)?;
            pieces.extend(part.map(|part| (part, Vec::new())));
        }
        Ok(pieces)
    }

    /// Cases that cover the domain.
    fn cases(&self, rule: &Rule, annotations: &[Annotation], with_flat: bool) -> Result<Vec<Case>, Limit> {
        let (mut pieces, work) = (self.domain(rule)?, self.work);
        if with_flat {
            pieces = drops_in(pieces, self.algebra, rule, work)?;
        }
        for term in annotations.iter().map(|mark| &mark.pair.rhs).chain([rule.lhs()]) {
            pieces = self.algebra.push(term, true, pieces, work)?;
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

/// `[ℓ] − [r]` for each branch `r`.
pub fn flat_drops(algebra: &Algebra, rule: &Rule, work: &Work) -> Result<Vec<Piece>, Limit> {
    drops_in(vec![Piece::default()], algebra, rule, work)
}

/// The same in some pieces, which have no values yet.
fn drops_in(mut pieces: Vec<Piece>, algebra: &Algebra, rule: &Rule, work: &Work) -> Result<Vec<Piece>, Limit> {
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
