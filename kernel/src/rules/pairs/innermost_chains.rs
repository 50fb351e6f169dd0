//! The switch to innermost chains.
//!
//! The arguments in a minimal chain terminate. If the rules are locally confluent, each has one normal form, and if
//! they leave the patterns of the pairs alone, the chain goes on when its arguments are replaced by these.

use serde::{Deserialize, Serialize};

use crate::base::hash::Set;
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::goals::DpProblem;
use crate::rejection::{GoalFlaw, Rejection, TransformationFlaw, require};
use crate::statement::{CriticalPair, RuleSet, critical_pairs, sure_step};
use crate::terms::{Position, Term, unify};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct InnermostChains {
    pub joins: Vec<Join>,
}

/// Two terms, and for each the steps to their common reduct.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Join {
    pub terms: [Term; 2],
    pub steps: [Vec<(Position, RuleId)>; 2],
}

pub(crate) fn apply(problem: &DpProblem, step: &InnermostChains, work: &Work) -> Result<DpProblem, Rejection> {
    let rules = &problem.rewriting.rules;
    // (1)
    require(problem.minimal && problem.rewriting.normal.is_none(), GoalFlaw::NotFullAndMinimal)?;
    require_stable_patterns(problem, work)?;
    joins_meet(rules, &step.joins, work)?;
    critical_pairs_are_joined(rules, &step.joins, work)?;
    let mut innermost = problem.clone();
    innermost.rewriting.normal = Some(rules.clone());
    Ok(innermost)
}

/// (2) No rule overlaps the left side of a pair below its root.
pub fn require_stable_patterns(problem: &DpProblem, work: &Work) -> Result<(), Rejection> {
    for (&id, pair) in &problem.pairs {
        for pattern in pair.lhs.walk(work)?.skip(1).filter(|term| term.root().is_some()) {
            for (inner, rule) in problem.rewriting.rules.candidates(pattern, work)? {
                require(unify(pattern, rule.lhs_apart(), work)?.is_none(), GoalFlaw::OverlapsPair(inner, id))?;
            }
        }
    }
    Ok(())
}

/// (3)
fn joins_meet(rules: &RuleSet, joins: &[Join], work: &Work) -> Result<(), Rejection> {
    let reduct = |term: &Term, steps: &[(Position, RuleId)]| {
        steps.iter().try_fold(term.clone(), |term, (position, with)| sure_step(rules, &term, position, *with, work))
    };
    for (index, Join { terms, steps }) in joins.iter().enumerate() {
        require(reduct(&terms[0], &steps[0])? == reduct(&terms[1], &steps[1])?, TransformationFlaw::NoJoin(index))?;
    }
    Ok(())
}

/// (4)
fn critical_pairs_are_joined(rules: &RuleSet, joins: &[Join], work: &Work) -> Result<(), Rejection> {
    let joined: Set<&[Term; 2]> = joins.iter().map(|join| &join.terms).collect();
    for CriticalPair { outer, inner, terms, .. } in critical_pairs(rules, work)? {
        require(terms[0] == terms[1] || joined.contains(&terms), GoalFlaw::Overlap(outer, inner))?;
    }
    Ok(())
}
