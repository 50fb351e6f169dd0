//! Rewriting the right side of a pair.
//!
//! A redex may be rewritten ahead of its arguments if its innermost evaluation leaves no choice.

use serde::{Deserialize, Serialize};

use crate::base::ids::{PairId, RuleId};
use crate::base::limits::Work;
use crate::estimates::{Pair, Usability};
use crate::goals::DpProblem;
use crate::rejection::{GoalFlaw, Missing, Rejection, require};
use crate::statement::{CriticalPair, RuleSet, critical_pairs, sure_step};
use crate::terms::Position;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RewritePair {
    pub pair: PairId,
    /// A position of the right side, below its root.
    pub position: Position,
    pub with: RuleId,
}

pub(crate) fn apply(problem: &DpProblem, step: &RewritePair, work: &Work) -> Result<DpProblem, Rejection> {
    // (1)
    problem.rewriting.require_innermost()?;
    let Pair { lhs, rhs } = problem.pair(step.pair)?;
    let redex = rhs.at(&step.position.0).filter(|_| !step.position.0.is_empty());
    let redex = redex.ok_or_else(|| Missing::NoSuchPosition(step.position.clone()))?;
    let usable = problem.rewriting.usable_rules([(redex, lhs)], Usability::ByUnification, &|_, _| true, work)?;
    let usable = problem.rewriting.rules.subset(usable, work)?;
    overlaps_are_trivial(&usable, work)?;
    // (2)
    let rewritten = Pair { lhs: lhs.clone(), rhs: sure_step(&usable, rhs, &step.position, step.with, work)? };
    problem.replacing(step.pair, &[rewritten], work)
}

/// (3) Each critical pair is at the root, and has equal sides.
fn overlaps_are_trivial(usable: &RuleSet, work: &Work) -> Result<(), Rejection> {
    for CriticalPair { outer, inner, at_root, terms } in critical_pairs(usable, work)? {
        require(at_root && terms[0] == terms[1], GoalFlaw::Overlap(outer, inner))?;
    }
    Ok(())
}
