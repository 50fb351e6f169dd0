//! The canonical names of variables.

use super::term::{Term, Var};
use crate::base::hash::Map;
use crate::base::limits::Limit;

/// Numbers the variables of some terms from 0, in the order of their first occurrence.
#[derive(Default)]
pub struct Renumbering {
    images: Map<Var, Term>,
    order: Vec<Var>,
}

impl Renumbering {
    /// The old variables, in the order of their new numbers.
    pub(crate) fn order(&self) -> &[Var] {
        &self.order
    }

    pub fn apply(&mut self, term: Term) -> Result<Term, Limit> {
        Ok(term.within_limits()?.map_variables(&mut |var| {
            let image = self.images.entry(var).or_insert_with(|| {
                self.order.push(var);
                Term::var(Var(self.order.len() as u32 - 1))
            });
            image.clone()
        }))
    }
}
