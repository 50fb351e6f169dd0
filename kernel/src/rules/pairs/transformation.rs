//! Narrowing, instantiation and forward instantiation of a pair. Each computes pairs that can stand for the old
//! one in every infinite chain; the step lists pairs that have these as instances. All keep chains minimal.

use serde::{Deserialize, Serialize};

use crate::base::ids::PairId;
use crate::base::limits::Work;
use crate::estimates::{Pair, cap_inverse};
use crate::goals::DpProblem;
use crate::rejection::{Missing, Rejection, TransformationFlaw, require};
use crate::terms::{Position, Term, unify};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Instantiate {
    pub pair: PairId,
    pub by: Vec<Pair>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Narrow {
    pub pair: PairId,
    pub argument: usize,
    pub by: Vec<Pair>,
}

pub(crate) fn narrow(problem: &DpProblem, step: &Narrow, work: &Work) -> Result<DpProblem, Rejection> {
    let needed = narrowings(problem, problem.pair(step.pair)?, step.argument, work)?;
    replace(problem, step.pair, &step.by, &needed, work)
}

pub(crate) fn backward(problem: &DpProblem, step: &Instantiate, work: &Work) -> Result<DpProblem, Rejection> {
    let needed = instances_after(problem, problem.pair(step.pair)?, work)?;
    replace(problem, step.pair, &step.by, &needed, work)
}

pub(crate) fn forward(problem: &DpProblem, step: &Instantiate, work: &Work) -> Result<DpProblem, Rejection> {
    let needed = instances_before(problem, problem.pair(step.pair)?, work)?;
    replace(problem, step.pair, &step.by, &needed, work)
}

/// Before the next pair, an argument of the right side either takes a first step or stays as it is.
pub fn narrowings(problem: &DpProblem, pair: &Pair, argument: usize, work: &Work) -> Result<Vec<Pair>, Rejection> {
    let missing = || Missing::NoSuchPosition(Position(vec![argument]));
    let subject = pair.rhs.args().get(argument).ok_or_else(missing)?;
    let capped = problem.rewriting.cap_arguments(&pair.rhs, &pair.lhs, work)?;
    let unchanged = capped.replace(&[argument], subject.clone()).ok_or_else(missing)?;
    if problem.rewriting.normal.is_none() {
        shares_no_variable(subject, &pair.rhs, work)?;
    }
    let mut found = Vec::new();
    for next in problem.pairs.values() {
        let next = next.lhs.renamed_apart(work)?;
        found.extend(instance(problem, pair, (&unchanged, &next), &next, work)?);
    }
    subject.visit(&mut |path, redex| {
        for (_, rule) in redex.root().into_iter().flat_map(|root| problem.rewriting.rules.with_root(root)) {
            for rhs in rule.right_sides() {
                let narrowed = pair.with_subterm(&[&[argument], path].concat(), rhs.renamed_apart(work)?, work)?;
                found.extend(instance(problem, &narrowed, (redex, rule.lhs_apart()), rule.lhs_apart(), work)?);
            }
        }
        Ok::<_, Rejection>(())
    })?;
    Ok(found)
}

/// In full rewriting, two copies of what a variable holds can part ways, which no instance of the pair shows.
fn shares_no_variable(argument: &Term, rhs: &Term, work: &Work) -> Result<(), Rejection> {
    let counts = rhs.count_variables(work)?;
    require(
        argument.variables().all(|var| counts.get(&var) == Some(&1)),
        TransformationFlaw::SharedVariable(argument.clone()),
    )
}

/// The instances of `pair` that can come after some pair.
pub fn instances_after(problem: &DpProblem, pair: &Pair, work: &Work) -> Result<Vec<Pair>, Rejection> {
    let mut found = Vec::new();
    for previous in problem.pairs.values() {
        let capped = problem.rewriting.cap_arguments(&previous.rhs, &previous.lhs, work)?.renamed_apart(work)?;
        found.extend(instance(problem, pair, (&pair.lhs, &capped), &previous.lhs.renamed_apart(work)?, work)?);
    }
    Ok(found)
}

/// The instances of `pair` that can come before some pair.
pub fn instances_before(problem: &DpProblem, pair: &Pair, work: &Work) -> Result<Vec<Pair>, Rejection> {
    let rules = problem.rewriting.rules_below(pair, work)?;
    let mut found = Vec::new();
    for next in problem.pairs.values() {
        let source = cap_inverse(&next.lhs, &rules, work)?;
        found.extend(instance(problem, pair, (&pair.rhs, &source), &next.lhs.renamed_apart(work)?, work)?);
    }
    Ok(found)
}

/// `pair` under the unifier of two terms. For innermost rewriting there is none unless the instances of its left
/// side and of `other_lhs` have normal arguments.
fn instance(
    problem: &DpProblem,
    pair: &Pair,
    (term, other): (&Term, &Term),
    other_lhs: &Term,
    work: &Work,
) -> Result<Option<Pair>, Rejection> {
    let Some(unifier) = unify(term, other, work)? else { return Ok(None) };
    let lhs = unifier.apply(&pair.lhs, work)?;
    if let Some(normal) = &problem.rewriting.normal {
        let other_lhs = unifier.apply(other_lhs, work)?;
        if !normal.has_normal_arguments(&lhs, work)? || !normal.has_normal_arguments(&other_lhs, work)? {
            return Ok(None);
        }
    }
    Ok(Some(Pair { lhs, rhs: unifier.apply(&pair.rhs, work)? }.renumbered(work)?))
}

/// Puts the pairs `by` in the place of `old`. Each `needed` pair must be an instance of one that is left.
fn replace(
    problem: &DpProblem,
    old: PairId,
    by: &[Pair],
    needed: &[Pair],
    work: &Work,
) -> Result<DpProblem, Rejection> {
    let rest = problem.replacing(old, by, work)?;
    for pair in needed {
        require(rest.covers(pair, work)?, TransformationFlaw::PairNotCovered(pair.lhs.clone(), pair.rhs.clone()))?;
    }
    Ok(rest)
}
