//! The two rules that rest on critical pairs: the switch to innermost chains, and rewriting a pair.

use serde::{Deserialize, Serialize};

use super::transformation::replace;
use crate::dp::{DpProblem, Pair, PairId};
use crate::estimate::Usability;
use crate::hash::Set;
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::rule::{Renumbering, RuleId};
use crate::rule_set::RuleSet;
use crate::term::{Position, Term, matches, unify};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RewritePair {
    pub pair: PairId,
    /// A position of the right side, below its root.
    pub position: Position,
    pub with: RuleId,
}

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

pub struct CriticalPair {
    pub outer: RuleId,
    pub inner: RuleId,
    pub at_root: bool,
    /// The results of the outer and of the inner step, with variables numbered by first occurrence.
    pub terms: [Term; 2],
}

/// A minimal chain can be normalised if the rules are locally confluent and leave the pairs' patterns alone.
pub(crate) fn switch(problem: &DpProblem, step: &InnermostChains, work: &Work) -> Result<DpProblem, Rejection> {
    require(problem.minimal && problem.rewriting.normal.is_none(), Rejection::NotFullAndMinimal)?;
    require_stable_patterns(problem, work)?;
    let rules = &problem.rewriting.rules;
    for (index, Join { terms, steps }) in step.joins.iter().enumerate() {
        let reduct = |term: &Term, steps: &[(Position, RuleId)]| {
            steps.iter().try_fold(term.clone(), |term, (position, with)| rewrite(rules, &term, position, *with, work))
        };
        require(reduct(&terms[0], &steps[0])? == reduct(&terms[1], &steps[1])?, Rejection::NoJoin(index))?;
    }
    let joined: Set<&[Term; 2]> = step.joins.iter().map(|join| &join.terms).collect();
    for CriticalPair { outer, inner, terms, .. } in critical_pairs(rules, work)? {
        require(terms[0] == terms[1] || joined.contains(&terms), Rejection::Overlap(outer, inner))?;
    }
    let mut innermost = problem.clone();
    innermost.rewriting.normal = Some(rules.clone());
    Ok(innermost)
}

/// No rule may overlap the left side of a pair below its root.
pub fn require_stable_patterns(problem: &DpProblem, work: &Work) -> Result<(), Rejection> {
    for (&id, pair) in &problem.pairs {
        work.spend(pair.lhs.size())?;
        for pattern in pair.lhs.subterms().skip(1).filter(|term| term.root().is_some()) {
            for (inner, rule) in problem.rewriting.rules.candidates(pattern, work)? {
                require(unify(pattern, rule.lhs_apart(), work)?.is_none(), Rejection::OverlapsPair(inner, id))?;
            }
        }
    }
    Ok(())
}

/// A redex may be rewritten ahead of its arguments if its innermost evaluation leaves no choice.
pub(crate) fn rewrite_pair(problem: &DpProblem, step: &RewritePair, work: &Work) -> Result<DpProblem, Rejection> {
    problem.rewriting.require_innermost()?;
    let Pair { lhs, rhs } = problem.pair(step.pair)?;
    let redex = rhs.at(&step.position.0).filter(|_| !step.position.0.is_empty());
    let redex = redex.ok_or_else(|| Rejection::NoSuchPosition(step.position.clone()))?;
    let usable = problem.rewriting.usable_rules([(redex, lhs)], Usability::ByUnification, &|_, _| true, work)?;
    let usable = problem.rewriting.rules.subset(usable, work)?;
    for CriticalPair { outer, inner, at_root, terms } in critical_pairs(&usable, work)? {
        require(at_root && terms[0] == terms[1], Rejection::Overlap(outer, inner))?;
    }
    let rewritten = Pair { lhs: lhs.clone(), rhs: rewrite(&usable, rhs, &step.position, step.with, work)? };
    replace(problem, step.pair, &[rewritten], &[], work)
}

/// One step with a rule that has one branch.
pub fn rewrite(
    rules: &RuleSet,
    term: &Term,
    position: &Position,
    with: RuleId,
    work: &Work,
) -> Result<Term, Rejection> {
    let (lhs, rhs) = sides(rules, with)?;
    work.spend(term.size() + 4 * rhs.size())?;
    let missing = || Rejection::NoSuchPosition(position.clone());
    let redex = term.at(&position.0).ok_or_else(missing)?;
    let matcher = matches(lhs, redex).ok_or_else(|| Rejection::NoMatch(with, redex.clone()))?;
    let result = term.replace(&position.0, matcher.apply(rhs)).ok_or_else(missing)?.within_limits()?;
    work.spend(result.size())?;
    Ok(result)
}

pub(super) fn sides(rules: &RuleSet, id: RuleId) -> Result<(&Term, &Term), Rejection> {
    let rule = rules.get(id)?;
    let [branch] = rule.branches() else { return Err(Rejection::Probabilistic(id)) };
    Ok((rule.lhs(), &branch.rhs))
}

/// An overlap at the root comes once, with the earlier rule as the outer one.
pub fn critical_pairs(rules: &RuleSet, work: &Work) -> Result<Vec<CriticalPair>, Rejection> {
    let mut found = Vec::new();
    for (outer, _) in rules.iter() {
        let (lhs, rhs) = sides(rules, outer)?;
        work.spend(lhs.size())?;
        lhs.visit(&mut |path, pattern| {
            let candidates = if pattern.root().is_some() { rules.candidates(pattern, work)? } else { Vec::new() };
            for (inner, rule) in candidates.into_iter().filter(|(inner, _)| !path.is_empty() || *inner > outer) {
                let Some(unifier) = unify(pattern, rule.lhs_apart(), work)? else { continue };
                work.spend(4 * (lhs.size() + rule.size()))?;
                let other = lhs.replace(path, sides(rules, inner)?.1.apart());
                let other = other.ok_or_else(|| Rejection::NoSuchPosition(Position(path.to_vec())))?;
                let (one, other) = (unifier.apply(rhs, work)?, unifier.apply(&other, work)?);
                work.keep(one.size() + other.size())?;
                let mut renumbering = Renumbering::default();
                let terms = [renumbering.apply(one)?, renumbering.apply(other)?];
                found.push(CriticalPair { outer, inner, at_root: path.is_empty(), terms });
            }
            Ok::<_, Rejection>(())
        })?;
    }
    Ok(found)
}

#[cfg(test)]
mod tests;
