//! Narrowing, instantiation and forward instantiation of a pair. Each computes pairs that can stand for the old
//! one in every infinite chain; the step lists pairs that have these as instances. All keep chains minimal.

use serde::{Deserialize, Serialize};

use crate::dp::{DpProblem, Pair, PairId};
use crate::estimate::cap_inverse;
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::rule::Renumbering;
use crate::term::{Position, Term, matches, unify};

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
    let missing = || Rejection::NoSuchPosition(Position(vec![argument]));
    let subject = pair.rhs.args().get(argument).ok_or_else(missing)?;
    let capped = problem.rewriting.cap_arguments(&pair.rhs, &pair.lhs, work)?;
    let unchanged = capped.replace(&[argument], subject.clone()).ok_or_else(missing)?;
    work.spend(pair.rhs.size())?;
    if problem.rewriting.normal.is_none() {
        let occurrences = pair.rhs.occurrences();
        let linear = subject.variables().all(|var| occurrences.get(&var) == Some(&1));
        require(linear, Rejection::SharedVariable(subject.clone()))?;
    }
    let mut found = Vec::new();
    for next in problem.pairs.values() {
        let next = apart(&next.lhs, work)?;
        found.extend(instance(problem, pair, (&unchanged, &next), &next, work)?);
    }
    subject.visit(&mut |path, redex| {
        for (_, rule) in redex.root().into_iter().flat_map(|root| problem.rewriting.rules.with_root(root)) {
            work.spend(pair.rhs.size())?;
            for rhs in rule.right_sides() {
                let rhs = pair.rhs.replace(&[&[argument], path].concat(), apart(rhs, work)?).ok_or_else(missing)?;
                let narrowed = Pair { lhs: pair.lhs.clone(), rhs };
                found.extend(instance(problem, &narrowed, (redex, rule.lhs_apart()), rule.lhs_apart(), work)?);
            }
        }
        Ok::<_, Rejection>(())
    })?;
    Ok(found)
}

/// The instances of `pair` that can come after some pair.
pub fn instances_after(problem: &DpProblem, pair: &Pair, work: &Work) -> Result<Vec<Pair>, Rejection> {
    let mut found = Vec::new();
    for previous in problem.pairs.values() {
        let capped = apart(&problem.rewriting.cap_arguments(&previous.rhs, &previous.lhs, work)?, work)?;
        found.extend(instance(problem, pair, (&pair.lhs, &capped), &apart(&previous.lhs, work)?, work)?);
    }
    Ok(found)
}

/// The instances of `pair` that can come before some pair.
pub fn instances_before(problem: &DpProblem, pair: &Pair, work: &Work) -> Result<Vec<Pair>, Rejection> {
    let rules = problem.rewriting.rules_below(pair, work)?;
    let mut found = Vec::new();
    for next in problem.pairs.values() {
        let source = cap_inverse(&next.lhs, &rules, work)?;
        found.extend(instance(problem, pair, (&pair.rhs, &source), &apart(&next.lhs, work)?, work)?);
    }
    Ok(found)
}

fn apart(term: &Term, work: &Work) -> Result<Term, Rejection> {
    work.spend(4 * term.size())?;
    Ok(term.apart())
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
    Ok(Some(renumbered(&Pair { lhs, rhs: unifier.apply(&pair.rhs, work)? }, work)?))
}

fn renumbered(pair: &Pair, work: &Work) -> Result<Pair, Rejection> {
    work.keep(pair.lhs.size().saturating_add(pair.rhs.size()))?;
    let mut renumbering = Renumbering::default();
    Ok(Pair { lhs: renumbering.apply(pair.lhs.clone())?, rhs: renumbering.apply(pair.rhs.clone())? })
}

/// Whether one matcher turns `general` into `special`.
pub fn subsumes(general: &Pair, special: &Pair) -> bool {
    matches(&general.lhs, &special.lhs).is_some_and(|mut matcher| matcher.extend_to_match(&general.rhs, &special.rhs))
}

/// Puts the pairs `by` in the place of `old`. They get the numbers after the largest one so far.
pub(super) fn replace(
    problem: &DpProblem,
    old: PairId,
    by: &[Pair],
    needed: &[Pair],
    work: &Work,
) -> Result<DpProblem, Rejection> {
    let first = problem.pairs.keys().next_back().map_or(0, |last| last.0 + 1);
    let mut rest = problem.without(&[old])?;
    for (id, pair) in (first..).map(PairId).zip(by) {
        let pair = renumbered(pair, work)?;
        let has_roots = pair.lhs.root().is_some() && pair.rhs.root().is_some();
        require(has_roots && pair.rhs.variable_bound() <= pair.lhs.variable_bound(), Rejection::IllFormedPair(id))?;
        rest.pairs.insert(id, pair);
    }
    for pair in needed {
        work.spend(rest.pairs.len().saturating_mul(pair.lhs.size() + pair.rhs.size()))?;
        let covered = rest.pairs.values().any(|general| subsumes(general, pair));
        require(covered, Rejection::PairNotCovered(pair.lhs.clone(), pair.rhs.clone()))?;
    }
    Ok(rest)
}

#[cfg(test)]
mod tests;
