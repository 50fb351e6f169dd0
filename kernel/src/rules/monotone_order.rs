//! Strictly monotone interpretations on the rules of a system: the direct proof, and rule removal.

use serde::{Deserialize, Serialize};

use super::reduction_pair::StrictBranch;
use crate::goal::SystemProblem;
use crate::hash::Set;
use crate::interpretation::{Algebra, Interpretation};
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::rule::RuleId;
use crate::term::Term;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MonotoneOrder {
    pub interpretation: Interpretation,
    pub strict: Vec<StrictBranch>,
}

/// The paper's form: every rule is strict.
pub(crate) fn direct(system: &SystemProblem, step: &MonotoneOrder, work: &Work) -> Result<SystemProblem, Rejection> {
    let rest = remove(system, step, work)?;
    rest.rules.refuse_any(|_| true, Rejection::NotStrict)?;
    Ok(rest)
}

/// Sound for either strategy, and for duplicating rules.
pub(crate) fn remove(system: &SystemProblem, step: &MonotoneOrder, work: &Work) -> Result<SystemProblem, Rejection> {
    let mut algebra = Algebra::new(&step.interpretation, work)?;
    let mut symbols = Set::default();
    for (id, rule) in system.rules.iter() {
        let subterms = rule.right_sides().chain([rule.lhs()]).flat_map(Term::subterms);
        for symbol in subterms.filter_map(Term::root).filter(|&symbol| symbols.insert(symbol)) {
            algebra.require_monotone(symbol)?;
        }
        require(algebra.is_weak_in_expectation(rule)?, Rejection::ValueIncreases(id))?;
    }
    for strict in &step.strict {
        let (lhs, rhs) = strict.sides(&system.rules)?;
        let (left, right) = (algebra.value(lhs)?, algebra.value(rhs)?);
        require(algebra.is_greater(&left, &right)?, Rejection::BranchNotStrict(strict.rule, strict.branch))?;
    }
    let removed: Set<RuleId> = step.strict.iter().map(|strict| strict.rule).collect();
    let rest = system.rules.iter().map(|(id, _)| id).filter(|id| !removed.contains(id));
    Ok(SystemProblem { rules: system.rules.subset(rest, work)?.into(), strategy: system.strategy })
}
