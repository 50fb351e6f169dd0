//! The reduction pair processor with #-sums, for either strategy. The conditions have the paper's numbers.
//!
//! The sum of the values of all annotated terms never rises in expectation, and a strict ADP may lower it by a
//! fixed amount. A sum that cannot fall below 0 almost surely makes only finitely many such jumps.

use serde::{Deserialize, Serialize};

use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::goals::AdpProblem;
use crate::interpretations::multilinear::{Algebra, Interpretation, StrictBranch, Value};
use crate::rejection::{DecreaseFlaw, Rejection, require};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ReductionPair {
    pub interpretation: Interpretation,
    pub strict: Vec<StrictBranch>,
    /// More strict ADPs, whose #-sum falls in expectation. They need no branch.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub in_expectation: Vec<RuleId>,
}

impl ReductionPair {
    /// Whether the step has the form of the paper's processor.
    pub(crate) fn is_natural(&self) -> bool {
        self.interpretation.is_natural() && self.in_expectation.is_empty()
    }
}

pub(crate) fn apply(problem: &AdpProblem, step: &ReductionPair, work: &Work) -> Result<AdpProblem, Rejection> {
    let mut algebra = Algebra::new(&step.interpretation, work)?;
    no_sum_rises_in_expectation(problem, &mut algebra)?;
    for &strict in &step.strict {
        sum_falls(problem, strict, &mut algebra)?;
        terms_above_do_not_rise(problem, strict, &mut algebra)?;
    }
    for &adp in &step.in_expectation {
        let (left, right) = expected_sums(problem, adp, &mut algebra)?;
        require(algebra.is_greater(&left, &right)?, DecreaseFlaw::NotStrictInExpectation(adp))?;
    }
    no_value_rises_in_expectation(problem, &mut algebra)?;
    let by_branch = step.strict.iter().map(|strict| strict.rule);
    Ok(problem.without_annotations_of(by_branch.chain(step.in_expectation.iter().copied())))
}

/// `[ℓ#]` and `E[V(r)]`.
pub(crate) fn expected_sums(
    problem: &AdpProblem,
    adp: RuleId,
    algebra: &mut Algebra,
) -> Result<(Value, Value), Rejection> {
    let rule = problem.all.get(adp)?;
    let left = algebra.annotated_value(rule.lhs())?;
    Ok((left, algebra.expected(rule, |algebra, at, _| algebra.sharp_sum(problem.annotations_in(adp, at)))?))
}

/// (1) `[ℓ#] ≥ E[V(r)]`. An ADP without annotations has the #-sum 0, and no value is below that.
pub(crate) fn no_sum_rises_in_expectation(problem: &AdpProblem, algebra: &mut Algebra) -> Result<(), Rejection> {
    for &adp in problem.annotated.keys() {
        let (left, right) = expected_sums(problem, adp, algebra)?;
        require(algebra.is_at_least(&left, &right)?, DecreaseFlaw::SumIncreases(adp))?;
    }
    Ok(())
}

/// (2a) `[ℓ#] > V(r)`.
fn sum_falls(problem: &AdpProblem, strict: StrictBranch, algebra: &mut Algebra) -> Result<(), Rejection> {
    let (lhs, _) = strict.sides(&problem.all)?;
    let left = algebra.annotated_value(lhs)?;
    let right = algebra.sharp_sum(problem.annotations_in(strict.rule, strict.branch))?;
    require(algebra.is_greater(&left, &right)?, DecreaseFlaw::BranchNotStrict(strict.rule, strict.branch))
}

/// (2b) `[ℓ] ≥ [r]`. A step with a false ADP removes the annotations above it, so nothing is asked of one.
fn terms_above_do_not_rise(problem: &AdpProblem, strict: StrictBranch, algebra: &mut Algebra) -> Result<(), Rejection> {
    if !problem.flagged.contains(strict.rule) {
        return Ok(());
    }
    let (lhs, rhs) = strict.sides(&problem.all)?;
    let (left, right) = (algebra.value(lhs)?, algebra.value(rhs)?);
    require(algebra.is_at_least(&left, &right)?, DecreaseFlaw::StrictBranchIncreases(strict.rule, strict.branch))
}

/// (3) `[ℓ] ≥ E[[r]]` for each true ADP.
pub(crate) fn no_value_rises_in_expectation(problem: &AdpProblem, algebra: &mut Algebra) -> Result<(), Rejection> {
    for (adp, rule) in problem.flagged.iter() {
        require(algebra.is_weak_in_expectation(rule)?, DecreaseFlaw::ValueIncreases(adp))?;
    }
    Ok(())
}
