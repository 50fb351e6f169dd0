//! A walk whose steps multiply its value. Sound for either strategy.
//!
//! The logarithm of the one annotated term's value never rises in expectation, and cannot fall below 0. So it almost
//! surely falls only finitely often. Each branch names an integer that bounds its change.

use std::collections::BTreeMap;

use num_traits::{One, Signed};
use serde::{Deserialize, Serialize};

use crate::arithmetic::{Exact, Polynomial, Rational, power};
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::goals::AdpProblem;
use crate::interpretations::multilinear::{Algebra, Interpretation};
use crate::rejection::{DecreaseFlaw, FunctionFlaw, Rejection, require};
use crate::statement::Rule;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GeometricDrift {
    pub interpretation: Interpretation,
    pub base: Exact,
    /// For each ADP with annotations, in order, the exponent of each branch.
    pub exponents: Vec<Vec<i32>>,
}

impl GeometricDrift {
    /// The exponents by the numbers of their ADPs.
    pub fn by_adp(&self, problem: &AdpProblem) -> BTreeMap<RuleId, &[i32]> {
        problem.annotated.keys().copied().zip(self.exponents.iter().map(Vec::as_slice)).collect()
    }
}

/// The ADPs that have a negative exponent lose their annotations.
pub(crate) fn apply(problem: &AdpProblem, step: &GeometricDrift, work: &Work) -> Result<AdpProblem, Rejection> {
    let mut algebra = Algebra::new(&step.interpretation, work)?;
    require(step.base.0 > Rational::one(), FunctionFlaw::Base)?;
    require(step.exponents.len() == problem.annotated.len(), FunctionFlaw::Exponents)?;
    problem.require_single_annotations()?;
    no_branch_raises_a_value(problem, &mut algebra)?;
    let mut strict = Vec::new();
    for (adp, exponents) in step.by_adp(problem) {
        exponent_does_not_drift_up(adp, problem.all.get(adp)?, exponents, work)?;
        factors_are_bounded(problem, adp, (&step.base.0, exponents), &mut algebra, work)?;
        strict.extend(exponents.iter().any(|exponent| exponent.is_negative()).then_some(adp));
    }
    Ok(problem.without_annotations_of(strict))
}

/// (2) `[ℓ] ≥ [r]` for each branch of each true ADP.
fn no_branch_raises_a_value(problem: &AdpProblem, algebra: &mut Algebra) -> Result<(), Rejection> {
    for (adp, rule) in problem.flagged.iter() {
        let left = algebra.value(rule.lhs())?;
        for rhs in rule.right_sides() {
            let right = algebra.value(rhs)?;
            require(algebra.is_at_least(&left, &right)?, DecreaseFlaw::RuleIncreases(adp))?;
        }
    }
    Ok(())
}

/// (3) `E[k] ≤ 0`.
fn exponent_does_not_drift_up(adp: RuleId, rule: &Rule, exponents: &[i32], work: &Work) -> Result<(), Rejection> {
    require(exponents.len() == rule.branches().len(), FunctionFlaw::Exponents)?;
    let exponents: Vec<Rational> = exponents.iter().map(|&exponent| Rational::from_integer(exponent.into())).collect();
    require(!rule.expectation(&exponents, work)?.is_positive(), DecreaseFlaw::ExponentDrifts(adp))
}

/// (4) `[ℓ#] ≥ 1`, and `bᵏ · [ℓ#] ≥ [t#]` for each annotation, in the first components.
fn factors_are_bounded(
    problem: &AdpProblem,
    adp: RuleId,
    (base, exponents): (&Rational, &[i32]),
    algebra: &mut Algebra,
    work: &Work,
) -> Result<(), Rejection> {
    let left = algebra.annotated_value(problem.all.get(adp)?.lhs())?;
    let one = Polynomial::monomial(Rational::one(), Vec::new());
    require(left[0].dominates(&one, work)?, DecreaseFlaw::BelowOne(adp))?;
    for mark in problem.annotations_of(adp) {
        let exponent = exponents[mark.branch];
        let factor = power(base, exponent.unsigned_abs() as usize, work)?;
        let mut bound = Polynomial::default();
        bound.add_scaled(&if exponent < 0 { factor.recip() } else { factor }, &left[0], work)?;
        let right = algebra.annotated_value(&mark.pair.rhs)?;
        require(bound.dominates(&right[0], work)?, DecreaseFlaw::FactorTooSmall(adp, mark.branch))?;
    }
    Ok(())
}
