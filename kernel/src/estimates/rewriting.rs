//! The steps below the roots of pairs, and when two terms meet under them.

use std::sync::Arc;

use crate::base::limits::{Limit, Work};
use crate::rejection::{GoalFlaw, Rejection, require};
use crate::statement::RuleSet;
use crate::terms::{Term, unify};

/// The steps below the annotations. Each branch of a rule counts as a rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rewriting {
    pub(crate) rules: Arc<RuleSet>,
    /// For innermost rewriting, the rules that define the normal forms. These are normal for `rules` too.
    pub(crate) normal: Option<Arc<RuleSet>>,
}

impl Rewriting {
    pub fn rules(&self) -> &Arc<RuleSet> {
        &self.rules
    }

    pub fn normal(&self) -> Option<&Arc<RuleSet>> {
        self.normal.as_ref()
    }

    pub fn require_innermost(&self) -> Result<(), Rejection> {
        require(self.normal.is_some(), GoalFlaw::NotInnermost)
    }

    /// Unifies two terms that share no variable, and gives the instances of both `left_sides`. For innermost
    /// rewriting it fails unless these are in argument normal form. If the unifier is beyond the limits, the
    /// left sides come back as they are, which is a safe estimate.
    pub fn meet(
        &self,
        (term, other): (&Term, &Term),
        left_sides: [&Term; 2],
        work: &Work,
    ) -> Result<Option<[Term; 2]>, Limit> {
        let attempt = || {
            let Some(unifier) = unify(term, other, work)? else { return Ok(None) };
            let instances = [unifier.apply(left_sides[0], work)?, unifier.apply(left_sides[1], work)?];
            for (normal, instance) in self.normal.iter().flat_map(|normal| [normal; 2]).zip(&instances) {
                if !normal.has_normal_arguments(instance, work)? {
                    return Ok(None);
                }
            }
            Ok(Some(instances))
        };
        attempt().or_else(|limit| if limit == Limit::Work { Err(limit) } else { Ok(Some(left_sides.map(Term::clone))) })
    }

    /// Like [`Self::meet`], but faster where no instance is needed.
    pub(super) fn may_meet(&self, terms: (&Term, &Term), left_sides: [&Term; 2], work: &Work) -> Result<bool, Limit> {
        if self.normal.is_some() {
            return Ok(self.meet(terms, left_sides, work)?.is_some());
        }
        may_unify(terms.0, terms.1, work)
    }
}

pub(super) fn may_unify(term: &Term, other: &Term, work: &Work) -> Result<bool, Limit> {
    match unify(term, other, work) {
        Err(Limit::Unification) => Ok(true),
        result => Ok(result?.is_some()),
    }
}
