//! Cap and Cap⁻¹: what stays of a term when rules are applied below its root, forwards or backwards.

use super::rewriting::{Rewriting, may_unify};
use crate::base::ids::RuleId;
use crate::base::limits::{Limit, Work};
use crate::statement::RuleSet;
use crate::terms::{FIRST_APART, Term, Var};

/// Cap puts a fresh variable for everything deeper than this, which keeps it cheap on deep terms.
const CAP_DEPTH: usize = 64;

impl Rewriting {
    /// A term that matches all that the arguments of an instance of `term` can turn it into. `term` has only
    /// variables of `lhs`, the left side of its pair or rule. For full rewriting, this includes Ren.
    pub fn cap_arguments(&self, term: &Term, lhs: &Term, work: &Work) -> Result<Term, Limit> {
        let innermost = self.normal.is_some();
        let may_change = |capped: &Term| match capped.as_var() {
            Some(_) => Ok(!innermost),
            None => Ok(self.rules_meeting(capped, lhs, work)?.next().transpose()?.is_some()),
        };
        cap_below(term, CAP_DEPTH, &mut lhs.variable_bound(), &may_change, work)
    }

    fn rules_meeting(
        &self,
        capped: &Term,
        lhs: &Term,
        work: &Work,
    ) -> Result<impl Iterator<Item = Result<RuleId, Limit>>, Limit> {
        Ok(self.rules.candidates(capped, work)?.into_iter().filter_map(move |(id, rule)| {
            let meets = self.may_meet((capped, rule.lhs_apart()), [lhs, rule.lhs_apart()], work);
            meets.map(|meets| meets.then_some(id)).transpose()
        }))
    }

    /// The rules that may take the first step at the root of an instance of `term`, which is no variable and
    /// has only variables of `lhs`.
    pub fn rules_at(&self, term: &Term, lhs: &Term, work: &Work) -> Result<Vec<RuleId>, Limit> {
        if !term.root().is_some_and(|root| self.rules.defines(root)) {
            return Ok(Vec::new());
        }
        self.rules_meeting(&self.cap_arguments(term, lhs, work)?, lhs, work)?.collect()
    }
}

/// Cap⁻¹ with Ren: a term that matches all that `rules` can turn into an instance of `lhs` by steps below
/// the root. It shares no variable with a pair, or with `lhs` renamed apart.
pub fn cap_inverse(lhs: &Term, rules: &RuleSet, work: &Work) -> Result<Term, Limit> {
    let may_change = |capped: &Term| {
        if capped.as_var().is_some() {
            return Ok(true);
        }
        let sources = rules.candidate_right_sides(capped, work)?;
        sources.into_iter().try_fold(false, |found, rhs| Ok(found || may_unify(capped, rhs, work)?))
    };
    let mut fresh = FIRST_APART + lhs.variable_bound();
    cap_below(lhs, CAP_DEPTH, &mut fresh, &may_change, work)
}

/// From the leaves up, puts a fresh variable for each proper subterm that `may_change`.
fn cap_below(
    term: &Term,
    depth_left: usize,
    fresh: &mut u32,
    may_change: &impl Fn(&Term) -> Result<bool, Limit>,
    work: &Work,
) -> Result<Term, Limit> {
    work.spend(2 * term.args().len())?;
    let mut args = Vec::new();
    for arg in term.args() {
        if depth_left > 0 {
            let capped = cap_below(arg, depth_left - 1, fresh, may_change, work)?;
            if !may_change(&capped)? {
                args.push(capped);
                continue;
            }
        }
        args.push(Term::var(Var(*fresh)));
        *fresh += 1;
    }
    Ok(if args == term.args() { term.clone() } else { term.with_args(args) })
}
