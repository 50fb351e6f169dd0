//! The operations on terms that a step can repeat at will, each with its price.

use super::substitution::matches;
use super::symbol::Symbol;
use super::term::{Term, Var};
use crate::base::hash::Map;
use crate::base::limits::{Limit, Work};

impl Term {
    /// [`Term::subterms`], paid for.
    pub fn walk(&self, work: &Work) -> Result<impl Iterator<Item = &Term>, Limit> {
        work.spend(self.size()).map(|()| self.subterms())
    }

    /// [`Term::occurrences`], paid for.
    pub fn count_variables(&self, work: &Work) -> Result<Map<Var, usize>, Limit> {
        work.spend(self.size()).map(|()| self.occurrences())
    }

    /// [`Term::apart`], paid for.
    pub fn renamed_apart(&self, work: &Work) -> Result<Term, Limit> {
        work.spend(4 * self.size()).map(|()| self.apart())
    }

    /// Whether a substitution turns `pattern` into this term.
    pub fn is_instance_of(&self, pattern: &Term, work: &Work) -> Result<bool, Limit> {
        work.spend(self.size()).map(|()| matches(pattern, self).is_some())
    }

    /// [`Term::replace`], paid for and within the limits. Only the way to the position is new.
    pub fn with_subterm(&self, position: &[usize], new: Term, work: &Work) -> Result<Option<Term>, Limit> {
        let mut above = Some(self);
        for &index in position {
            work.keep(above.map_or(0, |above| 1 + above.args().len() / 4))?;
            above = above.and_then(|above| above.args().get(index));
        }
        self.replace(position, new).map(Term::within_limits).transpose()
    }

    /// The variables from `first` on.
    pub fn fresh_variables(first: u32, count: usize, work: &Work) -> Result<Vec<Term>, Limit> {
        work.keep(count)?;
        Ok((first..).map(Var).map(Term::var).take(count).collect())
    }

    /// [`Term::app`], paid for.
    pub fn build(symbol: &Symbol, args: impl IntoIterator<Item = Term>, work: &Work) -> Result<Term, Limit> {
        work.keep(symbol.arity())?;
        Ok(Term::app(symbol.clone(), args.into_iter().collect()))
    }

    /// Applies `change` to each subterm, after its arguments.
    pub fn map_upwards(&self, change: &impl Fn(Term) -> Result<Term, Limit>, work: &Work) -> Result<Term, Limit> {
        work.keep(1)?;
        let args = self.args().iter().map(|arg| arg.map_upwards(change, work));
        change(self.with_args(args.collect::<Result<_, _>>()?))
    }
}
