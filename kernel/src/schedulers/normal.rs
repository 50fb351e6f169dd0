//! Terms whose instances are all normal forms, if their variables stand for normal forms.

use super::powers::Powers;
use crate::base::limits::Work;
use crate::rejection::{Rejection, WitnessFlaw, require};
use crate::statement::RuleSet;
use crate::terms::{Term, Var, unify};

pub struct NormalForms<'a> {
    pub rules: &'a RuleSet,
    pub powers: &'a Powers<'a>,
    pub work: &'a Work,
}

impl NormalForms<'_> {
    pub fn require_surely_normal(&self, term: &Term) -> Result<(), Rejection> {
        self.work.spend(term.size())?;
        term.subterms().try_for_each(|subterm| self.require_no_redex_at_root(subterm))
    }

    /// The root of a power term stands for every symbol of every copy of its context.
    pub fn require_no_redex_at_root(&self, term: &Term) -> Result<(), Rejection> {
        let Some(power) = self.powers.view(term) else { return self.require_stuck(term) };
        let mut parts = power.context.term.subterms().filter(|part| part.root().is_some());
        parts.try_for_each(|part| self.require_stuck(&self.powers.fill(part, term)?))
    }

    /// No instance is a redex. One test sees into powers, and the other sees repeated variables.
    fn require_stuck(&self, term: &Term) -> Result<(), Rejection> {
        let Some(root) = term.root() else { return Ok(()) };
        for (_, rule) in self.rules.with_root(root) {
            if self.resembles(term, rule.lhs())? {
                self.work.spend(4 * term.size())?;
                let capped = self.cap(term, &mut term.variable_bound());
                require(
                    unify(&capped, rule.lhs_apart(), self.work)?.is_none(),
                    WitnessFlaw::NotSurelyNormal(term.clone()),
                )?;
            }
        }
        Ok(())
    }

    fn resembles(&self, term: &Term, lhs: &Term) -> Result<bool, Rejection> {
        self.work.spend(1)?;
        if term.root().is_none() || lhs.root().is_none() || self.powers.index_of(term).is_some() {
            return Ok(true);
        }
        if let Some(power) = self.powers.view(term) {
            return Ok(self.resembles(power.base, lhs)?
                || self.resembles(&self.powers.fill(&power.context.term, term)?, lhs)?);
        }
        let mut args = term.args().iter().zip(lhs.args());
        args.try_fold(term.root() == lhs.root(), |alike, (arg, lhs)| Ok(alike && self.resembles(arg, lhs)?))
    }

    /// Replaces each outermost power term and each member of a family by a variable of its own, from `next` on.
    fn cap(&self, term: &Term, next: &mut u32) -> Term {
        if self.powers.view(term).is_some() || self.powers.index_of(term).is_some() {
            *next += 1;
            return Term::var(Var(*next - 1));
        }
        term.with_args(term.args().iter().map(|arg| self.cap(arg, next)).collect())
    }
}
