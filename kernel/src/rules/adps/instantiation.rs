//! Instantiation, forward instantiation and rule overlap instantiation. Each adds instances of an ADP, and
//! drops those annotations of the ADP itself that matter only in these instances.
//!
//! Every member of an infinite lineage but the first has a predecessor and a successor, and is no normal form. Each
//! of the three facts says something about its arguments, and the instances spell that out.

use serde::{Deserialize, Serialize};

use crate::base::ids::{AnnotationId, RuleId};
use crate::base::limits::Work;
use crate::estimates::{Pair, cap_inverse};
use crate::goals::{AdpProblem, Annotation};
use crate::rejection::{Rejection, TransformationFlaw, require};
use crate::statement::{Rule, Strategy};
use crate::terms::{Substitution, Term};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Instances {
    pub adp: RuleId,
    /// Each substitution lists the images of the variables 0, 1, … of the ADP.
    pub substitutions: Vec<Vec<Term>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RuleOverlap {
    pub adp: RuleId,
    pub substitutions: Vec<Vec<Term>>,
    /// The annotations of the ADP, by index, whose narrowing substitutions are all covered.
    pub covered: Vec<usize>,
}

pub(crate) fn backward(problem: &AdpProblem, step: &Instances, work: &Work) -> Result<AdpProblem, Rejection> {
    let needed = after_predecessors(problem, step.adp, work)?;
    let rest = problem.without_annotations_of([step.adp]);
    rest.with_derived(step.adp, instances(problem, step.adp, &step.substitutions, &needed, work)?, work)
}

pub(crate) fn forward(problem: &AdpProblem, step: &Instances, work: &Work) -> Result<AdpProblem, Rejection> {
    let needed = before_successors(problem, step.adp, work)?;
    let rest = problem.without_annotations_of([step.adp]);
    rest.with_derived(step.adp, instances(problem, step.adp, &step.substitutions, &needed, work)?, work)
}

pub(crate) fn rule_overlap(problem: &AdpProblem, step: &RuleOverlap, work: &Work) -> Result<AdpProblem, Rejection> {
    problem.require_innermost()?;
    let covered: Vec<AnnotationId> = step.covered.iter().map(|&index| AnnotationId { adp: step.adp, index }).collect();
    let mut needed = Vec::new();
    for &id in &covered {
        needed.extend(narrowed(problem, &problem.annotation(id)?.pair, work)?);
    }
    let rest = problem.without_annotations(&covered);
    rest.with_derived(step.adp, instances(problem, step.adp, &step.substitutions, &needed, work)?, work)
}

/// The instances of the ADP's left side that an annotation may turn into, its own included.
pub fn after_predecessors(problem: &AdpProblem, adp: RuleId, work: &Work) -> Result<Vec<Term>, Rejection> {
    let (rewriting, lhs) = (problem.rewriting(), problem.all.get(adp)?.lhs_apart());
    let mut needed = Vec::new();
    for pair in problem.pairs().filter(|pair| pair.rhs.root() == lhs.root()) {
        let capped = rewriting.cap_arguments(&pair.rhs, &pair.lhs, work)?;
        needed.extend(rewriting.meet((&capped, lhs), [lhs, &pair.lhs], work)?.map(|[instance, _]| instance));
    }
    Ok(needed)
}

/// The instances of the ADP's left side from which one of its annotations may reach an ADP with annotations.
pub fn before_successors(problem: &AdpProblem, adp: RuleId, work: &Work) -> Result<Vec<Term>, Rejection> {
    let rewriting = problem.rewriting();
    let mut needed = Vec::new();
    for Annotation { pair, .. } in problem.annotations_of(adp) {
        let below = rewriting.rules_below(pair, work)?;
        for &next in work.over(problem.annotated.keys())? {
            let next = problem.all.get(next)?;
            if Some(next.root()) == pair.rhs.root() {
                let source = cap_inverse(next.lhs(), &below, work)?;
                let met = rewriting.meet((&pair.rhs, &source), [&pair.lhs, next.lhs_apart()], work)?;
                needed.extend(met.map(|[instance, _]| instance));
            }
        }
    }
    Ok(needed)
}

/// The instances of the pair's left side under the narrowing substitutions of its right side. They come from
/// every position that is no variable, the root included, and from ADPs of either flag.
pub fn narrowed(problem: &AdpProblem, pair: &Pair, work: &Work) -> Result<Vec<Term>, Rejection> {
    let rewriting = problem.rewriting();
    let mut needed = Vec::new();
    for subterm in pair.rhs.walk(work)?.filter(|subterm| subterm.root().is_some()) {
        for (_, rule) in problem.all.candidates(subterm, work)? {
            let met = rewriting.meet((subterm, rule.lhs_apart()), [&pair.lhs, rule.lhs_apart()], work)?;
            needed.extend(met.map(|[instance, _]| instance));
        }
    }
    Ok(needed)
}

/// The instances of the ADP, with all its annotations. Their left sides must match each `needed` term.
fn instances(
    problem: &AdpProblem,
    adp: RuleId,
    substitutions: &[Vec<Term>],
    needed: &[Term],
    work: &Work,
) -> Result<Vec<(Rule, Vec<Annotation>)>, Rejection> {
    let old = problem.all.get(adp)?;
    let variables = old.lhs().variable_bound();
    let mut derived = Vec::new();
    for images in substitutions {
        require(images.len() == variables as usize, TransformationFlaw::SubstitutionLength(variables))?;
        no_call_enters_the_pattern(problem, images)?;
        let substitution = Substitution::of(images);
        let (lhs, branches) = (substitution.apply(old.lhs()), old.branches_under(&substitution));
        let new = Rule::derived(lhs, branches, Vec::new(), work)?;
        let copy = |mark: &Annotation| Annotation::new(&new, mark.branch, (*mark.position).clone(), work);
        let marks = problem.annotations_of(adp).iter().map(copy).collect::<Result<Vec<_>, _>>()?;
        derived.push((new, marks));
    }
    needed.iter().try_for_each(|term| is_covered(term, &derived, work))?;
    Ok(derived)
}

/// In full rewriting an annotation travels only inside a variable, so one in the pattern would be lost.
fn no_call_enters_the_pattern(problem: &AdpProblem, images: &[Term]) -> Result<(), Rejection> {
    if problem.strategy == Strategy::Full {
        for symbol in images.iter().flat_map(Term::subterms).filter_map(Term::root) {
            require(!problem.all.defines(symbol), TransformationFlaw::DefinedInSubstitution(symbol.clone()))?;
        }
    }
    Ok(())
}

fn is_covered(needed: &Term, instances: &[(Rule, Vec<Annotation>)], work: &Work) -> Result<(), Rejection> {
    for (instance, _) in instances {
        if needed.is_instance_of(instance.lhs(), work)? {
            return Ok(());
        }
    }
    Err(TransformationFlaw::NotCovered(needed.clone()).into())
}
