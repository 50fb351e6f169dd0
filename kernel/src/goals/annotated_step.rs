//! The rewrite step on annotated terms, for innermost and for full rewriting.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::adp::AdpProblem;
use crate::arithmetic::Rational;
use crate::base::hash::Set;
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::rejection::{Missing, Rejection, TransformationFlaw};
use crate::statement::{Rule, Strategy};
use crate::terms::{Position, Term, matches};

/// A flat term, and the positions of its annotations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Annotated {
    pub term: Term,
    pub marks: BTreeSet<Position>,
}

impl AdpProblem {
    /// Each branch of an ADP, with its annotations.
    pub(crate) fn annotated_branches(&self, adp: RuleId, work: &Work) -> Result<Vec<Annotated>, Rejection> {
        let rule = self.all.get(adp)?;
        work.keep(rule.size())?;
        let annotated = |(branch, term): (usize, &Term)| Annotated {
            term: term.clone(),
            marks: self.annotations_in(adp, branch).iter().map(|mark| (*mark.position).clone()).collect(),
        };
        Ok(rule.right_sides().enumerate().map(annotated).collect())
    }
}

/// One entry of a variable reposition function (VRF). A position without an entry goes to ⊥.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reposition {
    pub branch: usize,
    pub from: Position,
    pub to: Position,
}

/// Rewrites `subject` at a position with an ADP. An innermost step keeps no annotation below the redex.
pub fn rewrite(
    problem: &AdpProblem,
    subject: &Annotated,
    (at, adp): (&Position, RuleId),
    vrf: &[Reposition],
    strategy: Strategy,
    work: &Work,
) -> Result<Vec<(Rational, Annotated)>, Rejection> {
    let rule = problem.all.get(adp)?;
    require_vrf(rule, vrf)?;
    let missing = || Missing::NoSuchPosition(at.clone());
    let redex = subject.term.at(&at.0).ok_or_else(missing)?;
    let matcher = matches(rule.lhs(), redex).ok_or_else(|| TransformationFlaw::NoMatch(adp, redex.clone()))?;
    if strategy == Strategy::Innermost && !problem.all.has_normal_arguments(redex, work)? {
        return Err(TransformationFlaw::ArgumentsNotNormal(redex.clone()).into());
    }
    let keeps_above = problem.flagged.contains(adp);
    let is_outside = |mark: &&Position| !at.is_prefix_of(mark) && (keeps_above || !mark.is_prefix_of(at));
    let mut results = Vec::new();
    for (index, branch) in rule.branches_under(&matcher).into_iter().enumerate() {
        let term = subject.term.replace(&at.0, branch.rhs).ok_or_else(missing)?.within_limits()?;
        work.keep(term.size() + (1 + vrf.len()) * (1 + subject.marks.len()) * subject.term.depth() / 8)?;
        let mut marks: BTreeSet<Position> = subject.marks.iter().filter(is_outside).cloned().collect();
        if subject.marks.contains(at) {
            marks.extend(problem.annotations_in(adp, index).iter().map(|mark| at.then(&mark.position.0)));
        }
        for entry in vrf.iter().filter(|entry| entry.branch == index && strategy == Strategy::Full) {
            let (from, to) = (at.then(&entry.from.0), at.then(&entry.to.0));
            let inside = subject.marks.iter().filter_map(|mark| mark.0.strip_prefix(from.0.as_slice()));
            marks.extend(inside.map(|rest| to.then(rest)));
        }
        results.push((branch.probability, Annotated { term, marks }));
    }
    Ok(results)
}

/// A VRF sends a position of a variable to one position of the same variable. So it never copies.
fn require_vrf(rule: &Rule, vrf: &[Reposition]) -> Result<(), Rejection> {
    let mut mapped = Set::default();
    for Reposition { branch, from, to } in vrf {
        let source = rule.lhs().at(&from.0).and_then(Term::as_var);
        let target = rule.branches().get(*branch).and_then(|branch| branch.rhs.at(&to.0)?.as_var());
        if source.is_none() || source != target || !mapped.insert((branch, from)) {
            return Err(TransformationFlaw::NoVrf(from.clone()).into());
        }
    }
    Ok(())
}
