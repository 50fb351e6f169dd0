//! Rewriting without probabilities.

use super::rule_set::RuleSet;
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::rejection::{Missing, Rejection, TransformationFlaw};
use crate::terms::{Position, Term, matches};

/// One step with a rule that has one branch.
pub fn sure_step(
    rules: &RuleSet,
    term: &Term,
    position: &Position,
    with: RuleId,
    work: &Work,
) -> Result<Term, Rejection> {
    let (lhs, rhs) = rules.sure_sides(with)?;
    work.spend(term.size() + 4 * rhs.size())?;
    let missing = || Missing::NoSuchPosition(position.clone());
    let redex = term.at(&position.0).ok_or_else(missing)?;
    let matcher = matches(lhs, redex).ok_or_else(|| TransformationFlaw::NoMatch(with, redex.clone()))?;
    let result = term.replace(&position.0, matcher.apply(rhs)).ok_or_else(missing)?.within_limits()?;
    work.spend(result.size())?;
    Ok(result)
}
