//! The rewriting processor: sound for innermost rewriting only.
//!
//! A redex below an annotation has to be rewritten before that annotation can fire. If its evaluation leaves no
//! choice, and taking this step early changes no probability, the ADP may as well take it itself.

use serde::{Deserialize, Serialize};

use crate::arithmetic::{Rational, product};
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::estimates::Usability;
use crate::goals::{AdpProblem, Annotated, Annotation, Reposition, rewrite};
use crate::rejection::{Missing, Rejection, TransformationFlaw, require};
use crate::statement::{Branch, Rule, RuleSet, Strategy};
use crate::terms::{Position, Term, Var};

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
    let (lhs, rhs) = problem.all.branch_sides(step.adp, step.branch)?;
    let branches = problem.annotated_branches(step.adp, work)?;
    let subject = &branches[step.branch];
    redex_has_no_annotation(subject, &step.position)?;
    // The redex need not be innermost in the ADP: its instances are what the three cases are about.
    let results = rewrite(problem, subject, (&step.position, step.with), &step.vrf, Strategy::Full, work)?;
    let redex = rhs.at(&step.position.0).ok_or_else(|| Missing::NoSuchPosition(step.position.clone()))?;
    require_a_case(problem, redex, lhs, step.with, work)?;
    let mut outcomes: Vec<Outcomes> = branches.into_iter().map(|branch| vec![(num_traits::one(), branch)]).collect();
    outcomes[step.branch] = results;
    let new = with_outcomes(problem.all.get(step.adp)?, outcomes, work)?;
    problem.without_annotations_of([step.adp]).with_derived(step.adp, vec![new], work)
}

fn redex_has_no_annotation(branch: &Annotated, position: &Position) -> Result<(), Rejection> {
    require(!branch.marks.iter().any(|mark| position.is_prefix_of(mark)), TransformationFlaw::AnnotatedRedex)
}

/// What a branch becomes, with the share of each.
type Outcomes = Vec<(Rational, Annotated)>;

fn with_outcomes(old: &Rule, outcomes: Vec<Outcomes>, work: &Work) -> Result<(Rule, Vec<Annotation>), Rejection> {
    let (mut branches, mut marks) = (Vec::new(), Vec::new());
    for (Branch { probability, .. }, outcomes) in old.branches().iter().zip(outcomes) {
        for (share, outcome) in outcomes {
            marks.extend(outcome.marks.into_iter().map(|position| (branches.len(), position)));
            branches.push(Branch { probability: product(probability, &share, work)?, rhs: outcome.term });
        }
    }
    let names = (0..old.lhs().variable_bound()).map_while(|var| old.variable_name(Var(var))).map(str::to_owned);
    let new = Rule::derived(old.lhs().clone(), branches, names.collect(), work)?;
    let marks = marks.into_iter().map(|(branch, position)| Annotation::new(&new, branch, position, work));
    let marks = marks.collect::<Result<_, _>>()?;
    Ok((new, marks))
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
    // (1)
    let linear_and_non_erasing = rule.is_linear() && !rule.is_erasing();
    // (2)
    let all_sure = usable.iter().all(|(_, rule)| rule.is_sure());
    // (3)
    let ground_and_innermost = redex.variable_bound() == 0 && problem.all.has_normal_arguments(redex, work)?;
    usable.get(with)?;
    require(linear_and_non_erasing || all_sure || ground_and_innermost, TransformationFlaw::NoRewritingCase(with))
}

/// A flat instance of an earlier rule adds no step, so it adds no choice.
fn without_instances(rules: &RuleSet, work: &Work) -> Result<RuleSet, Rejection> {
    let mut kept = Vec::new();
    for (id, rule) in rules.iter() {
        let mut is_instance = false;
        for (_, earlier) in rules.candidates(rule.lhs(), work)?.into_iter().filter(|(other, _)| *other < id) {
            is_instance |= rule.is_instance_of(earlier, work)?;
        }
        if !is_instance {
            kept.push(id);
        }
    }
    rules.subset(kept, work)
}
