//! Where two rules apply to one term.

use super::rule_set::RuleSet;
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::rejection::{GoalFlaw, Missing, Rejection};
use crate::terms::{Position, Renumbering, Term, unify};

impl RuleSet {
    /// A rule may overlap itself below the root, and two rules with equal left sides overlap.
    pub fn require_non_overlapping(&self, work: &Work) -> Result<(), Rejection> {
        for (outer, rule) in self.iter() {
            for (place, subterm) in rule.lhs().subterms().enumerate().filter(|(_, term)| term.root().is_some()) {
                for (inner, other) in self.candidates(subterm, work)? {
                    if (place > 0 || inner != outer) && unify(subterm, other.lhs_apart(), work)?.is_some() {
                        return Err(GoalFlaw::Overlap(outer, inner).into());
                    }
                }
            }
        }
        Ok(())
    }
}

pub struct CriticalPair {
    pub outer: RuleId,
    pub inner: RuleId,
    pub at_root: bool,
    /// The results of the outer and of the inner step, with variables numbered by first occurrence.
    pub terms: [Term; 2],
}

/// An overlap at the root comes once, with the earlier rule as the outer one.
pub fn critical_pairs(rules: &RuleSet, work: &Work) -> Result<Vec<CriticalPair>, Rejection> {
    let mut found = Vec::new();
    for (outer, _) in rules.iter() {
        let (lhs, rhs) = rules.sure_sides(outer)?;
        work.spend(lhs.size())?;
        lhs.visit(&mut |path, pattern| {
            let candidates = if pattern.root().is_some() { rules.candidates(pattern, work)? } else { Vec::new() };
            for (inner, rule) in candidates.into_iter().filter(|(inner, _)| !path.is_empty() || *inner > outer) {
                let Some(unifier) = unify(pattern, rule.lhs_apart(), work)? else { continue };
                work.spend(4 * (lhs.size() + rule.size()))?;
                let other = lhs.replace(path, rules.sure_sides(inner)?.1.apart());
                let other = other.ok_or_else(|| Missing::NoSuchPosition(Position(path.to_vec())))?;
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
