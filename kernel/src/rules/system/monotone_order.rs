//! Strictly monotone interpretations on the rules of a system: the direct proof, and rule removal.
//!
//! The value of the whole term never rises in expectation, and a strict rule may lower it by a fixed amount wherever
//! it is used. A value that cannot fall below 0 almost surely makes only finitely many such jumps.

use serde::{Deserialize, Serialize};

use crate::base::hash::Set;
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::goals::SystemProblem;
use crate::interpretations::multilinear::{Algebra, Interpretation, StrictBranch};
use crate::rejection::{DecreaseFlaw, Rejection, require};
use crate::statement::RuleSet;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MonotoneOrder {
    pub interpretation: Interpretation,
    pub strict: Vec<StrictBranch>,
}

/// The paper's form: every rule is strict.
pub(crate) fn direct(system: &SystemProblem, step: &MonotoneOrder, work: &Work) -> Result<SystemProblem, Rejection> {
    let rest = remove(system, step, work)?;
    rest.rules.refuse_any(|_| true, DecreaseFlaw::NotStrict)?;
    Ok(rest)
}

/// Sound for either strategy, and for duplicating rules.
pub(crate) fn remove(system: &SystemProblem, step: &MonotoneOrder, work: &Work) -> Result<SystemProblem, Rejection> {
    let mut algebra = Algebra::new(&step.interpretation, work)?;
    symbols_are_strictly_monotone(&system.rules, &algebra)?;
    no_rule_rises_in_expectation(&system.rules, &mut algebra)?;
    for &strict in &step.strict {
        branch_falls(&system.rules, strict, &mut algebra)?;
    }
    let removed: Set<RuleId> = step.strict.iter().map(|strict| strict.rule).collect();
    system.without(|id| removed.contains(&id), work)
}

/// (1)
pub(crate) fn symbols_are_strictly_monotone(rules: &RuleSet, algebra: &Algebra) -> Result<(), Rejection> {
    let mut seen = Set::default();
    rules.symbols().filter(|&symbol| seen.insert(symbol)).try_for_each(|symbol| algebra.require_monotone(symbol))
}

/// (2) `[ℓ] ≥ E[[r]]`.
pub(crate) fn no_rule_rises_in_expectation(rules: &RuleSet, algebra: &mut Algebra) -> Result<(), Rejection> {
    rules
        .iter()
        .try_for_each(|(id, rule)| require(algebra.is_weak_in_expectation(rule)?, DecreaseFlaw::ValueIncreases(id)))
}

/// (3) `[ℓ] > [r]`.
fn branch_falls(rules: &RuleSet, strict: StrictBranch, algebra: &mut Algebra) -> Result<(), Rejection> {
    let (lhs, rhs) = strict.sides(rules)?;
    let (left, right) = (algebra.value(lhs)?, algebra.value(rhs)?);
    require(algebra.is_greater(&left, &right)?, DecreaseFlaw::BranchNotStrict(strict.rule, strict.branch))
}
