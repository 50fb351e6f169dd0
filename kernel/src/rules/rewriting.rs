//! The rewriting processor: sound for innermost rewriting only.

use serde::{Deserialize, Serialize};

use super::reduction_pair::StrictBranch;
use crate::adp::{AdpProblem, Annotation};
use crate::annotated::{Annotated, Reposition, rewrite};
use crate::estimate::Usability;
use crate::limits::Work;
use crate::number::product;
use crate::rejection::{Rejection, require};
use crate::rule::{Branch, Rule, RuleId};
use crate::rule_set::RuleSet;
use crate::statement::Strategy;
use crate::term::{Position, Term, Var, matches};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rewrite {
    pub adp: RuleId,
    pub branch: usize,
    pub position: Position,
    /// The ADP that rewrites the redex.
    pub with: RuleId,
    pub vrf: Vec<Reposition>,
}

/// The old ADP stays, flat. In the new one, the results of the step stand in the place of the branch.
pub(crate) fn apply(problem: &AdpProblem, step: &Rewrite, work: &Work) -> Result<AdpProblem, Rejection> {
    problem.require_innermost()?;
    let (lhs, rhs) = StrictBranch { rule: step.adp, branch: step.branch }.sides(&problem.all)?;
    let old = problem.all.get(step.adp)?;
    work.keep(old.size())?;
    let annotated = |branch: usize, term: &Term| Annotated {
        term: term.clone(),
        marks: problem.annotations_in(step.adp, branch).iter().map(|mark| (*mark.position).clone()).collect(),
    };
    let subject = annotated(step.branch, rhs);
    require(!subject.marks.iter().any(|mark| step.position.is_prefix_of(mark)), Rejection::AnnotatedRedex)?;
    // The redex need not be innermost in the ADP: its instances are what the three cases are about.
    let results = rewrite(problem, &subject, (&step.position, step.with), &step.vrf, Strategy::Full, work)?;
    let redex = rhs.at(&step.position.0).ok_or_else(|| Rejection::NoSuchPosition(step.position.clone()))?;
    require_a_case(problem, redex, lhs, step.with, work)?;

    let (mut branches, mut marks) = (Vec::new(), Vec::new());
    for (index, Branch { probability, rhs }) in old.branches().iter().enumerate() {
        let unchanged = [(num_traits::one(), annotated(index, rhs))];
        for (share, result) in if index == step.branch { results.as_slice() } else { &unchanged } {
            marks.extend(result.marks.iter().map(|position| (branches.len(), position.clone())));
            branches.push(Branch { probability: product(probability, share, work)?, rhs: result.term.clone() });
        }
    }
    let names = (0..lhs.variable_bound()).map_while(|var| old.variable_name(Var(var))).map(str::to_owned);
    let new = Rule::derived(lhs.clone(), branches, names.collect(), work)?;
    let marks = marks.into_iter().map(|(branch, position)| Annotation::new(&new, branch, position, work));
    let marks = marks.collect::<Result<_, _>>()?;
    problem.without_annotations_of([step.adp]).with_derived(step.adp, vec![(new, marks)], work)
}

/// The paper's side conditions for rewriting `redex`, in an ADP with the left side `lhs`, with the ADP `with`.
pub fn require_a_case(
    problem: &AdpProblem,
    redex: &Term,
    lhs: &Term,
    with: RuleId,
    work: &Work,
) -> Result<(), Rejection> {
    let rule = problem.flagged.get(with)?;
    let rewriting = problem.rewriting();
    let usable = rewriting.usable_rules([(redex, lhs)], Usability::ByRoot, &|_, _| true, work)?;
    let usable = without_instances(&problem.flagged.subset(usable, work)?, work)?;
    usable.require_non_overlapping(work)?;
    let linear_and_non_erasing = rule.is_linear() && !rule.is_erasing();
    let all_sure = usable.iter().all(|(_, rule)| rule.is_sure());
    let ground_and_innermost = redex.variable_bound() == 0 && problem.all.has_normal_arguments(redex, work)?;
    usable.get(with)?;
    require(linear_and_non_erasing || all_sure || ground_and_innermost, Rejection::NoRewritingCase(with))
}

/// A flat instance of an earlier rule adds no step, so it adds no choice.
fn without_instances(rules: &RuleSet, work: &Work) -> Result<RuleSet, Rejection> {
    let mut kept = Vec::new();
    for (id, rule) in rules.iter() {
        let earlier: Vec<_> =
            rules.candidates(rule.lhs(), work)?.into_iter().filter(|(other, _)| *other < id).collect();
        work.spend(earlier.iter().map(|(_, other)| rule.size() + other.size()).sum())?;
        let is_more_general = |(_, other): &(RuleId, &Rule)| {
            matches(other.lhs(), rule.lhs()).is_some_and(|matcher| other.branches_under(&matcher) == rule.branches())
        };
        if !earlier.iter().any(is_more_general) {
            kept.push(id);
        }
    }
    rules.subset(kept, work)
}
