//! The reduction pair processor with #-sums, for either strategy. The conditions have the paper's numbers.

use serde::{Deserialize, Serialize};

use crate::adp::AdpProblem;
use crate::interpretation::{Algebra, Interpretation};
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::rule::RuleId;
use crate::rule_set::RuleSet;
use crate::term::Term;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ReductionPair {
    pub interpretation: Interpretation,
    pub strict: Vec<StrictBranch>,
}

/// A strict rule or ADP, and the branch that decreases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StrictBranch {
    pub rule: RuleId,
    pub branch: usize,
}

impl StrictBranch {
    pub fn sides(self, rules: &RuleSet) -> Result<(&Term, &Term), Rejection> {
        let rule = rules.get(self.rule)?;
        let branch = rule.branches().get(self.branch).ok_or(Rejection::NoSuchBranch(self.rule, self.branch))?;
        Ok((rule.lhs(), &branch.rhs))
    }
}

pub(crate) fn apply(problem: &AdpProblem, step: &ReductionPair, work: &Work) -> Result<AdpProblem, Rejection> {
    let mut algebra = Algebra::new(&step.interpretation, work)?;
    // (1). An ADP without annotations has the #-sum 0, and no value is below that.
    for &adp in problem.annotated.keys() {
        let rule = problem.all.get(adp)?;
        let left = algebra.annotated_value(rule.lhs())?;
        let right = algebra.expected(rule, |algebra, at, _| algebra.sharp_sum(problem.annotations_in(adp, at)))?;
        require(algebra.is_at_least(&left, &right)?, Rejection::SumIncreases(adp))?;
    }
    for strict @ &StrictBranch { rule: adp, branch } in &step.strict {
        let (lhs, rhs) = strict.sides(&problem.all)?;
        // (2a)
        let (left, right) = (algebra.annotated_value(lhs)?, algebra.sharp_sum(problem.annotations_in(adp, branch))?);
        require(algebra.is_greater(&left, &right)?, Rejection::BranchNotStrict(adp, branch))?;
        // (2b)
        if problem.flagged.contains(adp) {
            let (left, right) = (algebra.value(lhs)?, algebra.value(rhs)?);
            require(algebra.is_at_least(&left, &right)?, Rejection::StrictBranchIncreases(adp, branch))?;
        }
    }
    // (3)
    for (adp, rule) in problem.flagged.iter() {
        require(algebra.is_weak_in_expectation(rule)?, Rejection::ValueIncreases(adp))?;
    }
    Ok(problem.without_annotations_of(step.strict.iter().map(|strict| strict.rule)))
}
