//! Weights of arguments: how often a symbol may copy what stands below it.

use num_traits::{One, Zero};

use crate::arithmetic::{Exact, Rational, product, sum};
use crate::base::hash::Map;
use crate::base::limits::{Limit, Work};
use crate::terms::{Symbol, Term};

/// An argument that is not listed has the weight 1.
pub struct Weights<'a>(pub Map<&'a Symbol, &'a [Exact]>);

impl Weights<'_> {
    /// The product of the weights on the way to the position.
    pub fn at(&self, mut term: &Term, position: &[usize], work: &Work) -> Result<Rational, Limit> {
        work.spend(position.len())?;
        let mut total = Rational::one();
        for &index in position {
            if let Some(weights) = term.root().and_then(|root| self.0.get(root)) {
                total = product(&total, &weights[index].0, work)?;
            }
            term = &term.args()[index];
        }
        Ok(total)
    }

    /// For each variable below the `bound`, the sum of the weights of its positions.
    pub fn of_variables(&self, term: &Term, bound: u32, work: &Work) -> Result<Vec<Rational>, Limit> {
        work.keep(bound as usize)?;
        let mut totals = vec![Rational::zero(); bound as usize];
        term.visit(&mut |position, subterm| {
            if let Some(total) = subterm.as_var().and_then(|var| totals.get_mut(var.0 as usize)) {
                *total = sum(total, &self.at(term, position, work)?, work)?;
            }
            Ok::<(), Limit>(())
        })?;
        Ok(totals)
    }
}
